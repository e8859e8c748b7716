local Editor = require("editor")
local assert_equal = Editor.assert_equal
local preview_of = Editor.preview_of

local T = {}

T["the preview follows the cursor and every edit"] = function()
  local editor = preview_of("wrapping.vfg", 'test "dat jan slaapt"')
  editor:expect("preview", "Reading 1 of 1\nthat(sleep(john))")
  editor:go_to('test "dat jan marie kust"')
  editor:expect("preview", "Reading 1 of 1\nthat(kiss(john, mary))")
  editor:type("fmcwpiet<Esc>")
  assert(editor:expect("preview", "Reading 1 of 1\nthat(kiss(john, pete))"):find("^dat jan piet kust\n✗"))
  editor:go_to('word "kust"')
  assert(editor:expect("preview", 'word "kust"'):find("kiss"))
end

T["readings are stepped through, and another test starts at its first"] = function()
  local editor = preview_of("attachment.vfg", "parses 14")
  editor:expect("preview", "Reading 1 of 14")
  editor:type("<C-w>w3]]")
  editor:expect("preview", "Reading 4 of 14")
  editor:type("[[")
  editor:expect("preview", "Reading 3 of 14")
  editor:type("<C-w>p")
  editor:go_to("parses 2")
  editor:expect("preview", "Reading 1 of 2")
end

T["a phrase shows its matrix, and leads to its entry without losing the tree"] = function()
  local editor = preview_of("wrapping.vfg", 'test "dat jan marie kust"')
  assert(editor:expect("preview", "Matrix"):match("\nMatrix.*"):find("kiss"))
  editor:type("<C-w>w")
  editor:go_to('"marie"')
  editor:type("<CR>")
  local matrix = editor:expect("line", "▸") and editor:preview():match("\nMatrix.*")
  assert(matrix:find("mary") and not matrix:find("kiss"), matrix)
  editor:type("gd")
  editor:expect("line", 'word "marie"')
  editor:type(":s/mary/maria/<CR>")
  editor:expect("preview", "Reading 1 of 1\nthat(kiss(john, maria))")
end

T["a value in a matrix leads to the line that put it there"] = function()
  local editor = Editor.open("wrapping.vfg")
  local grammar = { "type s [f: any, g: any].", "constraint s => [g: inherited].", 'word "ä": s [f: ówn].' }
  vim.fn.writefile(grammar, editor.folder .. "/values.vfg")
  editor:command("edit values.vfg")
  editor:wait_for_server():go_to("word")
  editor:type(":Vorfeld preview<CR>")
  editor:expect("preview", "inherited")
  editor:type("<C-w>w")
  editor:go_to("inherited")
  editor:type("gd")
  editor:expect("line", "constraint s")
end

T["a typed sentence is explained, with links to the grammar"] = function()
  local editor = Editor.open("attachment.vfg"):wait_for_server()
  editor:type(":Vorfeld parse the dogs sees kim<CR>")
  local cause = editor:expect("preview", "No reading"):match("\n1%. [^\n]*")
  assert(cause:find("number") and cause:find("dogs") and cause:find("sees"), cause)
  local row = editor:go_to('word "dogs"')
  editor:type("<C-w>wc")
  editor:expect("preview", "\nChart\n")
  editor:go_to("attachment.vfg:" .. row + 1)
  editor:type("<CR>")
  editor:expect("line", 'word "dogs"')
  editor:type(":s/pl/sg/<CR>")
  editor:expect("preview", "Reading 1 of 1\nsee(of(the, dogs), kim)")
end

T["generate lists sentences, which can be parsed and paraphrased"] = function()
  local editor = Editor.open("wrapping.vfg"):wait_for_server()
  editor:type(":Vorfeld generate that(sleep(mary))<CR>")
  assert(editor:expect("preview", "Sentences (2)"):find("  slaapt marie"))
  editor:type("<C-w>w")
  editor:go_to("dat marie slaapt")
  editor:type("<CR>")
  editor:expect("preview", "Reading 1 of 1\nthat(sleep(mary))")
  editor:type("p")
  editor:expect("preview", "Paraphrases (1)\n  slaapt marie")
end

T["generate without a meaning paraphrases the test under the cursor"] = function()
  local editor = Editor.open("wrapping.vfg"):wait_for_server()
  editor:go_to('test "dat jan marie kust"')
  editor:type(":Vorfeld generate<CR>")
  editor:expect("preview", "Paraphrases (1)\n  kust jan marie")
end

T["a code lens opens the preview"] = function()
  local editor = Editor.open("wrapping.vfg"):wait_for_server()
  local row = editor:go_to('test "dat jan marie kust"')
  local command = editor:eventually("the lens", function()
    editor:lua([[vim.lsp.codelens.refresh({ bufnr = 0 })]])
    local lens = vim.iter(editor:lua([[return vim.lsp.codelens.get(0)]])):find(function(lens)
      return lens.range.start.line == row and vim.tbl_get(lens, "command", "command") == "vorfeld.preview"
    end)
    return lens and lens.command
  end)
  editor:type("gg")
  editor:lua([[vim.lsp.get_clients()[1]:exec_cmd(..., { bufnr = vim.fn.bufnr() })]], command)
  editor:expect("preview", "Reading 1 of 1\nthat(kiss(john, mary))")
end

T["the preview closes and opens again"] = function()
  local editor = preview_of("wrapping.vfg", 'test "dat jan slaapt"')
  editor:expect("preview", "Reading 1")
  editor:type("<C-w>wqj")
  assert_equal({ editor:lua([[return vim.fn.winnr("$")]]), editor:preview() }, { 1, "" })
  editor:type(":Vorfeld<CR>")
  editor:expect("preview", "that(kiss(john, mary))")
  assert_equal(editor:lua([[return vim.v.errmsg]]), "")
end

T["wrong uses of :Vorfeld say what is wrong"] = function()
  local editor = Editor.open("notes.txt")
  editor:type(":Vorfeld preview<CR>")
  editor:expect("messages", "Open a .vfg or .tdl file first.")
  editor:type(":Vorfeld prase<CR>")
  editor:expect("messages", "takes preview, parse or generate, not 'prase'.")
  assert_equal(editor:lua([[return vim.fn.getcompletion("Vorfeld p", "cmdline")]]), { "parse", "preview" })
end

return T
