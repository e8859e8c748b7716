-- The preview's window and scratch buffer. Knows nothing of the server.
local M = {}

---@class vorfeld.Key
---@field key string
---@field description string
---@field run fun(line: vorfeld.Line, cell: integer) The cursor is in this screen cell of the line, from 0.

local highlights = {
  VorfeldFailed = "DiagnosticError",
  VorfeldHeading = "Statement",
  VorfeldLink = "Directory",
  VorfeldMeaning = "String",
  VorfeldNote = "Comment",
  VorfeldPassed = "DiagnosticOk",
  VorfeldSelected = "Special",
  VorfeldTitle = "Title",
}

--- With fewer columns, a tree has no room beside the grammar and goes below it.
local COLUMNS_FOR_SIDE_BY_SIDE = 160

local namespace = vim.api.nvim_create_namespace("vorfeld.preview")
local buffer ---@type integer?
local shown = {} ---@type vorfeld.Page

---@return boolean
function M.is_current()
  return vim.api.nvim_get_current_buf() == buffer
end

---@param keys vorfeld.Key[]
---@param on_close fun()
---@return integer
local function create_buffer(keys, on_close)
  local created = vim.api.nvim_create_buf(false, true)
  vim.api.nvim_buf_set_name(created, "vorfeld://preview")
  vim.bo[created].bufhidden = "wipe"
  vim.bo[created].modifiable = false
  for _, key in ipairs(keys) do
    vim.keymap.set("n", key.key, function()
      local line = shown[vim.fn.line(".")] or { text = "" }
      key.run(line, vim.fn.strdisplaywidth(line.text:sub(1, vim.fn.col(".") - 1)))
    end, { buffer = created, nowait = true, desc = key.description })
  end
  vim.api.nvim_create_autocmd("BufWipeout", {
    buffer = created,
    callback = function()
      buffer, shown = nil, {}
      on_close()
    end,
  })
  return created
end

--- Opens the window unless this tab page has it. The cursor stays where it is.
---@param keys vorfeld.Key[]
---@param on_close fun()
function M.open(keys, on_close)
  buffer = buffer or create_buffer(keys, on_close)
  if vim.fn.bufwinid(buffer) ~= -1 then
    return
  end
  for group, link in pairs(highlights) do
    vim.api.nvim_set_hl(0, group, { link = link, default = true })
  end
  local split = vim.o.columns >= COLUMNS_FOR_SIDE_BY_SIDE and "right" or "below"
  local window = vim.api.nvim_open_win(buffer, false, { split = split, style = "minimal" })
  vim.wo[window][0].wrap = false
  vim.bo[buffer].filetype = "vorfeld-preview"
end

---@param page vorfeld.Page
---@param from_top boolean
function M.draw(page, from_top)
  if not buffer then
    return
  end
  shown = page
  local texts = {} ---@type string[]
  for row, line in ipairs(page) do
    texts[row] = line.text:gsub("[\r\n]", " ")
  end
  vim.bo[buffer].modifiable = true
  vim.api.nvim_buf_set_lines(buffer, 0, -1, false, texts)
  vim.bo[buffer].modifiable = false
  vim.api.nvim_buf_clear_namespace(buffer, namespace, 0, -1)
  for row, line in ipairs(page) do
    if line.highlight then
      vim.api.nvim_buf_set_extmark(buffer, namespace, row - 1, 0, { end_col = #texts[row], hl_group = line.highlight })
    end
  end
  for _, window in ipairs(vim.fn.win_findbuf(buffer)) do
    vim.wo[window][0].winbar = "%#VorfeldNote#" .. (page.keys or "q close") .. "%<"
    if from_top then
      vim.api.nvim_win_set_cursor(window, { 1, 0 })
    end
  end
end

return M
