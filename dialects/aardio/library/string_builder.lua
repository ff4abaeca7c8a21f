-- `string.builder`. An object has its text in `pieces`, which are joined when the text is read. That list also holds
-- their `size`, and the `capacity` that was asked for.

Builder = make_class({}, function(_, _, capacity) return new_builder(capacity) end)

---@param capacity number?
function new_builder(capacity)
  return set_metatable({ pieces = { size = 0.0, capacity = whole_argument(capacity, 1, 1024) + 0.0 } }, BUILDER)
end

---@return table
function pieces_of(builder)
  return metatable_of(builder) == BUILDER and builder.pieces or bad_argument(1, "a string.builder", builder)
end

---@param text string
function replace_built(builder, text)
  builder.pieces = { text, size = #text + 0.0, capacity = pieces_of(builder).capacity }
  return builder
end

---@return string
function built_text(builder)
  local pieces = pieces_of(builder)
  if #pieces ~= 1 then replace_built(builder, table.concat(pieces)) end
  return builder.pieces[1]
end

---@param count number? how many bytes of the value to take
function append_built(builder, value, count)
  local pieces, text = pieces_of(builder), text_argument(value, 1)
  if count ~= nil then text = string.sub(text, 1, whole_argument(count, 2)) end
  pieces[#pieces + 1], pieces.size = text, pieces.size + #text
  return builder
end

---@param from_start boolean
---@param from_end boolean
---@return function
function builder_trimmer(from_start, from_end)
  return function(builder, bytes)
    return replace_built(builder, trimmed(built_text(builder), bytes, from_start, from_end))
  end
end

BUILDER_METHODS = {
  append = append_built,
  appendf = function(builder, ...) return append_built(builder, formatted(...)) end,
  assign = function(builder, text) replace_built(builder, text_argument(text, 1)) end,
  free = function(builder) replace_built(builder, "") end,
  size = function(builder) return pieces_of(builder).size end,
  empty = function(builder) return pieces_of(builder).size == 0 end,
  capacity = function(builder) return math.max(pieces_of(builder).size, pieces_of(builder).capacity) end,
  reserve = function(builder, capacity)
    pieces_of(builder).capacity = whole_argument(capacity, 1, 1024) + 0.0
    return builder
  end,
  resize = function(builder, size)
    local text = string.sub(built_text(builder), 1, math.max(whole_argument(size, 1), 0))
    replace_built(builder, text .. string_repeat(nil, size - #text))
  end,
  str = function(builder) return before_zero(built_text(builder)) end,
  subString = function(builder, first, last) return string_slice(built_text(builder), first, last) end,
  leftString = function(builder, count) return string_slice(built_text(builder), 1.0, count) end,
  rightString = function(builder, count) return string_slice(built_text(builder), -number_argument(count, 1)) end,
  indexOf = function(builder, wanted, first)
    return script_value((string.find(built_text(builder), text_argument(wanted, 1), whole_argument(first, 2, 1), true)))
  end,
  indexAny = function(builder, bytes) return script_value(first_in_set(built_text(builder), byte_set(bytes), 1, 1)) end,
  trim = builder_trimmer(true, true),
  trimleft = builder_trimmer(true, false),
  trimright = builder_trimmer(false, true),
}

BUILDER = {
  _add = append_built,
  _concat = append_built,
  _tostring = built_text,
  _get = function(builder, key)
    if is_number(key) then return get_item(built_text(builder), key) end
    return BUILDER_METHODS[key]
  end,
  _set = function(builder, key, byte)
    local text = built_text(builder)
    if not (is_number(key) and key >= 1 and key <= #text) then fail("a builder has no byte " .. key_text(key)) end
    key, byte = truncated(key), string.char(whole_argument(byte, 2) % 256)
    replace_built(builder, string.sub(text, 1, key - 1) .. byte .. string.sub(text, key + 1))
  end,
}
