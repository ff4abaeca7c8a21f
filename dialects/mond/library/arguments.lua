-- Checking the arguments of the library's functions.

--- Checks up to three arguments, and gives them converted. Each has a letter in `kinds`:
--- `v` any value, `s` a string, `t` any value as text, `n` a number, `i` a number as a 32-bit integer,
--- `a` an array, `o` an object. An object passes for a string or a number, through its metamethods.
---@param name string
---@param kinds string
function accept(name, kinds, ...)
  local count = #kinds
  if select("#", ...) ~= count then mismatch(name) end
  local first, second, third = ...
  if count > 0 then first = convert_argument(name, string.byte(kinds, 1), first) end
  if count > 1 then second = convert_argument(name, string.byte(kinds, 2), second) end
  if count > 2 then third = convert_argument(name, string.byte(kinds, 3), third) end
  return first, second, third
end

--- The same, where the arguments after the first `least` may be left out together.
---@param least integer
function accept_optional(name, kinds, least, ...)
  return accept(name, select("#", ...) == least and string.sub(kinds, 1, least) or kinds, ...)
end

function convert_argument(name, kind, value)
  local ANY, STRING, TEXT, INTEGER, ARRAY, OBJECT = 118, 115, 116, 105, 97, 111
  if kind == ANY then
    return value
  elseif kind == TEXT or kind == STRING and (is_string(value) or has_layout(value)) then
    return text_of(value)
  elseif kind == ARRAY then
    return is_array(value) and value or fail(name .. ": must be called on an array")
  elseif kind == OBJECT then
    return has_layout(value) and value or fail(name .. ": must be called on an object")
  elseif kind == STRING or not (is_float(value) or has_layout(value)) then
    mismatch(name)
  end
  if not is_float(value) then value = number_of(value) end
  return kind == INTEGER and int32(value) or value
end

function mismatch(name)
  fail(name .. ": argument types do not match any available functions")
end
