---@meta
-- The server's answers, as docs/protocol.md describes them. Pictures are text here.

---@class vorfeld.Preview
---@field title string
---@field test? { passed: boolean, message: string }
---@field parse? vorfeld.Parse
---@field generation? vorfeld.Generation
---@field matrices? string[]
---@field sources? vorfeld.Source[][] For each matrix.

--- Where a value of a matrix was written. Outer values come before those inside them.
---@class vorfeld.Source
---@field path string
---@field location lsp.Location
---@field area { top: integer, left: integer, height: integer, width: integer } In lines and screen cells, from 0.

---@class vorfeld.Parse
---@field count string A decimal number, or "infinite".
---@field complete boolean
---@field reading? vorfeld.Reading
---@field causes vorfeld.Cause[]
---@field chart? string

---@class vorfeld.Reading
---@field index integer From 0.
---@field sem? string
---@field score? string
---@field tree string
---@field difference? string
---@field nodes vorfeld.Node[] In preorder.
---@field node integer The node that `matrix` and `domain` show.
---@field matrix string
---@field sources? vorfeld.Source[]
---@field domain? string

---@class vorfeld.Node
---@field id integer
---@field parent? integer
---@field label string
---@field words string
---@field location? lsp.Location

---@class vorfeld.Cause
---@field kind string
---@field message string
---@field sites { location: lsp.Location, label: string }[]

---@class vorfeld.Generation
---@field sentences string[]
---@field complete boolean
---@field message? string
---@field missing? string[]
---@field surplus? string[]
