-- Every operator metamethod: which operand supplies it, and what it receives.
local function name(v) return type(v) == "table" and v.name or tostring(v) end
local meta = {}
for event in ("add sub mul div mod pow idiv band bor bxor shl shr concat unm bnot len"):gmatch("%a+") do
  meta["__" .. event] = function(x, y) return event .. "(" .. name(x) .. "," .. name(y) .. ")", "dropped" end
end
local a = setmetatable({name = "a"}, meta)
print(a + 1, 1 + a, a - 2, 2.5 - a, a * a, "3" * a, a / 0, a % 0, 2 ^ a, a // 0)
print(a & 1, 1.5 | a, a ~ "x", a << 1, 1 << a, a >> 2, a << -3)
print(-a, ~a, #a)
print(a .. "x", 1 .. a, "x" .. "y" .. a .. "z" .. 1, a .. a .. a)

local b = setmetatable({name = "b"}, {__add = function() return "b's add" end, __sub = function() end})
print(a + b, b + a, b * a, b - a)

-- A handler may be anything that can be called, and is fetched raw.
local callable = setmetatable({name = "callable"}, {__call = function(f, x, y) return name(f) .. name(x) .. name(y) end})
print(setmetatable({name = "c"}, {__mul = callable}) * 2)
print(pcall(function() return setmetatable({}, setmetatable({}, {__index = meta})) + 1 end))
print(pcall(function() return setmetatable({}, {__add = 5}) + 1 end))

-- Strings do arithmetic through their own metatable.
print("10" + 5, "3" * "4", "0x10" - 1, "1e1" // 3, -"2", "7" % 4.0, "2" ^ 2)
print(pcall(function() return "a" + 1 end))
print(pcall(function() return "1.5" | 1 end))
