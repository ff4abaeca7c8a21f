-- A plugin module: require("width").widest(0) finds the longest line of the current buffer.
--   koinec emit width.lua --to lua --lua-version jit -o lua/width.lua

local width = {}

---@param buffer integer
---@return integer row, integer characters
function width.widest(buffer)
  local best_row, best = 0, -1
  for row, line in ipairs(vim.api.nvim_buf_get_lines(buffer, 0, -1, true)) do
    local characters = utf8.len(line)
    if characters > best then best_row, best = row, characters end
  end
  return best_row, best
end

return width
