-- `serialize`, which shows a value much as a script would write it.

ESCAPES = {
  ["\\"] = "\\\\", ['"'] = '\\"', ["\b"] = "\\b", ["\f"] = "\\f", ["\n"] = "\\n", ["\r"] = "\\r", ["\t"] = "\\t",
}

function quoted(text)
  return '"' .. string.gsub(text, '[\\"\b\f\n\r\t]', ESCAPES) .. '"'
end

--- Adds the value's text to `parts`.
---@param indent string of the line on which the value starts
---@return boolean is_complete false if the value lies too deep, which ends the list that it is in
function serialize_into(parts, value, depth, indent)
  if depth >= 32 then
    parts[#parts + 1] = "< max depth reached >"
    return false
  end
  local hook = hook_of(value, "__serialize")
  if hook then return serialize_into(parts, hook(value), depth + 1, indent) end
  if not has_layout(value) and not is_array(value) then
    parts[#parts + 1] = is_string(value) and quoted(value) or text_of(value)
    return true
  end

  local inner, keys, count = indent .. "  ", nil, value["\255#"]
  if not count then keys, count = keys_of(value) end
  parts[#parts + 1] = (keys and "{\n" or "[\n") .. inner
  for place = 1, count do
    if place > 1 then parts[#parts + 1] = ",\n" .. inner end
    local item = value[place - 1]
    if keys then
      if not serialize_into(parts, keys[place], depth + 1, inner) then break end
      parts[#parts + 1], item = ": ", own_member(value, keys[place])
    end
    if not serialize_into(parts, item, depth + 1, inner) then break end
  end
  parts[#parts + 1] = "\n" .. indent .. (keys and "}" or "]")
  return true
end

function ValuePrototype.serialize(...)
  local parts = {}
  serialize_into(parts, accept("Value.serialize", "v", ...), 0, "")
  return table.concat(parts)
end
