-- Types, truth, and values as text.
--
-- Null is nil and every number is a float. A function takes `owner` as its first parameter.
-- A class, buffer, pointer or cdata is a Lua table whose shadow (see metatables.lua) names its kind.

---@param message string
---@param level? integer 2 to blame the caller of the script's innermost function, and so on
function fail(message, level)
  error(positioned(message, level), 0)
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
