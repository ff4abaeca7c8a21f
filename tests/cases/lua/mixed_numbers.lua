-- Integers and floats compare exactly, convert only when nothing is lost, and print differently.
local min, max, nan = math.mininteger, math.maxinteger, 0 / 0
for _, i in ipairs {max, max - 1, min, (1 << 53) + 1, 0} do
  local row = {}
  for _, f in ipairs {2^63, -2^63, 2^53, -0.0, 0.5, math.huge, nan} do
    row[#row + 1] = (i < f and "<" or "") .. (i <= f and "l" or "") .. (i == f and "=" or "")
      .. (i >= f and "g" or "") .. (i > f and ">" or "") .. ";"
  end
  print(i, table.concat(row))
end
print(1e15, 1e14, 123456789012345678, 0.1, 1 / 3, -0.0, 1e100, 5e-324, 2^53, 100 // 1e0, 1e308 * 10, 3 .. 4.0)
print(9223372036854775807, 9223372036854775808, 0xffffffffffffffff, 0x1ffffffffffffffff, 0x.8p1, 0xAp-2, 3e0, .5, 5.)
for _, text in ipairs {"10", " 0x1F ", "1e2", "5.", "-.5", "0x1p4", "9223372036854775808", "-9223372036854775808",
  "", "1 2", "1e", "0x", "inf", "nan", "1\0", "- 1", "\t+7\n"} do
  io.write(tostring(tonumber(text)), " ")
end
print()
print(tonumber("ff", 16), tonumber("-101", 2), tonumber("Zz", 36), tonumber("8", 8), tonumber("1.0", 10), tonumber({}))
print(math.tointeger(3.0), math.tointeger(3.5), math.tointeger(2^63), math.tointeger(-2^63), math.type(1), math.type("1"))

local t = {[1.0] = "one", [2^53] = "big", [-0.0] = "zero", [1.5] = "half"}
print(t[1], t[1 << 53], t[0], t[1.5], t["1"], t[nan], #t, math.type((next {[4.0] = true})))
print(pcall(function() t[nan] = 1 end))
print(pcall(function() t[nil] = 1 end))
