-- Types, truth, and the checking of arguments.
--
-- Null is nil and every number is a float. A function takes `owner` as its first parameter.
-- A class, buffer, pointer or cdata is a Lua table whose shadow (see metatables.lua) names its kind.

function fail(message)
  error(positioned(message), 0)
end

---@inline
function is_true(value)
  if is_float(value) then return value ~= 0.0 end
  if value then return true end
  return false
end

---@inline
function type_of(value)
  if is_float(value) then return "number" end
  if is_string(value) then return "string" end
  if is_table(value) and not is_marked(value) then return "table" end
  return type_name(value)
end

function type_name(value)
  if value == nil then return "null" end
  if is_table(value) then
    local shadow = getmetatable(value)
    return shadow and shadow.kind or "table"
  end
  local name = type(value)
  return name == "thread" and "fiber" or name
end

function is_script_table(value)
  return is_table(value) and type_name(value) == "table"
end

function is_callable(value)
  return is_function(value) or type_name(value) == "class" or meta_field(value, "_call") ~= nil
end

---The bytes of a string, a UTF-16 string or a buffer.
---@return string?
function bytes_of(value)
  if is_string(value) then return value end
  local shadow = is_table(value) and getmetatable(value)
  if shadow and shadow.contents then return shadow.contents(shadow) end
end

function is_wide(value)
  return is_table(value) and type_name(value) == "string"
end

function bad_argument(place, wanted, value)
  fail("argument " .. place .. " must be " .. wanted .. ", not " .. type_name(value))
end

---@param place integer the argument's number, for the message
---@inline
function text_argument(value, place)
  if is_string(value) then return value end
  return converted_text(value, place)
end

function converted_text(value, place)
  if is_number(value) then return number_text(value) end
  return bytes_of(value) or bad_argument(place, "a string", value)
end

---@inline
function number_argument(value, place)
  if is_number(value) then return value end
  return converted_number(value, place)
end

function converted_number(value, place)
  return coerced_number(value) or bad_argument(place, "a number", value)
end

---Drops the fraction, and keeps the result where Lua's functions take it for an integer.
function truncated(number)
  if number >= 0 then return math.floor(number < 2 ^ 53 and number or 2 ^ 53) end
  if number < 0 then return -math.floor(number > -2 ^ 53 and -number or 2 ^ 53) end
  return 0
end

---@inline
function whole_argument(value, place, default)
  if value == nil and default then return default end
  local whole = is_number(value) and value < 2 ^ 53 and value > -2 ^ 53 and math.tointeger(value)
  if whole then return whole end
  return converted_whole(value, place)
end

function converted_whole(value, place)
  return truncated(number_argument(value, place))
end

---A position in a sequence, where -1 stands for the last.
function position_argument(value, place, default, count)
  local position = whole_argument(value, place, default)
  return position < 0 and count + position + 1 or position
end

---@inline
function table_argument(value, place)
  if is_table(value) and not is_marked(value) then return value end
  return checked_table(value, place)
end

function checked_table(value, place)
  local kind = type_name(value)
  return (kind == "table" or kind == "class") and value or bad_argument(place, "a table", value)
end

function callable_argument(value, place)
  return is_callable(value) and value or bad_argument(place, "a function", value)
end

function without_trailing_nulls(...)
  local values, count = { ... }, select("#", ...)
  while count > 0 and values[count] == nil do count = count - 1 end
  return table.unpack(values, 1, count)
end

---Lua keeps whole keys and counts as integers, which a script must never see.
---@inline
function script_value(value)
  if is_number(value) then return value + 0.0 end
  return value
end

function value_text(value, ...)
  if is_string(value) then return value end
  if is_number(value) then return number_text(value) end
  if value == nil then return "null" end
  if not is_table(value) then
    return type(value) == "thread" and "fiber" .. string.sub(tostring(value), 7) or tostring(value)
  end
  local convert = meta_field(value, "_tostring")
  if is_string(convert) then return convert end
  if convert ~= nil then return (convert(value, ...)) end
  local shadow = getmetatable(value)
  if shadow and shadow.show then return shadow.show(shadow) end
  return type_name(value) .. string.sub(tostring(value), 6)
end

---What a value looks like in output: always a Lua string.
function shown(value)
  if is_string(value) then return value end
  local text = value_text(value)
  return is_string(text) and text or value_text(text)
end
