-- Values of the host that cross into a script as they are.

--- How a value of the host should cross. A marked table is what its keys alone would not tell.
---@return "plain"|"list"|"record"|"function"|"foreign"|"character" shape
---@return integer? length of a list, or the code of a character
function host_shape(value)
  if is_function(value) then return "function" end
  if value == nil or is_boolean(value) or is_number(value) or is_string(value) then return "plain" end
  if not is_table(value) or getmetatable(value) ~= nil then return "foreign" end
  if is_marked(value) then
    if value.n then return "list", value.n end
    return value.character and "character" or "record", value.character
  end
  local count, last, has_function = 0, 0, false
  for key, member in next, value do
    count = count + 1
    has_function = has_function or is_function(member)
    last = last and is_number(key) and key >= 1 and key % 1 == 0 and math.max(last, key)
  end
  -- A list may have a few holes.
  if last and last <= 2 * count then return "list", last end
  return has_function and "foreign" or "record"
end

--- Finishes a list for the host. If it holds a nil, it gets its length as `table.pack` gives it.
---@param items table
---@param count number
function host_list(items, count)
  for index = 1, count do
    if items[index] == nil then
      items.n = math.tointeger(count)
      mark(items)
      break
    end
  end
  return items
end

--- Finishes a record for the host, so that an empty one is not taken for a list.
---@param fields table
function host_record(fields)
  if next(fields) == nil then mark(fields) end
  return fields
end

---@param convert function
function convert_all(convert, ...)
  local count, first, second = select("#", ...), ...
  if count == 1 then return (convert(first)) end
  if count == 2 then return convert(first), (convert(second)) end
  local values = { ... }
  for index = 1, count do values[index] = convert(values[index]) end
  return table.unpack(values, 1, count)
end

function from_host_all(...)
  return convert_all(from_host, ...)
end

function to_host_all(...)
  return convert_all(to_host, ...)
end

Foreign = { name = "foreign" }

--- The same value always gets the same wrapper, so that identity holds.
Foreign_WRAPPERS = setmetatable({}, { __mode = "v" })

Foreign_metatable = Foreign

function new_foreign(value)
  local wrapper = Foreign_WRAPPERS[value]
  if not wrapper then
    wrapper = setmetatable({ value = value }, Foreign)
    Foreign_WRAPPERS[value] = wrapper
  end
  return wrapper
end

---@return boolean
function is_foreign(value)
  return Foreign_metatable ~= nil and getmetatable(value) == Foreign_metatable
end

--- Runs code of the host. Its error gets the script's position.
---@param callee function|table
function call_host(callee, ...)
  local succeeded, result = pcall(callee, ...)
  if succeeded then return from_host(result) end
  if is_table(result) and is_string(result.err) then result = result.err end
  local problem, position = tostring(result), positioned("")
  error(string.sub(problem, 1, #position) == position and problem or position .. problem, 0)
end

function Foreign_index(object, key)
  return object[key]
end

function Foreign_get(foreign, key)
  return call_host(Foreign_index, foreign.value, to_host(key))
end

function Foreign_set(foreign, key, value)
  call_host(function(object, name, member) object[name] = member end, foreign.value, to_host(key), to_host(value))
end

function Foreign_call(foreign, ...)
  return call_host(foreign.value, to_host_all(...))
end

--- A method takes its object if that is userdata or inherits it. A module's function does not.
---@param name string
function Foreign_method(foreign, name, ...)
  return call_host(function(object, ...)
    local method, metatable = object[name], getmetatable(object)
    if method == nil then error("the host's value has no method '" .. name .. "'", 0) end
    local inherits = is_table(metatable) and is_table(metatable.__index) and metatable.__index[name] == method
    if inherits or not is_table(object) then return method(object, ...) end
    return method(...)
  end, foreign.value, to_host_all(...))
end

Foreign_OPERATORS = {
  ["+"] = function(a, b) return a + b end,
  ["-"] = function(a, b) return a - b end,
  ["*"] = function(a, b) return a * b end,
  ["/"] = function(a, b) return a / b end,
  ["%"] = function(a, b) return a % b end,
  ["**"] = function(a, b) return a ^ b end,
  ["=="] = function(a, b) return a == b end,
  ["!="] = function(a, b) return a ~= b end,
  ["<"] = function(a, b) return a < b end,
  ["<="] = function(a, b) return a <= b end,
  [">"] = function(a, b) return a > b end,
  [">="] = function(a, b) return a >= b end,
  negate = function(a) return -a end,
  length = function(a) return #a end,
}

---@param operator string
function Foreign_operate(operator, a, b)
  local operation = Foreign_OPERATORS[operator]
  if not operation then error(positioned("the host's value has no operator " .. operator), 0) end
  return call_host(operation, to_host(a), to_host(b))
end

---@return string
function Foreign_text(foreign)
  return tostring(foreign.value)
end

---@return string
function Foreign_type(foreign)
  local metatable = getmetatable(foreign.value)
  return is_table(metatable) and is_string(metatable.__name) and metatable.__name or type(foreign.value)
end
