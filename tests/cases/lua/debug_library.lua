-- The part of the debug library that pure-Lua libraries use.
local debug = require "debug"
local locked = setmetatable({}, {__metatable = false, tag = "real"})
print(debug.getmetatable(locked).tag, debug.setmetatable(locked, nil) == locked, getmetatable(locked))
debug.setmetatable(0, {__index = math})
print((2.5):floor(), (-3):abs())
debug.setmetatable(0, nil)

local function where(level)
  local info = debug.getinfo(level, "Sl")
  return info.short_src, info.currentline, info.what
end
print(where(1))
print(where(2))
print(debug.getinfo(where, "S").linedefined, debug.getinfo(where, "S").source, debug.getinfo(print, "S").what)
print(debug.getinfo(100))

local first, second = 1, 2
local function get_first() return first end
local function get_both() return first, second end
print(debug.getupvalue(get_both, 2))
print(debug.setupvalue(get_first, 1, "changed"), first, get_both())
print(debug.upvalueid(get_first, 1) == debug.upvalueid(get_both, 1), debug.getupvalue(get_first, 2))
debug.upvaluejoin(get_first, 1, get_both, 2)
second = "joined"
print(get_first(), debug.gethook())

local function fail() error("failed") end
local _, trace = xpcall(function() fail() end, debug.traceback)
print(trace:match("^[^\n]*\n[^\n]*"))
for line in trace:gmatch("\n%s*debug_library.lua:(%d+):") do io.write(line, " ") end
print(debug.traceback(locked) == locked, debug.traceback():match("^[^\n]*"))
