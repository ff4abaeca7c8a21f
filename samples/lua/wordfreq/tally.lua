-- Counts how often each item is seen.

local Tally = {}
Tally.__index = Tally

function Tally.new()
  return setmetatable({ counts = {} }, Tally)
end

function Tally:add(item)
  self.counts[item] = (self.counts[item] or 0) + 1
end

-- Up to `limit` rows of { label, count }, the largest first.
function Tally:most_common(limit)
  local rows = {}
  for item, count in pairs(self.counts) do
    rows[#rows + 1] = { label = item, count = count }
  end
  table.sort(rows, function(a, b)
    if a.count ~= b.count then return a.count > b.count end
    return a.label < b.label
  end)
  return table.move(rows, 1, math.min(limit, #rows), 1, {})
end

return Tally
