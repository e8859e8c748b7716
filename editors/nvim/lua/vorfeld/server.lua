-- Finds the language server, and asks it things.
local M = {}

--- The configured program, unless the user starts the server through a function.
---@return string?
function M.program()
  local command = vim.lsp.config.vorfeld.cmd
  return type(command) == "table" and command[1] or nil
end

--- What to tell the user if the program cannot be run.
---@return string?
function M.missing()
  local program = M.program()
  if program and vim.fn.executable(program) == 0 then
    return ("Vorfeld cannot find the program '%s'. Install it, or set its path (:help vorfeld-setup)."):format(program)
  end
end

--- Neovim only logs that a server's command is missing.
function M.warn_if_missing()
  local missing = M.missing()
  if missing then
    vim.schedule(function()
      vim.notify_once(missing, vim.log.levels.WARN)
    end)
  end
end

---@param buffer integer
---@return vim.lsp.Client?
function M.client(buffer)
  return vim.lsp.get_clients({ name = "vorfeld", bufnr = buffer })[1]
end

--- JSON's null would be a true value in Lua.
---@param value any
---@return any
local function without_nulls(value)
  if type(value) == "table" then
    return vim.tbl_map(without_nulls, value)
  end
  if value ~= vim.NIL then
    return value
  end
end

--- Asks about the grammar in `buffer`. An answer that an edit has overtaken never arrives.
---@param buffer integer
---@param method string
---@param params table
---@param on_answer fun(problem: string?, result: any)
---@return fun() cancel
function M.request(buffer, method, params, on_answer)
  local client = M.client(buffer)
  if not client then
    on_answer(M.missing() or "The Vorfeld server is not running for this file. :edit starts it again.")
    return function() end
  end
  local waiting = true
  params.textDocument = vim.lsp.util.make_text_document_params(buffer)
  local _, id = client:request(method, params, function(problem, result)
    if waiting then
      waiting = false
      if not (problem and problem.code == vim.lsp.protocol.ErrorCodes.ContentModified) then
        on_answer(problem and problem.message, without_nulls(result))
      end
    end
  end, buffer)
  return function()
    if waiting and id and not client:is_stopped() then
      client:cancel_request(id)
    end
    waiting = false
  end
end

return M
