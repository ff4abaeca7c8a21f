-- Checking and converting the arguments of the library's functions.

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
