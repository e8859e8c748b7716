if vim.b.did_ftplugin then
  return
end
vim.b.did_ftplugin = true

vim.bo.commentstring = "% %s"
vim.bo.comments = ":%"
vim.bo.expandtab = true
vim.bo.shiftwidth = 2
vim.opt_local.iskeyword:append("-")
vim.opt_local.formatoptions:remove("t")
vim.opt_local.formatoptions:append("cr")
vim.b.undo_ftplugin = "setlocal commentstring< comments< expandtab< shiftwidth< iskeyword< formatoptions<"

require("vorfeld.server").warn_if_missing()
