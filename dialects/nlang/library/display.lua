-- The display form of values.

--- JavaScript's `String(number)`.
---@param number number
---@return string
function number_text(number)
  -- Beyond this a host without integers would write an exponent.
  if number // 1.0 == number and math.abs(number) < 1e14 then return number == 0 and "0" or math.floor(number) .. "" end
  if number ~= number then return "NaN" end
  if number < 0 then return "-" .. number_text(-number) end
  if number == math.huge then return "Infinity" end
  local digits, exponent = shortest_digits(number)
  if exponent >= -6 and exponent < 21 then return positional_digits(digits, exponent) end
  return positional_digits(digits, 0) .. string.format("e%+d", exponent)
end

JSON_ESCAPES = {
  ['"'] = '\\"', ["\\"] = "\\\\", ["\b"] = "\\b", ["\f"] = "\\f", ["\n"] = "\\n", ["\r"] = "\\r", ["\t"] = "\\t",
}

function json_escape(character)
  return JSON_ESCAPES[character] or character ~= "\127" and string.format("\\u%04x", string.byte(character))
end

function quoted(text)
  return '"' .. string.gsub(text, '[%c"\\]', json_escape) .. '"'
end

function is_identifier(text)
  if not string.find(text, "^[A-Za-z_\128-\255][0-9A-Za-z_\128-\255]*$") then return false end
  for at, code in utf8.codes(text) do
    if code > 127 and not (host.has_property(code, "alphabetic") or at > 1 and host.has_property(code, "numeric")) then
      return false
    end
  end
  return true
end

--- The display form, without styles.
function display(value)
  if is_string(value) then return value end
  if is_number(value) then return number_text(value) end
  value = unstyled(value)
  return is_string(value) and value or display_inside(value, {})
end

--- The display form, with its styles: what interpolation and `+` join.
---@inline
function text_of(value)
  if is_string(value) then return value end
  if is_float(value) then return (number_text(value)) end
  return other_text_of(value)
end

function other_text_of(value)
  return kind_of(value) == "string" and value or display(value)
end

--- How a value shows as a member of a container.
---@param open table<table, boolean> the containers that are being shown
function display_inside(value, open)
  local kind = kind_of(value)
  if kind == "string" then return quoted(unstyled(value)) end
  if kind == "number" then return number_text(value) end
  if kind == "null" then return kind end
  if kind == "boolean" then return tostring(value) end
  if kind == "actor" then return value.name end
  if foreign_in(value) then return Foreign_text(foreign_in(value)) end
  if kind == "function" or kind == "promise" then return "<" .. kind .. ">" end
  if open[value] then return "..." end
  open[value] = true
  local keys, parts = kind == "object" and keys_of(value), {}
  for i = 1, (keys or value)[0] do
    local key = keys and keys[i]
    local label = key and (is_identifier(key) and key or quoted(key)) .. ": " or ""
    parts[i] = label .. display_inside(value[key or i], open)
  end
  open[value] = nil
  local members = table.concat(parts, ", ")
  if keys then return "{" .. members .. "}" end
  if kind == "array" then return "[" .. members .. "]" end
  return "(" .. members .. (#parts == 1 and ",)" or ")")
end

function join_displays(sequence, separator)
  local parts = {}
  for i = 1, sequence[0] do parts[i] = display(sequence[i]) end
  return table.concat(parts, separator)
end
