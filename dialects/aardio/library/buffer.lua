-- `raw.buffer`: bytes that can be changed. They are a list in the buffer's shadow.

Raw = {}

Raw_library = Raw

MAX_BYTES = 2 ^ 31

function packed_bytes(bytes, count)
  local pieces = {}
  for first = 1, count, 1000 do
    pieces[#pieces + 1] = string.char(table.unpack(bytes, first, math.min(first + 999, count)))
  end
  return table.concat(pieces)
end

function buffer_contents(shadow)
  shadow.text = shadow.text or packed_bytes(shadow.bytes, #shadow.bytes)
  return shadow.text
end

function read_buffer(shadow, key)
  if not is_number(key) then fail("cannot read member " .. key_text(key) .. " of buffer") end
  return (shadow.bytes[key] or shadow.bytes[truncated(key)] or 0) + 0.0
end

function write_buffer(shadow, key, value)
  if not (is_number(key) and shadow.bytes[key]) then fail("a buffer has no byte " .. key_text(key)) end
  shadow.bytes[key], shadow.text = bits_of(value, "a buffer's []") & 255, nil
end

function buffer_character(shadow, at)
  return shadow.bytes[at] and string.char(shadow.bytes[at])
end

function new_buffer(size, text, filler)
  if size < 0 or size >= MAX_BYTES then fail("a buffer cannot have " .. size .. " bytes") end
  local bytes = {}
  for i = 1, size do bytes[i] = string.byte(text, i) or filler end
  return new_opaque({
    kind = "buffer", bytes = bytes, size = size + 0.0, read = read_buffer, write = write_buffer,
    character = buffer_character, contents = buffer_contents, show = buffer_contents,
  })
end

function text_of_bytes(codes)
  local bytes = {}
  for i = 1, #codes do bytes[i] = whole_argument(codes[i], 1) % 256 end
  return packed_bytes(bytes, #bytes)
end

function Raw.buffer(_, source, initial)
  if is_number(source) then
    if is_number(initial) then return new_buffer(truncated(source), "", truncated(initial) % 256) end
    return new_buffer(truncated(source), initial == nil and "" or text_argument(initial, 2), 0)
  end
  if is_script_table(source) and next(source) == nil then return nil end
  local is_from_json = is_script_table(source) and source.type == "Buffer" and is_table(source.data)
  local text = is_from_json and text_of_bytes(source.data) or text_argument(source, 1)
  return new_buffer(#text, text, 0)
end

function Raw.tostring(_, source, first, last)
  return string.sub(text_argument(source, 1), whole_argument(first, 2, 1), whole_argument(last, 3, -1))
end

function Raw.str(_, source)
  return source and before_zero(text_argument(source, 1))
end

---Stores as much of the text as fits after the first `kept` bytes.
---@param text string
---@param kept integer
---@return number size of what is kept and stored
function store_text(buffer, text, kept)
  if type_name(buffer) ~= "buffer" then bad_argument(1, "a buffer", buffer) end
  local shadow = getmetatable(buffer)
  local last = math.min(kept + #text, #shadow.bytes)
  for at = kept + 1, last do write_buffer(shadow, at, string.byte(text, at - kept) + 0.0) end
  return last + 0.0
end

function Raw.concat(_, buffer, text, kept, count)
  return store_text(buffer, string_slice(text_argument(text, 2), 1.0, count), whole_argument(kept, 3, 0))
end

function Raw.copy(_, buffer, source, count)
  store_text(buffer, string_slice(text_argument(source, 2) .. "\0\0", 1.0, count), 0)
end
