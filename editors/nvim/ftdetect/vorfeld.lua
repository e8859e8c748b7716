-- Lets a plugin manager delay the rest of the plugin until a grammar is opened.
vim.filetype.add({
  extension = { vfg = "vorfeld", tdl = "tdl", mtr = "tdl", vpm = "tdl-table", rpp = "tdl-table" },
  pattern = { [".*irregs.*%.tab"] = "tdl-table" },
  filename = { test_sentences = "vorfeld-suite" },
})
