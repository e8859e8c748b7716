if vim.g.loaded_vorfeld then
  return
end
vim.g.loaded_vorfeld = true

if vim.fn.has("nvim-0.11") == 0 then
  vim.notify("Vorfeld needs Neovim 0.11 or later.", vim.log.levels.ERROR)
  return
end

vim.cmd.runtime({ "ftdetect/vorfeld.lua", bang = true })
vim.filetype.add({
  pattern = {
    [".*"] = function(path)
      return require("vorfeld.filetypes").is_named_suite(path) and "vorfeld-suite" or nil
    end,
  },
})
vim.lsp.enable("vorfeld")

vim.api.nvim_create_user_command("Vorfeld", function(call)
  require("vorfeld.command").run(call.args)
end, {
  nargs = "*",
  desc = "Show parses and generated sentences of the current grammar",
  complete = function(lead, line)
    return require("vorfeld.command").complete(lead, line)
  end,
})
