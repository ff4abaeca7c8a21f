-- An operator fails in a metamethod, called by a comparator, called by the library.
local meta = {}
function meta.__lt(a, b)
  return a.size + 1 < b.size + 1
end

local items = { setmetatable({ size = 1 }, meta), setmetatable({}, meta) }
io.write("output without a newline is not lost")
table.sort(items, function(a, b)
  return a < b
end)
