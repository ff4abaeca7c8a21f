-- The table library at its bounds, and through metamethods.
local function show(t) return table.concat(t, ",") end
local t = {1, 2, 3}
table.insert(t, 1, 0)
table.insert(t, 5, 4.5)
print(show(t), table.remove(t, 1), table.remove(t), table.remove(t, #t + 1), show(t), table.remove({}), table.remove({}, 0))
print(table.concat(t, "-", 2), table.concat(t, "-", 3, 2), table.concat({[0] = "z", "a"}, 1, 0, 1))
print(show(table.move({1, 2, 3}, 1, 3, 2)), show(table.move({1, 2, 3}, 2, 3, 1)), show(table.move(t, 1, 2, 2, {9})))
print(table.unpack(t, -1, 1))
print(table.unpack({[math.maxinteger] = "last"}, math.maxinteger, math.maxinteger))

local numbers = {}
for i = 1, 300 do numbers[i] = i * 7919 % 101 + (i % 2 == 0 and 0.5 or 0) end
table.sort(numbers)
print(numbers[1], numbers[150], numbers[300])
local words = {"pear", "Fig", "apple", "", "fig"}
table.sort(words, function(a, b) return a > b end)
print(show(words))

local store = {3, 1, 2}
local proxy = setmetatable({}, {__index = store, __newindex = store, __len = function() return #store end})
table.insert(proxy, 2, 5)
table.sort(proxy)
print(show(proxy), table.remove(proxy, 1), rawlen(proxy), table.unpack(proxy))

for _, attempt in ipairs {
  function() table.insert(t, 9, 1) end,
  function() table.insert(t) end,
  function() table.insert(t, 1, 2, 3) end,
  function() table.insert(nil, 1) end,
  function() table.remove(t, 9) end,
  function() table.concat({1, {}}) end,
  function() table.move({}, 1, math.maxinteger, 2) end,
  function() table.sort(numbers, function() return true end) end,
  function() table.sort({{}, {}}) end,
  function() table.insert(setmetatable({}, {__len = function() return "x" end}), 1) end,
  function() next(t, "absent") end,
} do
  print(pcall(attempt))
end
