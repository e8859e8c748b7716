-- Lets a plugin manager delay the rest of the plugin until a grammar is opened.
vim.filetype.add({ extension = { vfg = "vorfeld" } })
