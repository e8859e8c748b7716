-- :checkhealth vorfeld
local filetypes = require("vorfeld.filetypes")
local server = require("vorfeld.server")

local M = {}

---@param program string
local function check_program(program)
  local started, process = pcall(vim.system, { vim.fn.exepath(program), "--version" }, { text = true })
  local output = started and process:wait(5000).stdout or ""
  local version = output:match("^vorfeld (%S+)")
  if version then
    vim.health.ok(("vorfeld %s at %s"):format(version, vim.fn.exepath(program)))
  else
    vim.health.error(("'%s --version' does not answer as Vorfeld does."):format(program), ":help vorfeld-setup")
  end
end

local function check_buffers()
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    if filetypes.is_grammar(buffer) and vim.api.nvim_buf_is_loaded(buffer) then
      local name = vim.fn.fnamemodify(vim.api.nvim_buf_get_name(buffer), ":~:.")
      if server.client(buffer) then
        vim.health.ok("The server is running for " .. name)
      else
        vim.health.warn("The server is not running for " .. name, {
          ":edit starts it again.",
          "Its log is " .. vim.lsp.log.get_filename(),
        })
      end
    end
  end
end

function M.check()
  vim.health.start("Vorfeld")
  if vim.fn.has("nvim-0.11") == 0 then
    vim.health.error("Vorfeld needs Neovim 0.11 or later.")
    return
  end
  local missing, program = server.missing(), server.program()
  if missing then
    vim.health.error(missing)
  elseif program then
    check_program(program)
  end
  for ending, filetype in vim.spairs({ [".vfg"] = "vorfeld", [".tdl"] = "tdl" }) do
    if vim.filetype.match({ filename = "grammar" .. ending }) == filetype then
      vim.health.ok(("%s files have the file type %s"):format(ending, filetype))
    else
      local message = ("%s files do not have the file type %s."):format(ending, filetype)
      vim.health.error(message, "Look for another vim.filetype.add() for them.")
    end
  end
  check_buffers()
end

return M
