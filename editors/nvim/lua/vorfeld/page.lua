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
---@field folds? vorfeld.Fold[]
---@field types? { location: lsp.Location, area: vorfeld.Area }[]

---@class vorfeld.Page
---@field [integer] vorfeld.Line
---@field keys? string A reminder of the keys that work on it.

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
---@param picture string
---@param parts table<"values"|"folds"|"types", { area: vorfeld.Area }[]?>
local function add_picture(page, picture, parts)
  local first = #page + 1
  add(page, picture)
  for kind, all in pairs(parts) do
    for _, part in ipairs(all) do
      for row = first + part.area.top, math.min(#page, first + part.area.top + part.area.height - 1) do
        page[row][kind] = page[row][kind] or {}
        table.insert(page[row][kind], part)
      end
    end
  end
end

--- Where each type's name stands in a hierarchy. A name that is part of a longer one comes before it.
---@param picture string
---@param types vorfeld.Type[]
---@return { location: lsp.Location, area: vorfeld.Area }[]
local function type_areas(picture, types)
  local found = {}
  for row, line in ipairs(vim.split(picture, "\n")) do
    for _, type in ipairs(types) do
      for start in line:gmatch("()" .. vim.pesc(type.name)) do
        local left, width = vim.fn.strdisplaywidth(line:sub(1, start - 1)), vim.fn.strdisplaywidth(type.name)
        local area = { top = row - 1, height = 1, left = left, width = width }
        table.insert(found, { location = type.location, area = area })
      end
    end
  end
  table.sort(found, function(a, b) return a.area.width < b.area.width end)
  return found
end

--- The innermost of a line's parts around a screen cell, from 0.
---@generic Part: { area: vorfeld.Area }
---@param parts? Part[]
---@param cell integer
---@return Part?
function M.part_at(parts, cell)
  return vim.iter(parts or {}):rfind(function(part)
    return part.area.left <= cell and cell < part.area.left + part.area.width
  end)
end

---@param location lsp.Location
---@return string
function M.place(location)
  return ("%s:%d"):format(vim.fs.basename(vim.uri_to_fname(location.uri)), location.range.start.line + 1)
end

---@param page vorfeld.Page
---@param reading vorfeld.Reading
local function add_nodes(page, reading)
  local depths = {} ---@type table<integer, integer>
  for _, node in ipairs(reading.nodes) do
    depths[node.id] = node.parent and depths[node.parent] + 1 or 0
    local selected = node.id == reading.node
    local label = node.name and ("%s (%s)"):format(node.label, node.name) or node.label
    table.insert(page, {
      text = ('%s %s%s  "%s"'):format(selected and "▸" or " ", ("  "):rep(depths[node.id]), label, node.words),
      highlight = selected and "VorfeldSelected" or nil,
      node = node.id,
      location = node.location,
    })
  end
end

---@param page vorfeld.Page
---@param parse vorfeld.Parse
---@param reading vorfeld.Reading
---@param view vorfeld.View
local function add_reading(page, parse, reading, view)
  local count = parse.count == "infinite" and "infinitely many" or parse.count
  local at_least = (parse.complete or parse.count == "infinite") and "" or "at least "
  section(page, ("Reading %d of %s%s"):format(reading.index + 1, at_least, count))
  add(page, not reading.mrs and reading.sem or "", "VorfeldMeaning")
  add(page, reading.score and "Score " .. reading.score or "", "VorfeldNote")
  add(page, reading.difference or "", "VorfeldNote")
  section(page)
  add(page, view.derivation and reading.derivation or reading.tree)
  if reading.dependencies then
    section(page, "Dependencies")
    add(page, reading.dependencies)
  end
  if view.mrs and reading.mrs then
    section(page, "MRS")
    add(page, reading.mrs)
    add(page, reading.sem or "", "VorfeldMeaning")
  end
  section(page, "Phrases")
  add_nodes(page, reading)
  if reading.domain then
    section(page, "Order domain")
    add(page, reading.domain)
  end
  section(page, "Matrix")
  add_picture(page, reading.matrix, { values = reading.sources, folds = reading.folds })
end

---@param page vorfeld.Page
---@param parse vorfeld.Parse
local function add_causes(page, parse)
  local heading = parse.complete and "No reading" or "A limit stopped the search before it found a reading"
  section(page, parse.reading and "Why it has a reading" or heading)
  for number, cause in ipairs(parse.causes) do
    add(page, ("%d. %s"):format(number, cause.message))
    for _, site in ipairs(cause.sites) do
      local text = ("   %s  %s"):format(M.place(site.location), site.label)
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
---@return string
local function keys_of(preview)
  local reading = preview.parse and preview.parse.reading
  local folds = reading and reading.folds or (preview.folds or {})[1]
  local keys = {
    { "<CR> select", true },
    { "gd source", true },
    { "za fold", next(folds or {}) },
    { "]] [[ readings", reading and preview.parse.count ~= "1" },
    { "d derivation", reading and reading.derivation },
    { "m MRS", reading and reading.mrs },
    { "c chart", preview.parse },
    { "p paraphrases", reading },
    { "q close", true },
  }
  return vim.iter(keys):map(function(key) return key[2] and key[1] or nil end):join("  ")
end

---@param preview vorfeld.Preview
---@param view vorfeld.View
---@param paraphrases? vorfeld.Generation
---@return vorfeld.Page
function M.of_preview(preview, view, paraphrases)
  local page = { keys = keys_of(preview) } ---@type vorfeld.Page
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
  if parse and (next(parse.causes) or not parse.reading) then
    add_causes(page, parse)
  end
  if parse and parse.reading then
    add_reading(page, parse, parse.reading, view)
  end
  if preview.generation then
    add_generation(page, "Sentences", preview.generation)
  end
  if preview.hierarchy then
    section(page)
    local picture = preview.hierarchy.picture
    add_picture(page, picture, { types = type_areas(picture, preview.hierarchy.types) })
  end
  if preview.matrices and not next(preview.matrices) then
    add(page, "It has no matrix, because of a mistake in it or in what it uses.", "VorfeldNote")
  end
  for number, matrix in ipairs(preview.matrices or {}) do
    section(page, #preview.matrices > 1 and ("Alternative %d"):format(number) or nil)
    add_picture(page, matrix, { values = (preview.sources or {})[number], folds = (preview.folds or {})[number] })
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
