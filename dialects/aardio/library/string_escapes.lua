-- Hexadecimal, escapes and checksums.

---@param kept string? bytes to leave as they are, along with letters and digits
function hex_encoded(text, prefix, kept)
  local set = byte_set(kept or "")
  return (string.gsub(text, ".", function(character)
    local byte = string.byte(character)
    if kept == "\128" then
      if byte < 128 then return nil end
    elseif kept and (set[byte] or digit_value(byte) < 36) then
      return nil
    end
    return prefix .. string.format("%02X", byte)
  end))
end

function String.hex(_, text, prefix, kept)
  prefix = prefix == nil and "\\x" or text_argument(prefix, 2)
  return hex_encoded(text_argument(text, 1), prefix, kept and text_argument(kept, 3))
end

function byte_of_digits(digits)
  return string.char(tonumber(digits, 16))
end

function String.unhex(_, text, prefix)
  text, prefix = text_argument(text, 1), prefix == nil and "\\x" or text_argument(prefix, 2)
  if string.find(prefix, "^%s$") then text, prefix = string.gsub(text, "%s", ""), "" end
  if prefix == "" and (#text % 2 == 1 or string.find(text, "%X")) then return nil end
  return (string.gsub(text, string.gsub(prefix, "%p", "%%%0") .. "(%x%x)", byte_of_digits))
end

ESCAPES = {
  ["\\"] = "\\\\", ["\b"] = "\\b", ["\f"] = "\\f", ["\n"] = "\\n", ["\r"] = "\\r", ["\t"] = "\\t", ['"'] = '\\"',
}

function unicode_escapes(text)
  local pieces = {}
  for i, unit in ipairs(utf16_units(text)) do pieces[i] = string.format("\\u%04X", unit) end
  return table.concat(pieces)
end

---The inside of a literal in single quotes, or of a JSON string.
function escaped_text(text, is_json, is_ascii)
  local function hex_escapes(bytes) return hex_encoded(bytes, "\\x") end
  text = string.gsub(text, "[%c\\\"']", function(character)
    if ESCAPES[character] then return ESCAPES[character] end
    if is_json then return unicode_escapes(character) end
    return character == "'" and "\\'" or hex_escapes(character)
  end)
  if not (is_ascii or utf8.len(text) == nil) then return text end
  return (string.gsub(text, "[\128-\255]+", (is_json or utf8.len(text)) and unicode_escapes or hex_escapes))
end

function String.escape(_, value, is_json, is_ascii)
  local text = decoded(value)
  local escaped = escaped_text(text, is_true(is_json), is_true(is_ascii))
  if escaped ~= text or is_true(is_json) or not is_string(value) then return escaped end
  return nil
end

UNESCAPES = { a = "\a", b = "\b", e = "\27", f = "\f", n = "\n", r = "\r", t = "\t", v = "\v" }

---@param at integer just after the backslash
---@return string text, integer after
function unescaped_at(text, at)
  local units = {}
  while string.find(text, "^\\u%x%x%x%x", at - 1) do
    units[#units + 1], at = tonumber(string.sub(text, at + 1, at + 4), 16), at + 6
  end
  if #units > 0 then return utf8_text(units), at - 1 end
  local long, hex = string.match(text, "^U000(%x%x%x%x%x)", at), string.match(text, "^x(%x%x)", at)
  if long then return utf8.char(tonumber(long, 16)), at + 9 end
  if hex then return byte_of_digits(hex), at + 3 end
  local decimal, letter = string.match(text, "^%d%d?%d?", at), string.sub(text, at, at)
  if decimal then return string.char(tonumber(decimal) % 256), at + #decimal end
  return UNESCAPES[letter] or letter, at + 1
end

function unescaped_text(text)
  local pieces, at = {}, 1
  while true do
    local backslash = string.find(text, "\\", at, true)
    pieces[#pieces + 1] = string.sub(text, at, (backslash or 0) - 1)
    if not backslash then return table.concat(pieces) end
    pieces[#pieces + 1], at = unescaped_at(text, backslash + 1)
  end
end

function String.unescape(_, text)
  return unescaped_text(text_argument(text, 1))
end

function crc_table()
  local remainders = {}
  for byte = 0, 255 do
    local remainder = byte
    for _ = 1, 8 do remainder = (remainder >> 1) ~ ((remainder & 1) * 0xedb88320) end
    remainders[byte] = remainder
  end
  return remainders
end

CRC_REMAINDERS = crc_table()

function String.crc32(_, text, previous, count)
  text = string_slice(text, 1.0, count)
  local crc = 0xffffffff - bits_of(previous or 0.0, "crc32")
  for at = 1, #text do crc = CRC_REMAINDERS[(crc ~ string.byte(text, at)) & 255] ~ (crc >> 8) end
  return 0xffffffff - crc + 0.0
end
