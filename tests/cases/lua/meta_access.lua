-- __index, __newindex, __call, __tostring, __name, __metatable and __pairs.
local root = setmetatable({inherited = 1}, {__index = function(t, key) return t.inherited .. tostring(key), 2 end})
local leaf = setmetatable({own = false}, {__index = setmetatable({}, {__index = root})})
print(leaf.own, leaf.inherited, leaf.other, leaf[1], leaf[nil], rawget(leaf, "inherited"))
print(setmetatable({}, {__index = "text"}).len == string.len)

local sink = {}
local front = setmetatable({present = 1}, {__newindex = setmetatable({middle = 1}, {__newindex = sink})})
front.present, front.middle, front.fresh, front[1] = 2, 3, 4, 5
print(front.present, front.middle, sink.middle, sink.fresh, sink[1])
front.present = nil
front.present = 6
print(front.present, sink.present)

local loop = {}
setmetatable(loop, {__index = loop, __newindex = loop})
print(pcall(function() return loop.x end))
print(pcall(function() loop.x = 1 end))

local inner = setmetatable({}, {__call = function(...) return select("#", ...), select(-1, ...) end})
local outer = setmetatable({}, {__call = inner})
print(inner(1, nil, 3))
print(pcall(outer, "x"))
for i in setmetatable({}, {__call = function(_, _, i) return i < 2 and i + 1 or nil end}), nil, 0 do print(i) end

print(setmetatable({}, {__tostring = function() return "shown" end}))
print(pcall(tostring, setmetatable({}, {__tostring = function() return {} end})))
local named = setmetatable({}, {__name = "Point"})
print(tostring(named):match("^Point: 0x%x+$") ~= nil, pcall(function() return named + 1 end))
print(pcall(function() return ("x"):rep(named) end))

local locked = setmetatable({}, {__metatable = "locked"})
print(getmetatable(locked), pcall(setmetatable, locked, nil))
print(getmetatable("").__index == string, getmetatable(1), getmetatable(print))

for k, v in pairs(setmetatable({}, {__pairs = function() return next, {key = "value"}, nil end})) do print(k, v) end
for i, v in ipairs(setmetatable({}, {__index = function(_, i) return i < 3 and i * 10 or nil end})) do print(i, v) end
