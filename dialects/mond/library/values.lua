-- What every value has: a type, a truth, and conversions to numbers and text.

ValuePrototype = library_object({}, nil)

NumberPrototype = library_object({}, ValuePrototype)

---@return string
function type_name(value)
  if is_float(value) then return "number" end
  if is_string(value) then return "string" end
  if is_boolean(value) then return "bool" end
  if is_function(value) then return "function" end
  if value == nil then return "undefined" end
  if value == NULL then return "null" end
  return is_array(value) and "array" or "object"
end

--- What a metamethod returned, which must be of this type.
function checked_result(result, kind, hook_name)
  if type_name(result) ~= kind then fail(hook_name .. " must return a " .. kind) end
  return result
end

---@inline
function is_true(value)
  if is_boolean(value) then return value end
  if is_table(value) then
    if rawequal(value, NULL) then return false end
    if not TruthHook_ENABLED then return true end
    return is_true_by_hook(value)
  end
  if is_float(value) then return value == value end
  return value ~= nil
end

function is_true_by_hook(value)
  local hook = hook_of(value, "__bool")
  return not hook or checked_result(hook(value), "bool", "__bool")
end

---@return number
function number_of(value)
  if is_float(value) then return value end
  local hook = hook_of(value, "__number")
  if not hook then fail("Cannot cast " .. type_name(value) .. " to number, __number must be implemented") end
  return checked_result(hook(value), "number", "__number")
end

---@return string
function text_of(value)
  if is_string(value) then return value end
  if is_float(value) then return number_text(value) end
  if is_boolean(value) then return value and "true" or "false" end
  local hook = hook_of(value, "__string")
  if hook then return checked_result(hook(value), "string", "__string") end
  return type_name(value)
end

--- The shortest digits that read back, laid out as .NET does.
---@param number number
function number_text(number)
  if number // 1.0 == number and number ~= 0 and math.abs(number) < 1e14 then return math.floor(number) .. "" end
  if number ~= number then return "NaN" end
  if number < 0 or 1 / number < 0 then return "-" .. number_text(math.abs(number)) end
  if number == 0 then return "0" end
  if number == math.huge then return "Infinity" end
  local digits, exponent = shortest_digits(number)
  if exponent >= -4 and exponent < 17 then return positional_digits(digits, exponent) end
  return positional_digits(digits, 0) .. string.format("E%+03d", exponent)
end

function ValuePrototype.getType(...)
  return type_name((accept("Value.getType", "v", ...)))
end

---@inline
function call_get_type(value)
  if is_float(value) then return "number" end
  if is_string(value) then return "string" end
  if is_array(value) then return "array" end
  if has_layout(value) and rawequal(known_member(value, "getType"), ValuePrototype.getType) then return "object" end
  return invoke(value, "getType")
end

function ValuePrototype.toString(...)
  return (accept("Value.toString", "t", ...))
end

function call_to_string(value)
  if is_table(value) then return invoke(value, "toString") end
  return text_of(value)
end

function ValuePrototype.getPrototype(...)
  return prototype_of((accept("Value.getPrototype", "v", ...)))
end

function NumberPrototype.isNaN(...)
  local number = number_of((accept("Number.isNaN", "v", ...)))
  return number ~= number
end
