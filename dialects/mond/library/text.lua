-- How strings are stored.
--
-- Mond's strings are UTF-16. Here each unit is encoded as UTF-8 would a character, even half of a surrogate pair
-- (CESU-8). So joining, searching and ordering work on the bytes, and only indices need more.

--- The last string found to be ASCII, and what `offsets_of` gave for long strings, with their total size.
SEEN = { ascii = "", offsets = {}, bytes = 0 }

--- Where each unit starts, from 0, and after those where the string ends. An ASCII string needs none.
---@param text string
---@return { count: integer, [integer]: integer }|false
function offsets_of(text)
  local SHORT, MOST_BYTES = 24, 1 << 22
  if text == SEEN.ascii then return false end
  local offsets
  if #text > SHORT then offsets = SEEN.offsets[text] end
  if offsets == nil then
    offsets = string.find(text, "[\128-\255]") ~= nil and list_offsets(text)
    if #text > SHORT then
      if SEEN.bytes > MOST_BYTES + 4 * #text then SEEN.offsets, SEEN.bytes = {}, 0 end
      SEEN.offsets[text], SEEN.bytes = offsets, SEEN.bytes + #text * (offsets and 16 or 1)
    end
  end
  if not offsets then SEEN.ascii = text end
  return offsets
end

function list_offsets(text)
  local offsets, count, at = {}, 0, 1
  while at <= #text do
    offsets[count], count = at, count + 1
    local first = string.byte(text, at)
    at = at + (first < 0x80 and 1 or first < 0xe0 and 2 or 3)
  end
  offsets[count], offsets.count = at, count
  return offsets
end

---@return integer
function unit_count(text)
  local offsets = offsets_of(text)
  return offsets and offsets.count or #text
end

--- The units from `first` up to, but without, `stop`. Both are within the string.
function units_between(text, first, stop)
  local offsets = offsets_of(text)
  if offsets then return string.sub(text, offsets[first], offsets[stop] - 1) end
  return string.sub(text, first + 1, stop)
end

--- The unit that starts at this byte.
---@return integer
function decode_unit(text, at)
  local first, second, third = string.byte(text, at, at + 2)
  if first < 0x80 then return first end
  if first < 0xe0 then return (first - 0xc0) * 0x40 + second - 0x80 end
  return (first - 0xe0) * 0x1000 + (second - 0x80) * 0x40 + third - 0x80
end

--- Nil if the index is out of bounds.
---@return integer?
function unit_at(text, index)
  local offsets = offsets_of(text)
  if index < 0 or index >= (offsets and offsets.count or #text) then return nil end
  return decode_unit(text, offsets and offsets[index] or index + 1)
end

--- How many units come before this byte. Nil, for a search that failed, gives -1.
---@param at? integer
---@return number
function index_of_byte(text, at)
  if not at then return -1.0 end
  local _, tails = string.gsub(string.sub(text, 1, at - 1), "[\128-\191]", "")
  return at - 1.0 - tails
end

--- A string of one character, or of one unit.
---@param code integer
function encode(code)
  if code < 0x10000 then return utf8.char(code) end
  return utf8.char(0xd800 + (code - 0x10000) // 0x400, 0xdc00 + code % 0x400)
end

function paired_code(high, low)
  return 0x10000 + (high - 0xd800) * 0x400 + low - 0xdc00
end

--- A lone surrogate becomes U+FFFD.
function to_utf8(text)
  if not string.find(text, "\237", 1, true) then return text end
  text = string.gsub(text, "\237[\160-\175].\237[\176-\191].", function(pair)
    return utf8.char(paired_code(decode_unit(pair, 1), decode_unit(pair, 4)))
  end)
  return (string.gsub(text, "\237[\160-\191].", "\u{fffd}"))
end

--- Bytes that are not UTF-8 become U+FFFD.
function from_utf8(text)
  return (string.gsub(text, "[\128-\255][\128-\191]*", function(bytes)
    if utf8.len(bytes) ~= 1 then return "\u{fffd}" end
    return #bytes < 4 and bytes or encode(utf8.codepoint(bytes))
  end))
end

---@param code integer
function is_space(code)
  if code < 0x80 then return code == 32 or code >= 9 and code <= 13 end
  return code == 0x85 or code == 0xa0 or code == 0x1680 or code >= 0x2000 and code <= 0x200a
    or code == 0x2028 or code == 0x2029 or code == 0x202f or code == 0x205f or code == 0x3000
end

--- The first byte from `at` on that starts no space.
function skip_spaces(text, at)
  while at <= #text and is_space(decode_unit(text, at)) do at = string.match(text, "^.[\128-\191]*()", at) end
  return at
end

function trim(text)
  local first, last = skip_spaces(text, 1), #text
  while last > first do
    local at = last
    while string.byte(text, at) // 0x40 == 2 do at = at - 1 end
    if not is_space(decode_unit(text, at)) then break end
    last = at - 1
  end
  return string.sub(text, first, last)
end
