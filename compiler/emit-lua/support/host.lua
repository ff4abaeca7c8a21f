-- What differs between hosts, for the rest of the support code.

-- A sandbox may raise an error for a global that it lacks.
---@param name string
function host_global(name)
  local exists, value = pcall(function() return _G[name] end)
  if exists then return value end
end

unpack_list = table.unpack or host_global("unpack")

select_from = select

---@return table values with their count as `n`
function packed(...)
  return { n = select("#", ...), ... }
end

---@param name string
function metamethod(value, name)
  local metatable = getmetatable(value)
  if type(metatable) == "table" then return rawget(metatable, name) end
end

-- Lua 5.1 would take the constant for an ordinary zero.
NEGATIVE_ZERO = -1 / math.huge
