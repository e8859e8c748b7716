-- Which buffers the server is told about.
local M = {}

M.all = { "vorfeld", "tdl", "tdl-table", "vorfeld-suite" }

--- Whether it is a part of a grammar, or a list of its test sentences.
---@param buffer integer
---@return boolean
function M.is_grammar(buffer)
  return vim.list_contains(M.all, vim.bo[buffer].filetype)
end

--- Whether the setting tdl.suites names this file.
---@param path string
---@return boolean
function M.is_named_suite(path)
  local patterns = vim.tbl_get(vim.lsp.config.vorfeld or {}, "settings", "vorfeld", "tdl", "suites")
  if type(patterns) ~= "table" or path:match("%.tdl$") or path:match("%.vfg$") then
    return false
  end
  return vim.iter(patterns):any(function(pattern)
    -- The server reports a malformed pattern.
    local is_valid, glob = pcall(function()
      return vim.glob.to_lpeg("**/" .. pattern:gsub("^%.?/", ""))
    end)
    return is_valid and glob:match(vim.fs.normalize(path)) ~= nil
  end)
end

return M
