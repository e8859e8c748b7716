-- On Linux, Neovim watches no files for a server.
local Editor = require("editor")

local T = {}

local function write(editor, name, ...)
  local path = editor.folder .. "/" .. name
  vim.fn.mkdir(vim.fs.dirname(path), "p")
  vim.fn.writefile({ ... }, path)
end

T["a renamed folder is noticed without a key being pressed"] = function()
  local editor = Editor.open("wrapping.vfg")
  write(editor, "main.vfg", 'import "domains/dutch.vfg".', 'test *"jan".')
  editor:command("edit main.vfg")
  editor:expect("hints", "✓")
  assert(vim.uv.fs_rename(editor.folder .. "/domains", editor.folder .. "/moved"))
  editor:expect_diagnostic("import-not-found")
  assert(vim.uv.fs_rename(editor.folder .. "/moved", editor.folder .. "/domains"))
  editor:eventually("no diagnostics", function()
    return #editor:diagnostics() == 0, vim.inspect(editor:diagnostics())
  end)
end

T["a change to an import far away reaches the hints and the preview"] = function()
  local editor = Editor.open("wrapping.vfg")
  write(editor, "../far/away.vfg", "type s [sem: any]. start s.", 'word "a": s [sem: before].')
  write(editor, "main.vfg", 'import "../far/away.vfg".', 'test "a".')
  editor:command("edit main.vfg")
  editor:expect("hints", "✓ 1 reading: before", editor:go_to("test"))
  editor:type(":Vorfeld preview<CR>")
  editor:expect("preview", "before")
  write(editor, "../far/away.vfg", "type s [sem: any]. start s.", 'word "a": s [sem: after].')
  editor:expect("preview", "after")
  editor:expect("hints", "✓ 1 reading: after")
end

T["a rename reaches an importer that has just appeared in a hidden folder"] = function()
  local editor = Editor.open("domains/core.vfg"):wait_for_server()
  editor:go_to("np(Case")
  write(editor, "domains/.drafts/new.vfg", 'import "../core.vfg".', 'word "x": @np(_, x).')
  editor:lua([[vim.lsp.buf.rename("nominal")]])
  editor:expect("line", "template nominal(Case")
  editor:command("wall")
  Editor.assert_equal(vim.fn.readfile(editor.folder .. "/domains/.drafts/new.vfg")[2], 'word "x": @nominal(_, x).')
end

return T
