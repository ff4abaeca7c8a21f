-- The `utf8` library, for hosts that have none.

---@hosts 5.1 5.2 jit
utf8_charpattern = "[\0-\127\194-\253][\128-\191]*"

---@param code integer
---@return string
function encode_character(code)
  if code < 128 then return string.char(code) end
  local tail, room = "", 64
  repeat
    tail = string.char(128 + code % 64) .. tail
    code, room = math.floor(code / 64), math.floor(room / 2)
  until code < room
  return string.char(256 - 2 * room + code) .. tail
end

-- The least code that needs so many further bytes.
LEAST_CODES = { 0x80, 0x800, 0x10000, 0x200000, 0x4000000 }

---@param text string
---@param at integer
---@return integer? code, integer? next position
function decode_character(text, at, is_lax)
  local code = string.byte(text, at)
  if code < 128 then return code, at + 1 end
  local more = code < 192 and 0 or code < 224 and 1 or code < 240 and 2 or code < 248 and 3 or code < 252 and 4 or 5
  if more == 0 or code > 253 then return nil end
  code = code % math.floor(2 ^ (6 - more))
  for index = at + 1, at + more do
    local byte = string.byte(text, index)
    if not byte or byte < 128 or byte > 191 then return nil end
    code = code * 64 + byte - 128
  end
  local is_character = code <= 0x10FFFF and (code < 0xD800 or code > 0xDFFF)
  if code < LEAST_CODES[more] or not is_lax and not is_character then return nil end
  return code, at + more + 1
end

---@param text string
---@param at integer from the end if negative
function absolute(text, at)
  return at >= 0 and at or math.max(#text + at + 1, 0)
end

---@param text string
---@param at integer
function is_continuation(text, at)
  local byte = string.byte(text, at)
  return byte ~= nil and byte >= 128 and byte < 192
end

---@hosts 5.1 5.2 jit
function utf8_char(...)
  local parts = packed(...)
  for index = 1, parts.n do
    if parts[index] < 0 or parts[index] > 0x7FFFFFFF then bad_argument(index, "char", "value out of range") end
    parts[index] = encode_character(parts[index])
  end
  return table.concat(parts)
end

---@hosts 5.1 5.2 jit
function utf8_codepoint(text, first, last, is_lax)
  local at, codes = absolute(text, first or 1), {}
  last = absolute(text, last or at)
  if at < 1 then bad_argument(2, "codepoint", "out of bounds") end
  if last > #text then bad_argument(3, "codepoint", "out of bounds") end
  while at <= last do
    codes[#codes + 1], at = decode_character(text, at, is_lax)
    if not at then fail("invalid UTF-8 code") end
  end
  return unpack_list(codes)
end

---@hosts 5.1 5.2 jit
function utf8_len(text, first, last, is_lax)
  local at, count = absolute(text, first or 1), 0
  last = absolute(text, last or -1)
  if at < 1 or at > #text + 1 then bad_argument(2, "len", "initial position out of bounds") end
  if last > #text then bad_argument(3, "len", "final position out of bounds") end
  if at == 1 and last == #text and not string.find(text, "[\128-\255]") then return last end
  while at <= last do
    local code, after = decode_character(text, at, is_lax)
    if not code then return nil, at end
    at, count = after, count + 1
  end
  return count
end

---@hosts 5.1 5.2 jit
function utf8_offset(text, count, start)
  local at = absolute(text, start or count >= 0 and 1 or #text + 1)
  if at < 1 or at > #text + 1 then bad_argument(3, "offset", "position out of bounds") end
  if count == 0 then
    while at > 1 and is_continuation(text, at) do at = at - 1 end
    return at
  end
  if is_continuation(text, at) then fail("initial position is a continuation byte") end
  local step = count > 0 and 1 or -1
  for _ = 1, count > 0 and count - 1 or -count do
    if at + step < 1 or at + step > #text + 1 then return nil end
    repeat at = at + step until at == 1 or not is_continuation(text, at)
  end
  return at
end

---@hosts 5.1 5.2 jit
function utf8_codes(text, is_lax)
  return function(_, at)
    repeat at = at + 1 until at == 1 or not is_continuation(text, at)
    if at > #text then return nil end
    return at, decode_character(text, at, is_lax) or fail("invalid UTF-8 code")
  end, text, 0
end
