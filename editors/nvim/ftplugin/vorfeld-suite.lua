if vim.b.did_ftplugin then
  return
end
vim.b.did_ftplugin = true

vim.bo.commentstring = "; %s"
-- Each line is one sentence, however long.
vim.opt_local.formatoptions:remove("t")
vim.b.undo_ftplugin = "setlocal commentstring< formatoptions<"

require("vorfeld.server").warn_if_missing()
