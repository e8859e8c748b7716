-- nvim --clean --headless -l editors/nvim/tests/run.lua [PART OF A TEST'S NAME]
-- Each test drives a Neovim of its own through its keyboard, with the real server on the PATH.
local folder = vim.fs.dirname(vim.fs.abspath(debug.getinfo(1, "S").source:sub(2)))
package.path = folder .. "/?.lua;" .. package.path

local Editor = require("editor")

local passed, failed = 0, 0
for _, file in ipairs(vim.fn.glob(folder .. "/*_test.lua", true, true)) do
  for name, test in vim.spairs(dofile(file)) do
    if name:find(arg[1] or "", 1, true) then
      local ok, problem = xpcall(test, debug.traceback)
      Editor.close_all()
      io.write(ok and "ok    " or "FAIL  ", name, "\n", ok and "" or problem .. "\n")
      passed, failed = passed + (ok and 1 or 0), failed + (ok and 0 or 1)
    end
  end
end
io.write(("nvim: %d passed, %d failed\n"):format(passed, failed))
os.exit((failed == 0 and passed > 0) and 0 or 1)
