-- Varargs and multiple results: holes, truncation, and long lists.
local function count(...) return select("#", ...) end
local function pass(...) return ... end
local function none() end
print(count(), count(nil), count(none()), count((none())), count(none(), none()), count(pass(1, nil, nil)))
print(pass(1, 2), pass(3, 4))
print(select(-2, "a", "b", "c"))
print(select(4, "a", "b", "c"))
print(pcall(function() return select(-4, "a", "b", "c") end))

local function split(a, b, ...)
  local c, d = ...
  return a, b, c, d, #{...}, (...), ...
end
print(split(1))
print(split(1, 2, 3, 4, 5))

local packed = table.pack(nil, 2, nil)
print(packed.n, table.unpack(packed, 0, packed.n))
local keyed = {pass(1, 2), key = pass(3, 4), pass(5, 6)}
print(#keyed, keyed.key, #{pass(1, 2), key = 0})

local function reverse(first, ...)
  if count(...) == 0 then return first end
  return (function(...) return ... end)(select(-1, ...), reverse(table.unpack({first, ...}, 1, count(...))))
end
print(reverse(1, 2, 3, 4))

local function grow(n, ...) if n == 0 then return ... end return grow(n - 1, n, ...) end
print(count(grow(300)), select(300, grow(300)), math.max(grow(300)), #string.char(grow(255)))
print(count(table.unpack({}, 1, 20000)), count(coroutine.wrap(pass)(table.unpack({}, 1, 5000))))
print(pcall(table.unpack, {}, 1, 1 << 40))
print(count(...), #arg)
