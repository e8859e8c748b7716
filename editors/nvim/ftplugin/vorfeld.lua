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

-- Neovim only logs that a server's command is missing.
local missing = require("vorfeld.server").missing()
if missing then
  vim.schedule(function()
    vim.notify_once(missing, vim.log.levels.WARN)
  end)
end
