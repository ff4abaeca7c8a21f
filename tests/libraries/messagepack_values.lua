-- MessagePack: every width of number and string, containers, streams and errors.
local mp = require("MessagePack")

local function hex(bytes)
  return (bytes:sub(1, 12):gsub(".", function(c) return ("%02x"):format(c:byte()) end))
end

for _, value in ipairs({ 0, 127, 128, 65536, 1 << 40, -1, -33, -40000, math.mininteger, 0.1, -math.huge, true }) do
  print(hex(mp.pack(value)), mp.unpack(mp.pack(value)))
end
for _, length in ipairs({ 0, 31, 32, 300, 70000 }) do
  local text = ("x"):rep(length)
  print(hex(mp.pack(text)), mp.unpack(mp.pack(text)) == text)
end

local copy = mp.unpack(mp.pack({ list = { 1, { 2, "three" } }, [1.5] = false, sparse = { [10] = 1 } }))
print(copy.list[2][2], copy[1.5], copy.sparse[10], hex(mp.pack({ key = { 1, 2 } })))
for position, value in mp.unpacker(mp.pack(1) .. mp.pack("two") .. mp.pack(3.5)) do
  print(position, value)
end
print(pcall(mp.pack, print))
print(pcall(mp.unpack, "\xcd\x01"))
