-- Runs an emitted file with no `io`, `os`, `require`, `load` or `debug`, and prints its value. It
-- is an error to read any other global that is missing, to set one, or to change a library.

local print, chunk = print, assert(loadfile(arg[1]))
for name in ("io os require package load loadstring loadfile dofile debug setfenv getfenv"):gmatch("%S+") do
  _G[name] = nil
end

local function inventory()
  local lines = {}
  for _, library in ipairs({ _G, string, table, math, coroutine, getmetatable("") }) do
    for name, value in pairs(library) do lines[#lines + 1] = name .. " " .. tostring(value) end
  end
  table.sort(lines)
  return table.concat(lines, "\n")
end

local before = inventory()
setmetatable(_G, { __index = function(_, name) error("the host has no " .. name, 2) end })
local succeeded, value = pcall(chunk)
setmetatable(_G, nil)
if not succeeded then error(value, 0) end
assert(inventory() == before, "the guest changed its host")
print(value)
