-- How strings are stored.
--
-- Mond's strings are UTF-16. Here each unit is encoded as UTF-8 would a character, even half of a surrogate pair
-- (CESU-8). So joining, searching and ordering work on the bytes, and an index counts what Lua calls code points.

--- The unit that starts at this byte.
---@return integer
function decode_unit(text, at)
  local first, second, third = string.byte(text, at, at + 2)
  if first < 0x80 then return first end
  if first < 0xe0 then return (first - 0xc0) * 0x40 + second - 0x80 end
  return (first - 0xe0) * 0x1000 + (second - 0x80) * 0x40 + third - 0x80
end

--- Nil if the index is out of bounds.
---@param text string
---@param index integer
---@return integer?
function unit_at(text, index)
  if index == 0 and text ~= "" then return decode_unit(text, 1) end
  if index < 0 or index >= count_code_points(text) then return nil end
  return decode_unit(text, code_point_start(text, index))
end

--- How many units come before this byte. Nil, for a search that failed, gives -1.
---@param at? integer
---@return number
function index_of_byte(text, at)
  return at and code_points_before(text, at) + 0.0 or -1.0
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
