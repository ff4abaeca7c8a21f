-- A long string key is freed with its entry, and a walk can still go on from one that was removed.
local function kilobytes()
  collectgarbage()
  return collectgarbage("count")
end

local before = kilobytes()
local cache = setmetatable({}, { __mode = "kv" })
cache[("a"):rep(1 << 20)] = 25
cache[("b"):rep(1 << 20)] = {}
print((kilobytes() - before + 512) // 1024)
cache[("a"):rep(1 << 20)] = nil
print((kilobytes() - before + 512) // 1024)

local entries, seen = {}, 0
for index = 1, 20 do entries[("key"):rep(30) .. index] = index end
local key, value = next(entries)
while key do
  entries[key], seen = nil, seen + value
  collectgarbage()
  key, value = next(entries, key)
end
print(seen, next(entries))
