-- _ENV as a local, a parameter and an upvalue, and a guarded global table.
local print, pcall, globals = print, pcall, _G
print(_G == _ENV, _G._G == _G, _VERSION)
shared = "global"
do
  local _ENV = setmetatable({}, {__index = globals})
  shared = "sandboxed"
  function defined() return shared end
  print(defined(), globals.shared, globals.defined)
end

local function evaluate(_ENV) return a + b end
print(evaluate {a = 1, b = 2}, pcall(evaluate, {a = 1}))
print(pcall(evaluate))

setmetatable(_G, {
  __index = function(_, name) error("undeclared " .. name, 2) end,
  __newindex = function(t, name, value) print("new", name) rawset(t, name, value) end,
})
print(pcall(function() return unknown end))
fresh = 1
fresh = 2
fresh = nil
fresh = 3
setmetatable(_G, nil)

local function read() return shared end
_ENV = {shared = "swapped"}
print(read(), string)
