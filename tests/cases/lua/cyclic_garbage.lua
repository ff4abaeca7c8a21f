-- Loops that make cyclic garbage run in bounded memory without asking for a collection.
local LIMIT_KB = 32 * 1024
local last

local function peak_while(make, rounds)
  local peak = 0
  for i = 1, rounds do
    last = make(i)
    if i % 500 == 0 then peak = math.max(peak, collectgarbage("count")) end
  end
  return peak < LIMIT_KB
end

print("tables", peak_while(function(i)
  local a = {i}
  a.other = {a, name = i}
  return a
end, 600000))
print("closures", peak_while(function(i)
  local function again() return again, i end
  return again
end, 1000000))
print("metatables", peak_while(function()
  local class = {}
  class.__index = class
  return setmetatable(class, class)
end, 400000))
print("strings", peak_while(function(i)
  local t = {("x"):rep(2000) .. i}
  t[t] = t
  return t
end, 50000))
print("distinct keys", peak_while(function(i) return {["key" .. i] = last and i} end, 500000))

last = ("x"):rep(8 << 20)
print(collectgarbage("count") > 8192)
last = nil
collectgarbage()
print(collectgarbage("count") < 4096, math.type(collectgarbage("count")))
