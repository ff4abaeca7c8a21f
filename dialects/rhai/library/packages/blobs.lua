-- Blobs: making them, and reading and writing numbers and text in them.

function blob_0()
  return new_blob({ [0] = 0 })
end

function blob_1(at, length)
  return blob_2(at, is_integer(length) and length or missing(at, "blob", length), 0)
end

function blob_2(at, length, value)
  if not (is_integer(length) and is_integer(value)) then return missing(at, "blob", length, value) end
  local bytes = { [0] = math.max(length, 0) }
  for index = 1, length do bytes[index] = value & 255 end
  return new_blob(bytes)
end

function to_blob_1(at, x)
  if not is_string(x) then return missing(at, "to_blob", x) end
  local bytes = blob_0()
  Blob_append(bytes, x)
  return bytes
end

function to_array_1(at, x)
  if type_of(x) ~= "blob" then return missing(at, "to_array", x) end
  return table.move(x, 1, x[0], 1, { [0] = x[0] })
end

function as_string_1(at, x)
  return type_of(x) == "blob" and Blob_text(x) or missing(at, "as_string", x)
end

-- False unless `more` is an integer or text.
function Blob_append(blob, more)
  local bytes, length = is_integer(more) and string.char(more & 255) or text_of(more), blob[0]
  if not bytes then return false end
  for index = 1, #bytes do blob[length + index] = string.byte(bytes, index) end
  blob[0] = length + #bytes
  return true
end

function Blob_inspect(blob)
  local parts = {}
  for index = 1, blob[0] do
    parts[index] = string.format(index > 1 and index % 8 == 1 and " %02x" or "%02x", blob[index])
  end
  return "[" .. table.concat(parts) .. "]"
end

function Blob_bytes(blob, offset, size)
  local pieces, last = {}, offset + size
  for first = offset + 1, last, 200 do
    pieces[#pieces + 1] = string.char(table.unpack(blob, first, math.min(first + 199, last)))
  end
  return table.concat(pieces)
end

-- The longest starts of a character that UTF-8 allows. Each becomes one replacement character.
BROKEN_STARTS = {
  "^\224[\160-\191]", "^[\225-\236\238\239][\128-\191]", "^\237[\128-\159]",
  "^\240[\144-\191][\128-\191]?", "^[\241-\243][\128-\191][\128-\191]?", "^\244[\128-\143][\128-\191]?", "^.",
}

function Blob_text(blob)
  local bytes, pieces, first = Blob_bytes(blob, 0, blob[0]), {}, 1
  while true do
    local _, broken = utf8.len(bytes, first)
    pieces[#pieces + 1] = string.sub(bytes, first, broken and broken - 1)
    if not broken then return table.concat(pieces, "\u{fffd}") end
    for index = 1, #BROKEN_STARTS do
      first = string.match(bytes, BROKEN_STARTS[index] .. "()", broken)
      if first then break end
    end
  end
end

-- The offset and size that a range, or a start and a count, select in a blob. Nil if they are neither.
function blob_span(x, start, count, is_range)
  if is_range then start, count = span_of(start) end
  if type_of(x) == "blob" and is_integer(start) and is_integer(count) then return clamp_span(x[0], start, count) end
end

-- A short field is read as the first bytes of eight.
function read_number(at, name, format, x, ...)
  local start, count = ...
  local offset, size = blob_span(x, start, count, select("#", ...) == 1)
  if not offset then return missing(at, name, x, ...) end
  return (string.unpack(format, Blob_bytes(x, offset, math.min(size, 8)) .. "\0\0\0\0\0\0\0\0"))
end

-- `encode` gives the bytes of the last argument, or nil.
function write_bytes(at, name, encode, x, ...)
  local start, count = ...
  local offset, size = blob_span(x, start, count, select("#", ...) == 2)
  local bytes = offset and encode((select(-1, ...))) or missing(at, name, x, ...)
  for index = 1, math.min(size, #bytes) do x[offset + index] = string.byte(bytes, index) end
end

function encode_little_endian(value)
  return is_number(value) and string.pack(is_integer(value) and "<i8" or "<d", value)
end

function encode_big_endian(value)
  return is_number(value) and string.pack(is_integer(value) and ">i8" or ">d", value)
end

function encode_text(value)
  return is_string(value) and value
end

function encode_ascii(value)
  return is_string(value) and (string.gsub(value, "[\128-\255]", ""))
end

function parse_le_int_2(at, x, range)
  return read_number(at, "parse_le_int", "<i8", x, range)
end

function parse_le_int_3(at, x, start, count)
  return read_number(at, "parse_le_int", "<i8", x, start, count)
end

function parse_le_float_2(at, x, range)
  return read_number(at, "parse_le_float", "<d", x, range)
end

function parse_le_float_3(at, x, start, count)
  return read_number(at, "parse_le_float", "<d", x, start, count)
end

function parse_be_int_2(at, x, range)
  return read_number(at, "parse_be_int", ">i8", x, range)
end

function parse_be_int_3(at, x, start, count)
  return read_number(at, "parse_be_int", ">i8", x, start, count)
end

function parse_be_float_2(at, x, range)
  return read_number(at, "parse_be_float", ">d", x, range)
end

function parse_be_float_3(at, x, start, count)
  return read_number(at, "parse_be_float", ">d", x, start, count)
end

function write_le_3_changes(at, x, range, value)
  write_bytes(at, "write_le", encode_little_endian, x, range, value)
end

function write_le_4_changes(at, x, start, count, value)
  write_bytes(at, "write_le", encode_little_endian, x, start, count, value)
end

function write_be_3_changes(at, x, range, value)
  write_bytes(at, "write_be", encode_big_endian, x, range, value)
end

function write_be_4_changes(at, x, start, count, value)
  write_bytes(at, "write_be", encode_big_endian, x, start, count, value)
end

function write_utf8_3_changes(at, x, range, value)
  write_bytes(at, "write_utf8", encode_text, x, range, value)
end

function write_utf8_4_changes(at, x, start, count, value)
  write_bytes(at, "write_utf8", encode_text, x, start, count, value)
end

function write_ascii_3_changes(at, x, range, value)
  write_bytes(at, "write_ascii", encode_ascii, x, range, value)
end

function write_ascii_4_changes(at, x, start, count, value)
  write_bytes(at, "write_ascii", encode_ascii, x, start, count, value)
end
