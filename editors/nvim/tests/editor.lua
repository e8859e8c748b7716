-- A Neovim in a child process, in a scratch copy of the sample grammars.
local TIMEOUT_MS = 30000

local Editor = {}
Editor.__index = Editor
Editor.repository = vim.fn.fnamemodify(debug.getinfo(1, "S").source:sub(2), ":p:h:h:h:h")

local running = {}

local function copy_samples(folder)
  local samples = Editor.repository .. "/grammars"
  for name, kind in vim.fs.dir(samples, { depth = 3 }) do
    if kind == "file" then
      vim.fn.mkdir(vim.fs.dirname(folder .. "/" .. name), "p")
      assert(vim.uv.fs_copyfile(samples .. "/" .. name, folder .. "/" .. name))
    end
  end
end

-- options.init is the user's init.lua; options.install(home) replaces putting editors/nvim on the runtime path.
function Editor.open(file, options)
  options = options or {}
  local home = vim.fn.tempname()
  local folder = home .. "/mes grammaires é"
  copy_samples(folder)
  local init = options.init or ""
  if options.install then
    options.install(home)
  else
    init = ("vim.opt.runtimepath:prepend(%q)\n"):format(Editor.repository .. "/editors/nvim") .. init
  end
  vim.fn.writefile(vim.split(init, "\n"), home .. "/init.lua")
  local command = { vim.v.progpath, "--embed", "--headless", "-n", "-i", "NONE", "-u", home .. "/init.lua", file }
  local env = { XDG_CONFIG_HOME = home, XDG_DATA_HOME = home, XDG_STATE_HOME = home, XDG_CACHE_HOME = home }
  local editor = setmetatable({ folder = folder }, Editor)
  editor.channel = vim.fn.jobstart(command, { rpc = true, cwd = folder, env = env })
  table.insert(running, editor)
  editor:eventually("start-up", function()
    return editor:lua("return vim.v.vim_did_enter") == 1
  end)
  return editor
end

function Editor.preview_of(file, text)
  local editor = Editor.open(file):wait_for_server()
  editor:go_to(text)
  editor:type(":Vorfeld preview<CR>")
  return editor
end

function Editor.close_all()
  for _, editor in ipairs(running) do
    vim.fn.jobstop(editor.channel)
    vim.fn.jobwait({ editor.channel }, TIMEOUT_MS)
  end
  running = {}
end

function Editor:lua(code, ...)
  return vim.rpcrequest(self.channel, "nvim_exec_lua", code, { ... })
end

function Editor:type(keys)
  vim.rpcrequest(self.channel, "nvim_input", keys)
end

function Editor:command(command)
  vim.rpcrequest(self.channel, "nvim_command", command)
end

-- Moves to the first place that holds `text`, and gives its row from 0.
function Editor:go_to(text)
  self:type("gg0")
  local row = self:lua([[return vim.fn.search("\\V" .. vim.fn.escape(..., "\\"), "cnW")]], text)
  assert(row > 0, "The buffer does not hold " .. text)
  self:type(("/\\%%%dl\\V%s<CR>"):format(row, text:gsub("[\\/]", "\\%0"):gsub("<", "<lt>")))
  return row - 1
end

-- Waits until `probe` gives a true value. Its second result is shown if that never happens.
function Editor:eventually(what, probe)
  local value, seen
  vim.wait(TIMEOUT_MS, function()
    value, seen = probe()
    return value and true or false
  end, 20)
  if not value then
    error(("Waited in vain for %s. Saw:\n%s\nMessages:\n%s"):format(what, seen, self:messages()), 2)
  end
  return value
end

-- Waits until the text that `self[reader]` gives holds `wanted`, and gives that text.
function Editor:expect(reader, wanted, ...)
  local arguments = { ... }
  return self:eventually(vim.inspect(wanted), function()
    local text = self[reader](self, unpack(arguments))
    return text:find(wanted, 1, true) and text, text
  end)
end

function Editor:messages()
  return self:lua([[return vim.fn.execute("messages")]])
end

function Editor:line()
  return self:lua([[return vim.api.nvim_get_current_line()]])
end

function Editor:text()
  return self:lua([[return table.concat(vim.fn.getline(1, "$"), "\n")]])
end

function Editor:preview()
  return self:lua([[return table.concat(vim.fn.getbufline("vorfeld://preview", 1, "$"), "\n")]])
end

-- The inlay hints on a row, or in the whole buffer.
function Editor:hints(row)
  local labels = {}
  for _, found in ipairs(self:lua([[return vim.lsp.inlay_hint.get({ bufnr = 0 })]])) do
    local hint = found.inlay_hint
    if not row or hint.position.line == row then
      for _, part in ipairs(type(hint.label) == "table" and hint.label or { { value = hint.label } }) do
        table.insert(labels, part.value)
      end
      table.insert(labels, "\n")
    end
  end
  return table.concat(labels)
end

function Editor:diagnostics()
  return self:lua([[return vim.diagnostic.get(0)]])
end

function Editor:expect_diagnostic(code)
  return self:eventually(code, function()
    local all = self:diagnostics()
    return vim.iter(all):find(function(diagnostic)
      return diagnostic.code == code
    end), vim.inspect(all)
  end)
end

function Editor:wait_for_server()
  self:eventually("the server", function()
    return self:lua([[return #vim.lsp.get_clients({ name = "vorfeld", bufnr = 0 })]]) == 1
  end)
  return self
end

function Editor.assert_equal(actual, expected)
  assert(vim.deep_equal(actual, expected), ("Expected %s, got %s"):format(vim.inspect(expected), vim.inspect(actual)))
end

return Editor
