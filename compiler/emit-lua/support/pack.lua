-- `string.pack` and its relatives, as on a little-endian host with 64-bit words.

OPTIONS = {
  b = { "signed", 1 }, B = { "unsigned", 1 }, h = { "signed", 2 }, H = { "unsigned", 2 },
  i = { "signed", 4 }, I = { "unsigned", 4 }, l = { "signed", 8 }, L = { "unsigned", 8 },
  j = { "signed", 8 }, J = { "unsigned", 8 }, T = { "unsigned", 8 },
  f = { "real", 4 }, d = { "real", 8 }, n = { "real", 8 },
  s = { "counted", 8 }, z = { "ended", 0 }, c = { "fixed" }, x = { "padding", 1 }, X = { "aligning", 0 },
}

-- Gives a function that takes the offset so far, and describes the next item of the format.
---@param format string
---@return fun(offset: integer): string?, integer, integer, boolean kind, size, padding and whether it is big-endian
function layout_of(format)
  local next_option, is_big, max_alignment = string.gmatch(format, "(%S)(%d*)"), false, 1
  local function describe(letter, digits)
    local option = OPTIONS[letter] or fail("invalid format option '" .. letter .. "'")
    local size = tonumber(digits) or option[2] or fail("missing size for format option 'c'")
    if digits ~= "" and letter ~= "c" and (size < 1 or size > 16) then
      fail("integral size (" .. size .. ") out of limits [1,16]")
    end
    return option[1], size
  end
  return function(offset)
    for letter, digits in next_option do
      if letter == "!" then
        max_alignment = tonumber(digits) or 8
      elseif string.find(letter, "[<=>]") then
        is_big = letter == ">"
      else
        local kind, size = describe(letter, digits)
        local alignment = kind == "fixed" and 1 or size
        if kind == "aligning" then alignment = select(2, describe(next_option())) end
        alignment = math.max(math.min(alignment, max_alignment), 1)
        return kind, size, -offset % alignment, is_big
      end
    end
  end
end

-- In two's complement, the lowest byte first.
---@param number number
---@param size integer
function whole_to_bytes(number, size)
  local bytes = {}
  for index = 1, size do
    bytes[index] = number % 256
    number = (number - bytes[index]) / 256
  end
  return string.char(unpack_list(bytes))
end

---@param bytes string the lowest first
---@param is_signed boolean
function whole_from_bytes(bytes, is_signed)
  local number = is_signed and string.byte(bytes, -1) > 127 and -1 or 0
  for index = #bytes, 1, -1 do
    local upper, byte = number * 256, string.byte(bytes, index)
    number = upper + byte
    if number - upper ~= byte then beyond_limit(number) end
  end
  return number
end

-- The bits of the fraction, the bytes that hold only those, and the largest exponent.
---@param size integer
function real_format(size)
  if size == 4 then return 23, 2, 255 end
  return 52, 6, 2047
end

---@param number number
---@param size integer
function real_to_bytes(number, size)
  local bits, low_size, top = real_format(size)
  local is_negative, magnitude, bias = number < 0 or 1 / number < 0, math.abs(number), (top - 1) / 2
  local exponent, fraction = top, number ~= number and 2 ^ (bits - 1) or 0
  if magnitude < math.huge then
    exponent = magnitude == 0 and 1 or math.max(select(2, math.frexp(magnitude)) - 1 + bias, 1)
    local scaled = math.ldexp(magnitude, bits + bias - exponent)
    local rest = scaled % 1
    scaled = scaled - rest
    if rest > 0.5 or rest == 0.5 and scaled % 2 == 1 then scaled = scaled + 1 end
    exponent, fraction = exponent - 1 + math.floor(scaled / 2 ^ bits), scaled % 2 ^ bits
    if exponent >= top then exponent, fraction = top, 0 end
  end
  local unit = 256 ^ low_size
  local high = (is_negative and 32768 or 0) + (exponent * 2 ^ bits / unit) + math.floor(fraction / unit)
  return whole_to_bytes(fraction, low_size) .. whole_to_bytes(high, 2)
end

---@param bytes string the lowest first
function real_from_bytes(bytes)
  local bits, low_size, top = real_format(#bytes)
  local high, unit = whole_from_bytes(string.sub(bytes, -2), false), 256 ^ low_size
  local exponent = math.floor(high % 32768 * unit / 2 ^ bits)
  local fraction = high * unit % 2 ^ bits + whole_from_bytes(string.sub(bytes, 1, low_size), false)
  local magnitude = fraction == 0 and math.huge or 0 / 0
  if exponent < top then
    magnitude = math.ldexp(fraction + (exponent > 0 and 2 ^ bits or 0), math.max(exponent, 1) - (top - 1) / 2 - bits)
  end
  return high >= 32768 and -magnitude or magnitude
end

---@param position integer of the argument
---@return string
function encoded(kind, size, is_big, value, position)
  local function check(holds, complaint) return holds or bad_argument(position, "pack", complaint) end
  local function ordered(bytes) return is_big and string.reverse(bytes) or bytes end
  if kind == "real" or kind == "signed" or kind == "unsigned" then
    local number = check(tonumber(value or false), "number expected, got " .. type(value))
    if kind == "real" then return ordered(real_to_bytes(number, size)) end
    check(number % 1 == 0, "number has no integer representation")
    local least = kind == "signed" and -256 ^ size / 2 or 0
    local fits = size >= 8 or number >= least and number < least + 256 ^ size
    check(fits, kind == "signed" and "integer overflow" or "unsigned overflow")
    return ordered(whole_to_bytes(number, size))
  end
  check(type(value) == "string" or type(value) == "number", "string expected, got " .. type(value))
  local text = tostring(value)
  if kind == "fixed" then
    check(#text <= size, "string longer than given size")
    return text .. string.rep("\0", size - #text)
  elseif kind == "ended" then
    check(not string.find(text, "\0", 1, true), "string contains zeros")
    return text .. "\0"
  end
  check(#text < 256 ^ size, "string length does not fit in given size")
  return ordered(whole_to_bytes(#text, size)) .. text
end

---@hosts 5.1 5.2 jit
function string_pack(format, ...)
  local next_field, values, count, text = layout_of(format), { ... }, 0, ""
  while true do
    local kind, size, padding, is_big = next_field(#text)
    if not kind then return text end
    text = text .. string.rep("\0", padding + (kind == "padding" and 1 or 0))
    if kind ~= "padding" and kind ~= "aligning" then
      count = count + 1
      text = text .. encoded(kind, size, is_big, values[count], count + 1)
    end
  end
end

---@hosts 5.1 5.2 jit
function string_packsize(format)
  local next_field, total = layout_of(format), 0
  while true do
    local kind, size, padding = next_field(total)
    if not kind then return total end
    if kind == "counted" or kind == "ended" then bad_argument(1, "packsize", "variable-length format") end
    total = total + padding + size
  end
end

---@param make_real fun(number: number): any
function unpacked(make_real, format, text, start)
  local next_field, values = layout_of(format), {}
  local offset = not start and 0 or start < 0 and math.max(#text + start, 0) or math.max(start - 1, 0)
  if offset > #text then bad_argument(3, "unpack", "initial position out of string") end
  local function take(size)
    if offset + size > #text then bad_argument(2, "unpack", "data string too short") end
    offset = offset + size
    return string.sub(text, offset - size + 1, offset)
  end
  while true do
    local kind, size, padding, is_big = next_field(offset)
    if not kind then break end
    take(padding)
    local bytes = take(size)
    if is_big and kind ~= "fixed" then bytes = string.reverse(bytes) end
    if kind == "ended" then
      local zero = string.find(text, "\0", offset + 1, true)
      if not zero then bad_argument(2, "unpack", "unfinished string for format 'z'") end
      values[#values + 1] = string.sub(take(zero - offset), 1, -2)
    elseif kind == "real" then
      values[#values + 1] = make_real(real_from_bytes(bytes))
    elseif kind == "fixed" or kind == "counted" then
      values[#values + 1] = kind == "fixed" and bytes or take(whole_from_bytes(bytes, false))
    elseif kind == "signed" or kind == "unsigned" then
      values[#values + 1] = whole_from_bytes(bytes, kind == "signed" or size == 8)
    end
  end
  values[#values + 1] = offset + 1
  return unpack_list(values)
end

---@hosts 5.1 5.2 jit
function string_unpack(format, text, start)
  return unpacked(function(number) return number end, format, text, start)
end
