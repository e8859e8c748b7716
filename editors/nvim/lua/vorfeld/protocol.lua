---@meta
-- The server's answers, as docs/protocol.md describes them. Pictures are text here.

---@class vorfeld.Preview
---@field title string
---@field test? { passed: boolean, message: string }
---@field parse? vorfeld.Parse
---@field generation? vorfeld.Generation
---@field matrices? string[]
---@field sources? vorfeld.Source[][] For each matrix.
---@field folds? vorfeld.Fold[][] For each matrix.
---@field hierarchy? { picture: string, types: vorfeld.Type[] }

--- A rectangle in a picture, in lines and screen cells, from 0.
---@alias vorfeld.Area { top: integer, left: integer, height: integer, width: integer }

---@class vorfeld.Type
---@field name string
---@field location lsp.Location

---@class vorfeld.Site
---@field location lsp.Location
---@field label string

--- The handle by which a part of a matrix is opened and closed.
---@class vorfeld.Fold
---@field key string
---@field folded boolean
---@field area vorfeld.Area

--- Where a value of a matrix was written. Outer values come before those inside them.
---@class vorfeld.Source
---@field path string
---@field location lsp.Location
---@field area vorfeld.Area
---@field sites? vorfeld.Site[] All that has made the value what it is, the decisive place first.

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
---@field folds? vorfeld.Fold[]
---@field domain? string
---@field derivation? string These three come only from a TDL grammar.
---@field mrs? string
---@field dependencies? string

---@class vorfeld.Node
---@field id integer
---@field parent? integer
---@field label string
---@field words string
---@field name? string Of its rule or entry, in TDL.
---@field location? lsp.Location

---@class vorfeld.Cause
---@field kind string
---@field message string
---@field sites vorfeld.Site[]

---@class vorfeld.Generation
---@field sentences string[]
---@field complete boolean
---@field message? string
---@field missing? string[]
---@field surplus? string[]
