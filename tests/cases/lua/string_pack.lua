-- string.pack, unpack and packsize: sizes, byte order, alignment and overflow.
local function hex(bytes) return (bytes:gsub(".", function(c) return ("%02x"):format(c:byte()) end)) end
for _, case in ipairs {
  {"bB", -1, 255}, {"<hH", -2, 513}, {">i3I3", -2, 0x010203}, {"<jJ", math.mininteger, -1}, {">i16", -3}, {"=lT", 1, 2},
  {">f", 1.5}, {"<d", -0.1}, {">n", math.huge}, {"z", "abc"}, {"s1 >s2", "ab", ""}, {"c4", "abcd"},
  {"<!4 b i4 b Xi4", 1, 2, 3}, {"<!8 b x d", 1, 2}, {"<!2 b i8", 1, 2},
} do
  local packed = string.pack(table.unpack(case))
  print(case[1], hex(packed), string.unpack(case[1], packed))
end
print(string.packsize("i4 i8"), string.packsize("!i4 i8"), string.packsize("c10 x"), hex(string.pack("c3", "a")))
print(string.unpack("B", "abc", -1))
for _, attempt in ipairs {
  function() string.pack("b", 128) end,
  function() string.pack("I2", -1) end,
  function() string.pack("i17", 1) end,
  function() string.pack("c1", "ab") end,
  function() string.pack("z", "a\0") end,
  function() string.pack("y") end,
  function() string.pack("!4 i3", 1) end,
  function() string.packsize("s") end,
  function() string.unpack("i4", "abc") end,
  function() string.unpack("z", "abc") end,
  function() string.unpack("<i9", ("\1"):rep(9)) end,
  function() string.unpack("b", "a", 3) end,
} do
  print(pcall(attempt))
end
