---@type vim.lsp.Config
return {
  cmd = { "vorfeld", "lsp" },
  filetypes = require("vorfeld.filetypes").all,
  root_markers = { ".git" },
  capabilities = { experimental = { vorfeldPreview = true } },
  commands = {
    ["vorfeld.preview"] = function(command, context)
      local position = command.arguments[2] --[[@as lsp.Position]]
      require("vorfeld.preview").show_position(context.bufnr, position)
    end,
  },
  handlers = {
    ["textDocument/inlayHint"] = require("vorfeld.hints").receive,
    ["vorfeld/filesChanged"] = function()
      vim.api.nvim_exec_autocmds("User", { pattern = "VorfeldFilesChanged", modeline = false })
    end,
  },
  before_init = function(params, config)
    params.initializationOptions = vim.tbl_get(config, "settings", "vorfeld")
  end,
  on_attach = function(_, buffer)
    vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
  end,
}
