-- __eq, __lt and __le: when they run, in which order the operands come, and results as booleans.
local log = {}
local function logged(event, result)
  return function(x, y)
    log[#log + 1] = event .. "(" .. (type(x) == "table" and x[1] or x) .. "," .. (type(y) == "table" and y[1] or y) .. ")"
    return result
  end
end
local function report(...)
  print(table.concat(log, " "), ...)
  log = {}
end
local meta = {__eq = logged("eq", 0), __lt = logged("lt", "yes"), __le = logged("le", nil)}
local a, b, plain = setmetatable({"a"}, meta), setmetatable({"b"}, meta), {"plain"}
report(a == a, a ~= a, a == 1, "a" == a, rawequal(a, b))
report(a == b, a ~= b, a == plain, plain == a)
report(a < b, a > b, a <= b, a >= b)
report(a < 1, 1 < a, a > 2.5, "s" >= a, not (a < b), not (a <= b))
report(({[a] = 1})[b], #{a, b})

local by_size = {__lt = function(x, y) return x.size < y.size end}
local items = {}
for i, size in ipairs {3, 1, 2} do items[i] = setmetatable({size = size}, by_size) end
table.sort(items)
print(items[1].size, items[2].size, items[3].size)
print(pcall(function() return plain < plain end))
print(pcall(function() return 1 <= "2" end))
print(pcall(function() return nil > 0 end))
print("a" < "b", "a" < "B", "" < "a", "a\0b" < "a\0c", "10" < "9", "\200" > "z")
