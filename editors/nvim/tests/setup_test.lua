local Editor = require("editor")

local T = {}

local NO_PROGRAM = [[vim.lsp.config("vorfeld", { cmd = { "no-such-vorfeld", "lsp" } })]]

local function as_package(kind)
  return function(home)
    local folder = ("%s/nvim/site/pack/plugins/%s"):format(home, kind)
    vim.fn.mkdir(folder, "p")
    assert(vim.uv.fs_symlink(Editor.repository, folder .. "/vorfeld"))
  end
end

local function assert_works(editor)
  editor:expect("hints", "✓ 1 reading: that(sleep(john))")
  Editor.assert_equal(editor:lua([[return { vim.b.current_syntax, vim.bo.commentstring }]]), { "vorfeld", "% %s" })
  editor:command("help :Vorfeld-parse")
  editor:expect("line", ":Vorfeld parse [sentence]")
end

T["the repository installs as a start package"] = function()
  assert_works(Editor.open("wrapping.vfg", { install = as_package("start") }))
end

T["the repository installs with :packadd"] = function()
  assert_works(Editor.open("wrapping.vfg", { install = as_package("opt"), init = "vim.cmd.packadd('vorfeld')" }))
end

T["the repository installs by its root on the runtime path"] = function()
  local init = ("vim.opt.runtimepath:prepend(%q)"):format(Editor.repository)
  assert_works(Editor.open("wrapping.vfg", { install = function() end, init = init }))
end

-- Plugin managers make tags only for a doc folder at the root, so ours are committed.
T["the help tags are up to date"] = function()
  local doc, scratch = Editor.repository .. "/editors/nvim/doc", vim.fn.tempname()
  vim.fn.mkdir(scratch)
  assert(vim.uv.fs_copyfile(doc .. "/vorfeld.txt", scratch .. "/vorfeld.txt"))
  vim.cmd.helptags(scratch)
  Editor.assert_equal(vim.fn.readfile(doc .. "/tags"), vim.fn.readfile(scratch .. "/tags"))
end

T["checkhealth finds the program and the running server"] = function()
  local editor = Editor.open("wrapping.vfg"):wait_for_server()
  editor:command("checkhealth vorfeld")
  local report = editor:expect("text", "The server is running for wrapping.vfg")
  assert(report:find("OK vorfeld %d+%.%d+") and not report:find("ERROR"), report)
end

T["a missing program is named on opening, in the preview and by checkhealth"] = function()
  local editor = Editor.open("wrapping.vfg", { init = NO_PROGRAM })
  local message = "Vorfeld cannot find the program 'no-such-vorfeld'."
  editor:expect("messages", message)
  editor:type(":Vorfeld preview<CR>")
  editor:expect("preview", message)
  editor:command("checkhealth vorfeld")
  editor:expect("text", "ERROR " .. message)
end

T["a stopped server is reported, and :edit starts it again"] = function()
  local editor = Editor.open("wrapping.vfg"):wait_for_server()
  editor:type(":Vorfeld parse dat jan slaapt<CR>")
  editor:expect("preview", "Reading 1 of 1")
  editor:lua([[vim.lsp.get_clients()[1]:stop(true)]])
  editor:expect("preview", "The Vorfeld server is not running")
  editor:type(":edit<CR>")
  editor:expect("preview", "Reading 1 of 1")
end

return T
