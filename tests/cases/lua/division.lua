-- Floor division, modulo and shifts for every combination of signs, with constants and variables.
local function show(...)
  local values = {...}
  for i, v in ipairs(values) do values[i] = v ~= v and "nan" or tostring(v) end
  print(table.concat(values, " "))
end
local min, max, inf = math.mininteger, math.maxinteger, math.huge
for _, x in ipairs {7, -7, 0, min, max, 7.5, -7.5, -0.0, inf} do
  show(x // 2, x % 2, x // -2, x % -2, x // 3, x % 3, x // -1, x % -1, x // 0.0, x % 0.0, x / 0, x % 1.0)
  for _, y in ipairs {4, -4, min, 2.5, -2.5, inf, -inf} do io.write(y, ": ") show(x // y, x % y, math.fmod(x, y)) end
end
for _, n in ipairs {0, 1, 63, 64, -1, -63, -64, min, max, 2.0} do
  show(1 << n, -1 << n, -1 >> n, min >> n)
end
print(select(2, pcall(function(x) return 1 // x end, 0)):match("attempt.*"))
print(select(2, pcall(function(x) return 1 % x end, 0)):match("attempt.*"))
print(pcall(function() return math.fmod(1, 0) end))
print(pcall(function(x) return x & 1 end, 2^63))
show(2^2, 2^-1, (-8)^(1 / 3), 0^0, -2^2, 2^3^2, 7 // 2.0, 6 / 2, 0 * -1, 0.0 * -1, -(0.0), 0 - 0.0)
