-- :Vorfeld preview | parse | generate
local preview = require("vorfeld.preview")

local M = {}

---@type table<string, fun(buffer: integer, text: string)>
local subcommands = {
  preview = function()
    preview.follow_cursor({})
  end,
  parse = function(buffer, sentence)
    if sentence ~= "" then
      return preview.show_typed({ buffer = buffer, sentence = sentence })
    end
    vim.ui.input({ prompt = "Sentence: " }, function(typed)
      if typed and vim.trim(typed) ~= "" then
        preview.show_typed({ buffer = buffer, sentence = typed })
      end
    end)
  end,
  generate = function(buffer, term)
    if term ~= "" then
      return preview.show_typed({ buffer = buffer, term = term })
    end
    preview.follow_cursor({ paraphrases = true })
  end,
}

---@param arguments string Everything after `:Vorfeld`.
function M.run(arguments)
  local name, text = vim.trim(arguments):match("^(%S*)%s*(.*)$")
  local subcommand = subcommands[name == "" and "preview" or name]
  local buffer = preview.current_grammar()
  if not subcommand then
    vim.notify((":Vorfeld takes preview, parse or generate, not '%s'."):format(name), vim.log.levels.ERROR)
  elseif not buffer then
    vim.notify(":Vorfeld works in a grammar. Open a .vfg or .tdl file first.", vim.log.levels.ERROR)
  else
    subcommand(buffer, text)
  end
end

---@param lead string
---@param line string
---@return string[]
function M.complete(lead, line)
  if line:match("Vorfeld%s+%S+%s") then
    return {}
  end
  local names = vim.tbl_filter(function(name)
    return vim.startswith(name, lead)
  end, vim.tbl_keys(subcommands))
  table.sort(names)
  return names
end

return M
