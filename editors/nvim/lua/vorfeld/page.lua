-- Lays the server's answers out as lines of text. Knows nothing of windows.
local M = {}

--- A line, and what <CR> (`node`, `sentence`, else `location`) and gd (`location`) do on it.
---@class vorfeld.Line
---@field text string
---@field highlight? string
---@field node? integer
---@field sentence? string
---@field location? lsp.Location
---@field values? vorfeld.Source[] The values of a matrix that reach into this line.

---@alias vorfeld.Page vorfeld.Line[]

---@param page vorfeld.Page
---@param text string
---@param highlight? string
local function add(page, text, highlight)
  for line in vim.gsplit(text, "\r?\n", { trimempty = true }) do
    table.insert(page, { text = line, highlight = highlight })
  end
end

---@param page vorfeld.Page
---@param heading? string
local function section(page, heading)
  table.insert(page, { text = "" })
  add(page, heading or "", "VorfeldHeading")
end

---@param page vorfeld.Page
---@param matrix string
---@param sources? vorfeld.Source[]
local function add_matrix(page, matrix, sources)
  local first = #page + 1
  add(page, matrix)
  for _, source in ipairs(sources or {}) do
    for row = first + source.area.top, math.min(#page, first + source.area.top + source.area.height - 1) do
      page[row].values = page[row].values or {}
      table.insert(page[row].values, source)
    end
  end
end

--- Where a line leads with the cursor in this screen cell, from 0. In a matrix, it is the source of the innermost
--- value around the cursor.
---@param line vorfeld.Line
---@param cell integer
---@return lsp.Location?
function M.target(line, cell)
  local location = line.location
  for _, value in ipairs(line.values or {}) do
    if value.area.left <= cell and cell < value.area.left + value.area.width then
      location = value.location
    end
  end
  return location
end

---@param location lsp.Location
---@return string
local function place(location)
  return ("%s:%d"):format(vim.fs.basename(vim.uri_to_fname(location.uri)), location.range.start.line + 1)
end

---@param page vorfeld.Page
---@param reading vorfeld.Reading
local function add_nodes(page, reading)
  local depths = {} ---@type table<integer, integer>
  for _, node in ipairs(reading.nodes) do
    depths[node.id] = node.parent and depths[node.parent] + 1 or 0
    local selected = node.id == reading.node
    table.insert(page, {
      text = ('%s %s%s  "%s"'):format(selected and "▸" or " ", ("  "):rep(depths[node.id]), node.label, node.words),
      highlight = selected and "VorfeldSelected" or nil,
      node = node.id,
      location = node.location,
    })
  end
end

---@param page vorfeld.Page
---@param parse vorfeld.Parse
---@param reading vorfeld.Reading
local function add_reading(page, parse, reading)
  local count = parse.count == "infinite" and "infinitely many" or parse.count
  local at_least = (parse.complete or parse.count == "infinite") and "" or "at least "
  section(page, ("Reading %d of %s%s"):format(reading.index + 1, at_least, count))
  add(page, reading.sem or "", "VorfeldMeaning")
  add(page, reading.score and "Score " .. reading.score or "", "VorfeldNote")
  add(page, reading.difference or "", "VorfeldNote")
  section(page)
  add(page, reading.tree)
  section(page, "Phrases")
  add_nodes(page, reading)
  if reading.domain then
    section(page, "Order domain")
    add(page, reading.domain)
  end
  section(page, "Matrix")
  add_matrix(page, reading.matrix, reading.sources)
end

---@param page vorfeld.Page
---@param parse vorfeld.Parse
local function add_causes(page, parse)
  section(page, parse.complete and "No reading" or "A limit stopped the search before it found a reading")
  for number, cause in ipairs(parse.causes) do
    add(page, ("%d. %s"):format(number, cause.message))
    for _, site in ipairs(cause.sites) do
      local text = ("   %s  %s"):format(place(site.location), site.label)
      table.insert(page, { text = text, highlight = "VorfeldLink", location = site.location })
    end
  end
end

---@param page vorfeld.Page
---@param heading string
---@param sentences string[]
local function add_sentences(page, heading, sentences)
  section(page, ("%s (%d)"):format(heading, #sentences))
  for _, sentence in ipairs(sentences) do
    table.insert(page, { text = "  " .. sentence, sentence = sentence })
  end
end

---@param page vorfeld.Page
---@param heading string
---@param generation vorfeld.Generation
local function add_generation(page, heading, generation)
  if next(generation.missing or {}) then
    add_sentences(page, "Expected, but not generated", generation.missing)
  end
  if next(generation.surplus or {}) then
    add_sentences(page, "Generated, but not expected", generation.surplus)
  end
  add_sentences(page, heading, generation.sentences)
  add(page, generation.message or (generation.complete and "" or "There may be more."), "VorfeldNote")
end

---@param preview vorfeld.Preview
---@param paraphrases? vorfeld.Generation
---@return vorfeld.Page
function M.of_preview(preview, paraphrases)
  local page = {} ---@type vorfeld.Page
  local test, parse = preview.test, preview.parse
  add(page, preview.title, "VorfeldTitle")
  if test then
    add(page, (test.passed and "✓ " or "✗ ") .. test.message, test.passed and "VorfeldPassed" or "VorfeldFailed")
  end
  if paraphrases then
    add_generation(page, "Paraphrases", paraphrases)
  end
  if parse and parse.chart then
    section(page, "Chart")
    add(page, parse.chart)
  end
  if parse and parse.reading then
    add_reading(page, parse, parse.reading)
  elseif parse then
    add_causes(page, parse)
  end
  if preview.generation then
    add_generation(page, "Sentences", preview.generation)
  end
  for number, matrix in ipairs(preview.matrices or {}) do
    section(page, #preview.matrices > 1 and ("Alternative %d"):format(number) or nil)
    add_matrix(page, matrix, (preview.sources or {})[number])
  end
  return page
end

---@param text string
---@param highlight string
---@return vorfeld.Page
function M.of_message(text, highlight)
  local page = {} ---@type vorfeld.Page
  add(page, text, highlight)
  return page
end

return M
