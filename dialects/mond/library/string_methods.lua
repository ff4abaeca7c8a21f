-- The methods of strings.

StringPrototype = library_object({}, ValuePrototype)

function StringPrototype.length(...)
  return count_code_points((accept("String.length", "t", ...))) + 0.0
end

function StringPrototype.charAt(...)
  local text, index = accept("String.charAt", "ti", ...)
  if not unit_at(text, index) then fail("String.charAt: index out of bounds") end
  return code_points_between(text, index, index + 1)
end

function StringPrototype.charCodeAt(...)
  return (unit_at(accept("String.charCodeAt", "ti", ...)) or fail("String.charCodeAt: index out of bounds")) + 0.0
end

---@inline
function call_char_at(text, index)
  if is_float(index) and is_ascii_offset(text, index) then
    local at = math.floor(index) + 1
    return string.sub(text, at, at)
  end
  return invoke(text, "charAt", index)
end

---@inline
function call_char_code_at(text, index)
  if is_float(index) and is_ascii_offset(text, index) then return string.byte(text, math.floor(index) + 1) + 0.0 end
  return invoke(text, "charCodeAt", index)
end

function StringPrototype.contains(...)
  local text, part = accept("String.contains", "ts", ...)
  return string.find(text, part, 1, true) ~= nil
end

function StringPrototype.startsWith(...)
  local text, part = accept("String.startsWith", "ts", ...)
  return string.sub(text, 1, #part) == part
end

function StringPrototype.endsWith(...)
  local text, part = accept("String.endsWith", "ts", ...)
  return part == "" or string.sub(text, -#part) == part
end

function StringPrototype.indexOf(...)
  local text, part = accept("String.indexOf", "ts", ...)
  return index_of_byte(text, (string.find(text, part, 1, true)))
end

function StringPrototype.lastIndexOf(...)
  local text, part = accept("String.lastIndexOf", "ts", ...)
  local from_end = string.find(string.reverse(text), string.reverse(part), 1, true)
  return index_of_byte(text, from_end and #text - #part - from_end + 2)
end

function StringPrototype.insert(...)
  local text, index, part = accept("String.insert", "tis", ...)
  local count = count_code_points(text)
  if index < 0 or index > count then fail("String.insert: index out of bounds") end
  return code_points_between(text, 0, index) .. part .. code_points_between(text, index, count)
end

function split(text, separator)
  local parts, from = array_of(), 1
  local at = separator ~= "" and string.find(text, separator, 1, true)
  while at do
    push(parts, string.sub(text, from, at - 1))
    from = at + #separator
    at = string.find(text, separator, from, true)
  end
  push(parts, string.sub(text, from))
  return parts
end

function StringPrototype.split(...)
  return split(accept("String.split", "ts", ...))
end

function StringPrototype.replace(...)
  local text, old, new = accept("String.replace", "tss", ...)
  local parts = split(text, old)
  return table.concat(parts, new, 0, parts["\255#"] - 1)
end

function StringPrototype.substring(...)
  local text, first, length = accept_optional("String.substring", "tii", 2, ...)
  local count = count_code_points(text)
  if first < 0 or first >= count then return "" end
  if length and length < 0 then fail("String.substring: length must not be negative") end
  return code_points_between(text, first, length and math.min(first + length, count) or count)
end

--- .NET maps one character to one, and leaves the Turkish forms of I alone.
---@param convert fun(text: string): string
function change_case(text, convert)
  if not string.find(text, "[\128-\255]") then return convert(text) end
  local function convert_one(character)
    local original = to_utf8(character)
    local converted = convert(original)
    if converted == original or utf8.len(converted) ~= 1 or character == "\u{131}" then return character end
    return from_utf8(converted)
  end
  text = string.gsub(text, "\237[\160-\175].\237[\176-\191].", convert_one)
  return (string.gsub(text, "[^\128-\191][\128-\191]*", convert_one))
end

function StringPrototype.toUpper(...)
  return change_case(accept("String.toUpper", "t", ...), host.upper)
end

function StringPrototype.toLower(...)
  return change_case(accept("String.toLower", "t", ...), host.lower)
end

function StringPrototype.trim(...)
  return trim((accept("String.trim", "t", ...)))
end

--- Characters below U+0300 are in normal form whatever their neighbours.
function StringPrototype.normalize(...)
  local text = accept("String.normalize", "t", ...)
  if string.find(text, "[\204-\255]") then fail("String.normalize: text from U+0300 up needs .NET's tables") end
  return text
end

function StringPrototype.getEnumerator(...)
  local text, at = accept("String.getEnumerator", "t", ...), 1
  return new_enumerator(function()
    local first = string.byte(text, at)
    if not first then return false end
    local from = at
    at = at + (first < 0x80 and 1 or first < 0xe0 and 2 or 3)
    return true, string.sub(text, from, at - 1)
  end)
end
