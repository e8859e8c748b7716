local Editor = require("editor")
local assert_equal = Editor.assert_equal
local preview_of = Editor.preview_of

local T = {}

T["tdl: a mistake is shown as it is typed, and nothing offers to format"] = function()
  local editor = Editor.open("tdl/grammar.tdl"):wait_for_server()
  editor:go_to("common-noun")
  editor:type("x")
  assert(editor:expect_diagnostic("unknown-type").message:find("common-noun", 1, true))
  local formatters = [[return #vim.lsp.get_clients({ bufnr = 0, method = "textDocument/formatting" })]]
  assert_equal(editor:lua(formatters), 0)
  editor:command("split wrapping.vfg")
  assert_equal(editor:wait_for_server():lua(formatters), 1)
end

T["tdl: names are coloured by where they stand"] = function()
  local editor = Editor.open("new.tdl", { init = "vim.lsp.config('vorfeld', { filetypes = {} })" })
  local lines = { "a := %suffix (; x) b & [ F.G c, H < d, #e > ; f", 'g := """<ex>h""" [ I "j" ].' }
  editor:lua("vim.fn.setline(1, ...)", lines)
  local groups = vim.tbl_map(function(mark)
    local row = lines[1]:find(mark, 1, true) and 1 or 2
    local column = lines[row]:find(mark, 1, true)
    return editor:lua("return vim.fn.synIDattr(vim.fn.synID(...), 'name'):sub(4)", row, column, 1)
  end, { "a", "x)", "b", "G", "c", "H", "d", "#e", "; f", "g", "<ex>", "h", "I", "j" })
  assert_equal(
    table.concat(groups, " "),
    "Defined Pattern Type Feature Type Feature Type Tag Comment Defined Example Docstring Feature String"
  )
end

T["tdl: a file that the setting names shows its results"] = function()
  local init = [[vim.lsp.config("vorfeld", { settings = { vorfeld = { tdl = { suites = { "tdl/*.txt" } } } } })]]
  local editor = Editor.open("tdl/more.txt", { init = init }):wait_for_server()
  editor:type("iKim sleeps.<CR>Kim sleep.<Esc>")
  editor:expect("hints", "✓ 1 reading", 0)
  editor:expect("hints", "✗", 1)
end

T["tdl: a result that changes while its file does not is drawn anew"] = function()
  local editor = Editor.open("tdl/test_sentences")
  editor:expect("hints", "✓ 1 reading", 0)
  -- Neovim marks a line as drawn between the server's refresh request and its new hints.
  editor:lua([[
    local refresh = vim.lsp.handlers["workspace/inlayHint/refresh"]
    vim.lsp.handlers["workspace/inlayHint/refresh"] = function(...)
      local answer = refresh(...)
      vim.cmd("redraw!")
      return answer
    end
  ]])
  function editor:drawn()
    return self:lua([[
      vim.cmd("redraw!")
      return vim.inspect(vim.api.nvim_buf_get_extmarks(0, -1, { 3, 0 }, { 3, -1 }, { details = true }))
    ]])
  end
  editor:expect("drawn", "✓ 1 reading")
  vim.fn.writefile({}, editor.folder .. "/tdl/irregs.tab")
  editor:expect("drawn", "✗ no reading")
end

T["tdl: the preview has both trees and the MRS"] = function()
  local editor = preview_of("tdl/test_sentences", "The mice")
  assert(not editor:expect("preview", "Dependencies"):find("\nMRS\n"))
  editor:type("<C-w>wm")
  assert(editor:expect("preview", "\nMRS\n"):match("\nMRS\n.-Phrases"):find("qeq"))
  local function tree()
    return editor:preview():match("Reading 1.-Dependencies")
  end
  assert(tree():find("NP"))
  editor:type("d")
  editor:eventually("the derivation", function()
    return tree():find("plural") and not tree():find("NP"), tree()
  end)
end

T["tdl: a matrix unfolds, and a value leads to the type that wrote it"] = function()
  local editor = preview_of("tdl/grammar.tdl", "dog :=")
  assert(not editor:expect("preview", "_dog_n_rel"):find("SPEC"))
  editor:type("<C-w>w")
  editor:go_to("SPR")
  editor:type("za")
  editor:expect("preview", "det")
  editor:type("zR")
  editor:expect("preview", "SPEC")
  editor:go_to("det")
  editor:type("gd")
  editor:expect("line", "HEAD noun, SPR < [ HEAD det")
end

T["tdl: the preview walks the type hierarchy"] = function()
  local editor = preview_of("tdl/types.tdl", "verb-lexeme :=")
  editor:expect("preview", "intransitive-verb")
  editor:type("<C-w>w")
  editor:go_to("content-lexeme")
  editor:type("gd")
  editor:expect("line", "content-lexeme := lexeme")
  editor:expect("preview", "common-noun")
end

return T
