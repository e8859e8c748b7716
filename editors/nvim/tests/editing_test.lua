local Editor = require("editor")
local assert_equal = Editor.assert_equal

local T = {}

T["inline results, then a looping entry is reported at its place after non-ASCII words"] = function()
  local editor = Editor.open("wrapping.vfg")
  editor:expect("hints", "✓ 1 reading: that(sleep(john))", editor:go_to('test "dat jan slaapt"'))
  editor:expect("hints", "✓", editor:go_to('test *"dat slaapt jan"'))

  local before = 'word "zoë", "𐌰𐌽𐌽𐌰": @lexeme(n, <>, zoe). '
  local looping = 'word "écht": @lexeme(v, <@clause(right, A)>, A).'
  editor:type("Go0<C-d>" .. (before .. looping):gsub("<", "<lt>") .. "<Esc>:write<CR>")
  local diagnostic = editor:expect_diagnostic("termination-sem")
  local saved = vim.fn.readfile(editor.folder .. "/wrapping.vfg")
  assert_equal(saved[#saved], before .. looping)
  assert_equal(diagnostic.severity, vim.diagnostic.severity.ERROR)
  assert_equal({ diagnostic.lnum, diagnostic.end_lnum }, { #saved - 1, #saved - 1 })
  local marked = saved[#saved]:sub(diagnostic.col + 1, diagnostic.end_col)
  assert(vim.list_contains({ '"écht"', 'word "écht"', looping }, marked), "The diagnostic marks " .. marked)
  assert(diagnostic.message:find("écht", 1, true), diagnostic.message)
end

T["an unsaved edit fails a test, and undo mends it"] = function()
  local editor = Editor.open("wrapping.vfg")
  local row = editor:go_to('test "dat jan slaapt"')
  editor:expect("hints", "✓ 1 reading", row)
  editor:go_to("john).")
  editor:type("ciwjohan<Esc>")
  editor:expect("hints", "✗", row)
  editor:expect_diagnostic("test-failed")
  editor:type("u")
  editor:expect("hints", "✓ 1 reading: that(sleep(john))", row)
end

T["a quick fix corrects a mistyped feature"] = function()
  local editor = Editor.open("attachment.vfg"):wait_for_server()
  editor:type('Goword "cat": noun [numbr: sg, sem: cat].<Esc>')
  editor:expect_diagnostic("unknown-feature")
  editor:go_to("numbr")
  editor:lua([[vim.lsp.buf.code_action({ apply = true, filter = function(a) return a.title:find("number") end })]])
  editor:expect("line", 'word "cat": noun [number: sg, sem: cat].')
end

T["settings reach the server"] = function()
  local editor = Editor.open("attachment.vfg", {
    init = [[vim.lsp.config("vorfeld", { settings = { vorfeld = { limits = { edges = 3 } } } })]],
  })
  editor:expect("hints", "limit", editor:go_to("parses 14"))
end

T["gc comments a line out"] = function()
  local editor = Editor.open("attachment.vfg")
  editor:go_to("start s.")
  editor:type("gcc")
  assert_equal(editor:line(), "% start s.")
end

T["highlighting knows keywords by their place"] = function()
  local editor = Editor.open("new.vfg")
  local lines = {
    [[word "a % \" b": @noun(Ärger, call-up) [head.type: <+, ->, word: 'it\'s'] where self < X.order. % note]],
    [[rule self-made: s -> ^vp ++ 3sg. test *"x" as s parses 2.]],
    [[parse-only. headless rule r: s -> a, b.]],
    [[lexical l weight 0.25: a => [f: /!b] spelled with-s. stem "x": a except l "y". principle p: a -> ...Ds.]],
  }
  editor:lua([[vim.api.nvim_buf_set_lines(0, 0, -1, false, ...)]], lines)
  for _, case in ipairs({
    { 1, "word", "Declaration" },
    { 1, ' b"', "String" },
    { 1, "@noun", "Template" },
    { 1, "rger", "Variable" },
    { 1, "-up", "Name" },
    { 1, "head", "Feature" },
    { 1, "type", "Feature" },
    { 1, "+", "Boolean" },
    { 1, "->", "Boolean" },
    { 1, "word:", "Feature" },
    { 1, "s']", "Atom" },
    { 1, "where", "Keyword" },
    { 1, "self", "Self" },
    { 1, "order", "Feature" },
    { 1, "note", "Comment" },
    { 2, "self", "Name" },
    { 2, "->", "Operator" },
    { 2, "^", "HeadMark" },
    { 2, "++", "Operator" },
    { 2, "3sg", "Name" },
    { 2, "test", "Declaration" },
    { 2, "*", "Star" },
    { 2, "as", "Keyword" },
    { 2, "parses", "Keyword" },
    { 2, "2", "Number" },
    { 3, "only", "Declaration" },
    { 3, "headless", "Declaration" },
    { 3, "rule", "Declaration" },
    { 4, "lexical", "Declaration" },
    { 4, "weight", "Keyword" },
    { 4, "25", "Weight" },
    { 4, "/", "Operator" },
    { 4, "!", "Operator" },
    { 4, "spelled", "Keyword" },
    { 4, "stem", "Declaration" },
    { 4, "except", "Keyword" },
    { 4, "principle", "Declaration" },
    { 4, "...", "Operator" },
    { 4, "Ds", "Variable" },
  }) do
    local row, text, group = unpack(case)
    local column = lines[row]:find(text, 1, true)
    local found = editor:lua([[return vim.fn.synIDattr(vim.fn.synID(...), "name")]], row, column, 1)
    assert_equal({ text, found }, { text, "vorfeld" .. group })
  end
end

return T
