-- Most plugin managers can only install a repository's root, so this hands over to editors/nvim.
local root = vim.fn.fnamemodify(debug.getinfo(1, "S").source:sub(2), ":p:h:h")
local plugin = root .. "/editors/nvim"
vim.opt.runtimepath:append(plugin)
vim.cmd("source " .. vim.fn.fnameescape(plugin .. "/plugin/vorfeld.lua"))
