-- Neovim draws a line's inlay hints once for each version of its buffer. So a test's result that comes later, or
-- changes because another file was edited, may never be shown.
local M = {}

---@param problem? lsp.ResponseError
---@param hints? lsp.InlayHint[]
---@param context lsp.HandlerContext
function M.receive(problem, hints, context)
  local buffer = context.bufnr
  if hints and buffer and vim.api.nvim_buf_is_loaded(buffer) and vim.lsp.inlay_hint.is_enabled({ bufnr = buffer }) then
    local last = vim.b[buffer].vorfeld_hints
    local new = { version = context.version, digest = vim.fn.sha256(vim.inspect(hints)) }
    vim.b[buffer].vorfeld_hints = new
    if last and last.version == new.version and last.digest ~= new.digest then
      -- This makes Neovim forget what it has drawn.
      vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
    end
  end
  return vim.lsp.handlers["textDocument/inlayHint"](problem, hints, context)
end

return M
