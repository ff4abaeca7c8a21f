-- A library function rejects its argument in a hot loop, and a pending variable is closed.
local function total(values)
  local sum = 0
  for i = 1, #values do
    sum = sum + math.floor(values[i])
  end
  return sum
end

local _ <close> = setmetatable({}, { __close = function() print("closed") end })
print(total({ 1.5, 2.5 }))
print(total({ 1.5, {} }))
