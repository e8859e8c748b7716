-- Decides what the preview shows, as the cursor moves and the grammar changes.
local filetypes = require("vorfeld.filetypes")
local page = require("vorfeld.page")
local server = require("vorfeld.server")
local window = require("vorfeld.window")

local M = {}

--- A place in a grammar (an extmark, so that it moves with edits), a typed sentence or a typed meaning.
---@class vorfeld.Subject
---@field buffer integer
---@field mark? integer
---@field sentence? string
---@field term? string

---@class vorfeld.View
---@field reading? integer
---@field node? integer
---@field chart? boolean
---@field paraphrases? boolean
---@field derivation? boolean
---@field mrs? boolean
---@field toggled? string[] The keys of the parts that the user has opened or closed.
---@field unfolded? boolean

---@class vorfeld.PreviewState
---@field view vorfeld.View
---@field subject? vorfeld.Subject
---@field cursor? vorfeld.Subject Where the cursor has gone; it becomes the subject if there is something to show.
---@field held? boolean The user typed the subject or followed a link from it, so only another test replaces it.
---@field shown? vorfeld.Preview
---@field cancel? fun()

local DELAY_MS = 80
local NOTHING = "Put the cursor on a test, a type, an entry, a rule or a constraint, or use :Vorfeld parse SENTENCE."

local marks = vim.api.nvim_create_namespace("vorfeld.subject")
local timer = assert(vim.uv.new_timer())
local state = { view = {} } ---@type vorfeld.PreviewState

---@param field "subject"|"cursor"
---@param subject? vorfeld.Subject
local function replace(field, subject)
  local old = state[field]
  if old and old.mark and vim.api.nvim_buf_is_valid(old.buffer) then
    vim.api.nvim_buf_del_extmark(old.buffer, marks, old.mark)
  end
  state[field] = subject
end

---@param buffer integer
---@param row integer
---@param column integer
local function note_place(buffer, row, column)
  local mark = vim.api.nvim_buf_set_extmark(buffer, marks, row, column, { strict = false, right_gravity = false })
  replace("cursor", { buffer = buffer, mark = mark })
end

local function note_cursor()
  if filetypes.is_grammar(0) then
    note_place(vim.api.nvim_get_current_buf(), vim.fn.line(".") - 1, vim.fn.col(".") - 1)
  end
end

---@param subject vorfeld.Subject
---@return lsp.Position?
local function position(subject)
  local client = server.client(subject.buffer)
  local place = subject.mark and vim.api.nvim_buf_get_extmark_by_id(subject.buffer, marks, subject.mark, {})
  local row, column = unpack(place or {})
  if client and row then
    local line = vim.api.nvim_buf_get_lines(subject.buffer, row, row + 1, false)[1] or ""
    return { line = row, character = vim.str_utfindex(line, client.offset_encoding, column, false) }
  end
end

---@param subject? vorfeld.Subject
---@param on_answer fun(problem: string?, preview: vorfeld.Preview?)
local function fetch(subject, on_answer)
  if not (subject and vim.api.nvim_buf_is_loaded(subject.buffer)) then
    on_answer(nil, nil)
  elseif subject.term then
    state.cancel = server.request(subject.buffer, "vorfeld/generate", { term = subject.term }, function(problem, result)
      on_answer(problem, result and { title = "generate " .. subject.term, generation = result })
    end)
  else
    state.cancel = server.request(subject.buffer, "vorfeld/preview", {
      format = "text",
      position = position(subject),
      sentence = subject.sentence,
      reading = state.view.reading,
      node = state.view.node,
      chart = state.view.chart,
      folding = { handles = true, toggled = state.view.toggled, unfolded = state.view.unfolded },
    }, on_answer)
  end
end

---@param preview? vorfeld.Preview
---@return boolean
local function is_new(preview)
  return (preview and preview.title) ~= (state.shown and state.shown.title)
end

---@param problem? string
---@param preview? vorfeld.Preview
local function present(problem, preview)
  local from_top = is_new(preview)
  state.shown = preview
  if not preview then
    return window.draw(page.of_message(problem or NOTHING, problem and "VorfeldFailed" or "VorfeldNote"), true)
  end
  if not (state.view.paraphrases and preview.parse and preview.parse.reading) then
    return window.draw(page.of_preview(preview, state.view), from_top)
  end
  local pending = { sentences = {}, complete = false, message = "Generating…" }
  window.draw(page.of_preview(preview, state.view, pending), from_top)
  local params = { sentence = preview.title }
  state.cancel = server.request(state.subject.buffer, "vorfeld/generate", params, function(why, result)
    result = result or { sentences = {}, complete = false, message = why }
    window.draw(page.of_preview(preview, state.view, result), false)
  end)
end

local function stop()
  timer:stop()
  if state.cancel then
    state.cancel()
  end
end

local function update()
  stop()
  local cursor = state.cursor
  if not cursor then
    return fetch(state.subject, present)
  end
  fetch(cursor, function(problem, preview)
    if not preview or (state.held and not preview.test) then
      replace("cursor", nil)
      if problem and not state.subject then
        return present(problem, nil)
      end
      return update()
    end
    replace("subject", cursor)
    state.cursor = nil
    if is_new(preview) then
      state.held = false
      local view = state.view
      if view.reading or view.node or view.toggled or view.unfolded then
        view.reading, view.node, view.toggled, view.unfolded = nil, nil, nil, nil
        return update()
      end
    end
    present(nil, preview)
  end)
end

local function update_soon()
  stop()
  timer:start(DELAY_MS, 0, vim.schedule_wrap(update))
end

---@param location? lsp.Location
---@param holds boolean Whether the preview stays as it is.
local function jump(location, holds)
  local client = state.subject and server.client(state.subject.buffer)
  if not (location and client) then
    return
  end
  state.held = holds
  local grammar_window = vim.fn.bufwinid(state.subject.buffer)
  if grammar_window == -1 then
    -- An earlier jump has put another of the grammar's files into that window.
    grammar_window = vim.iter(vim.api.nvim_tabpage_list_wins(0)):find(function(id)
      return filetypes.is_grammar(vim.api.nvim_win_get_buf(id))
    end)
  end
  if not grammar_window then
    vim.cmd("aboveleft split")
  else
    vim.api.nvim_set_current_win(grammar_window)
  end
  vim.lsp.util.show_document(location, client.offset_encoding, { focus = true })
end

---@param line vorfeld.Line
---@param cell integer
local function follow(line, cell)
  local type, value = page.part_at(line.types, cell), page.part_at(line.values, cell)
  local site = value and (value.sites or {})[vim.v.count1]
  jump((type or site or value or line).location, not type)
end

---@param line vorfeld.Line
---@param cell integer
local function tell_source(line, cell)
  local value = page.part_at(line.values, cell)
  if value then
    local lines = { value.path }
    for number, site in ipairs(value.sites or { { location = value.location, label = "" } }) do
      table.insert(lines, ("%d. %s  %s"):format(number, page.place(site.location), site.label))
    end
    vim.lsp.util.open_floating_preview(lines, "", { border = "rounded" })
  end
end

---@param line vorfeld.Line
---@param cell integer
local function toggle_fold(line, cell)
  -- On a feature's name, the part that is meant begins to the right of the cursor.
  local fold = vim.iter(line.folds or {}):find(function(fold)
    return cell < fold.area.left + fold.area.width
  end) or vim.iter(line.folds or {}):last()
  if fold then
    local toggled = state.view.toggled or {}
    local others = vim.tbl_filter(function(key) return key ~= fold.key end, toggled)
    state.view.toggled = #others < #toggled and others or { fold.key, unpack(others) }
    update()
  end
end

---@param all boolean Whether to open all parts, or to fold them as they were at first.
local function unfold(all)
  state.view.toggled, state.view.unfolded = nil, all
  update()
end

---@param by integer
local function step(by)
  local reading = vim.tbl_get(state, "shown", "parse", "reading")
  if reading then
    state.view.reading, state.view.node = math.max(0, reading.index + by * vim.v.count1), nil
    update()
  end
end

---@param part "chart"|"paraphrases"|"derivation"|"mrs"
local function toggle(part)
  state.view[part] = not state.view[part]
  update()
end

---@param line vorfeld.Line
---@param cell integer
local function activate(line, cell)
  if line.node then
    state.view.node = line.node
    update()
  elseif line.sentence then
    M.show_typed({ buffer = state.subject.buffer, sentence = line.sentence })
  elseif page.part_at(line.folds, cell) then
    toggle_fold(line, cell)
  else
    follow(line, cell)
  end
end

---@type vorfeld.Key[]
local keys = {
  { key = "<CR>", description = "Show this phrase, parse this sentence or go to this place", run = activate },
  { key = "gd", description = "Go to the rule, the entry or the source of a value", run = follow },
  { key = "K", description = "Say where this value comes from", run = tell_source },
  { key = "za", description = "Open or close this part of the matrix", run = toggle_fold },
  { key = "zR", description = "Open all parts of the matrix", run = function() unfold(true) end },
  { key = "zM", description = "Fold the matrix as it was at first", run = function() unfold(false) end },
  { key = "d", description = "Show the derivation or the labelled tree", run = function() toggle("derivation") end },
  { key = "m", description = "Show or hide the MRS", run = function() toggle("mrs") end },
  { key = "]]", description = "Next reading", run = function() step(1) end },
  { key = "[[", description = "Previous reading", run = function() step(-1) end },
  { key = "c", description = "Show or hide the chart", run = function() toggle("chart") end },
  { key = "p", description = "Show or hide the paraphrases", run = function() toggle("paraphrases") end },
  { key = "q", description = "Close the preview", run = function() vim.cmd.quit() end },
}

local function open()
  local group = vim.api.nvim_create_augroup("vorfeld.preview", {})
  vim.api.nvim_create_autocmd({ "CursorMoved", "CursorMovedI" }, {
    group = group,
    callback = function()
      if filetypes.is_grammar(0) then
        note_cursor()
        update_soon()
      end
    end,
  })
  -- Whatever the server is told (an edit, a changed file, a setting) may change the answer.
  vim.api.nvim_create_autocmd({ "LspNotify", "LspAttach", "LspDetach" }, {
    group = group,
    callback = function(event)
      local client = vim.lsp.get_client_by_id(event.data.client_id)
      if client and client.name == "vorfeld" then
        -- With no subject yet, the cursor was noted before the server had started.
        if not state.subject then
          note_cursor()
        end
        update_soon()
      end
    end,
  })
  vim.api.nvim_create_autocmd("User", { group = group, pattern = "VorfeldFilesChanged", callback = update_soon })
  window.open(keys, function()
    vim.api.nvim_del_augroup_by_id(group)
    stop()
    replace("cursor", nil)
    replace("subject", nil)
    state = { view = {} }
  end)
end

--- The grammar that the cursor is in, or whose preview it is in.
---@return integer?
function M.current_grammar()
  if filetypes.is_grammar(0) then
    return vim.api.nvim_get_current_buf()
  end
  return window.is_current() and state.subject and state.subject.buffer or nil
end

--- Shows what is under the cursor, from now on.
---@param view vorfeld.View
function M.follow_cursor(view)
  open()
  state.view, state.held = view, false
  note_cursor()
  update()
end

--- Shows the declaration at a position that the server has named.
---@param buffer integer
---@param at lsp.Position
function M.show_position(buffer, at)
  local line = vim.api.nvim_buf_get_lines(buffer, at.line, at.line + 1, false)[1] or ""
  local encoding = assert(server.client(buffer)).offset_encoding
  open()
  state.held = false
  note_place(buffer, at.line, vim.str_byteindex(line, encoding, at.character, false))
  update()
end

--- Shows a sentence or a meaning, and keeps it in view while the grammar is edited.
---@param subject vorfeld.Subject
function M.show_typed(subject)
  open()
  replace("cursor", nil)
  replace("subject", subject)
  local view = state.view
  state.view, state.held = { chart = view.chart, derivation = view.derivation, mrs = view.mrs }, true
  update()
end

return M
