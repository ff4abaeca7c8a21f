-- UTF-16. A UTF-16 string is an object, and there is one for each text, so that
-- `===` and keys work on contents.

Wide = setmetatable({}, { __mode = "v" })

---What is not UTF-8 becomes U+FFFD.
---@param character string
---@return integer? code nothing for an empty string
function code_of(character)
  if character == "" then return nil end
  return utf8.len(character) == 1 and utf8.codepoint(character) or 0xfffd
end

---Surrogate pairs among the codes are joined.
function utf8_text(codes)
  local pieces, i = {}, 1
  while codes[i] do
    local code, following = codes[i], codes[i + 1] or 0
    if code >= 0xd800 and code < 0xdc00 and following >= 0xdc00 and following < 0xe000 then
      code, i = 0x10000 + (code - 0xd800) * 1024 + following - 0xdc00, i + 1
    end
    pieces[#pieces + 1], i = utf8.char(code), i + 1
  end
  return table.concat(pieces)
end

function utf16_units(text)
  local units = {}
  for _, character in ipairs(characters(text)) do
    local code = code_of(character)
    if code >= 0x10000 then units[#units + 1], code = 0xd800 + (code - 0x10000) // 1024, 0xdc00 + code % 1024 end
    units[#units + 1] = code
  end
  return units
end

function utf16_encoded(text, is_big_endian)
  local pieces = {}
  for i, unit in ipairs(utf16_units(text)) do
    pieces[i] = is_big_endian and string.char(unit // 256, unit % 256) or string.char(unit % 256, unit // 256)
  end
  return table.concat(pieces)
end

function utf16_decoded(bytes, is_big_endian)
  local units = {}
  for i = 1, #bytes // 2 do
    local first, second = string.byte(bytes, 2 * i - 1, 2 * i)
    units[i] = is_big_endian and first * 256 + second or second * 256 + first
  end
  return utf8_text(units)
end

function wide_character(shadow, at)
  return at >= 1 and at * 2 <= shadow.size and wide_string(string.sub(shadow.text, at * 2 - 1, at * 2)) or nil
end

function read_wide(shadow, key)
  if not is_number(key) then fail("cannot read member " .. key_text(key) .. " of string") end
  local low, high = string.byte(shadow.text, truncated(key) * 2 - 1, truncated(key) * 2)
  return key >= 1 and high and high * 256.0 + low or 0.0
end

function wide_contents(shadow) return shadow.text end
function wide_text(shadow) return utf16_decoded(shadow.text) end

function wide_string(bytes)
  if bytes == "" then return "" end
  local wide = Wide[bytes] or new_opaque({
    kind = "string", text = bytes, size = #bytes + 0.0, read = read_wide, character = wide_character,
    contents = wide_contents, show = wide_text,
  })
  Wide[bytes] = wide
  return wide
end

function Wide_join(a, b)
  return wide_string(bytes_of(a) .. bytes_of(b))
end

function String.isUtf16(_, text) return is_wide(text) end
function String.isUnicode(_, text) return is_wide(text) end
function String.fromUtf16If(_, text) return is_wide(text) and value_text(text) or text end

function String.concatUtf16(_, ...)
  local pieces = table.pack(without_trailing_nulls(...))
  for i = 1, pieces.n do pieces[i] = bytes_of(encoded(decoded(pieces[i]), 1200)) end
  return wide_string(table.concat(pieces))
end

function String.sliceUtf16(_, text, first, last)
  local bytes = text_argument(text, 1)
  local count = #bytes // 2
  first, last = position_argument(first, 2, 1, count), position_argument(last, 3, -1, count)
  return wide_string(string.sub(bytes, math.max(first, 1) * 2 - 1, math.max(math.min(last, count), 0) * 2))
end

function String.isUtf8(_, text)
  if length(text) > 0 and not is_wide(text) then return utf8.len(text_argument(text, 1)) ~= nil end
end

function without_mark(value)
  local bytes = text_argument(value, 1)
  local head = string.sub(bytes, 1, 2)
  if head == "\255\254" or head == "\254\255" then return utf16_decoded(string.sub(bytes, 3), head == "\254\255") end
  return string.sub(bytes, 1, 3) == "\239\187\191" and string.sub(bytes, 4) or value
end

function String.removeBom(_, text)
  return text and without_mark(text)
end
