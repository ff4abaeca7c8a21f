-- The kinds of argument that many built-ins take: positions, spans, text and callbacks.

-- A string or a character as a string. Anything else gives nil.
function text_of(value)
  if is_string(value) then return value end
  if is_table(value) and getmetatable(value) == Char then return value.text end
end

-- A position from 0 up to `length`, where a negative one counts from the end.
function clamp_position(length, position)
  if position >= length then return length end
  if position >= 0 then return position end
  return position < -length and 0 or length + position
end

-- The offset and size of the part of a span that lies within `length` items.
function clamp_span(length, start, count)
  local offset = clamp_position(length, start)
  if count > length - offset then return offset, length - offset end
  return offset, count < 0 and 0 or count
end

-- The offset of an existing item, or nil.
function exact_position(length, position)
  if position < 0 then position = position + length end
  if position >= 0 and position < length then return position end
end

-- The start and size of a plain range, or nil. A backward inclusive range has `least` items.
function span_of(range, least)
  local kind = type_of(range)
  if (kind ~= "range" and kind ~= "range=") or not range.from then return nil end
  local start = math.max(range.from, 0)
  -- An open range gets a size beyond any sequence, with which every Lua host can count.
  if range.to == math.maxinteger and start < 1 << 52 then return start, 1 << 52 end
  if kind == "range" then return start, math.max(range.to, start) - start end
  if range.to < start then return start, least or 1 end
  return start, math.min(range.to, math.maxinteger - 1) - start + 1
end

-- A callback as a pointer, or nil. Some array functions also take the name of a function.
function pointer_of(at, callback, may_be_name)
  if is_pointer(callback) then return callback end
  if may_be_name and is_string(callback) then return Named_pointer(at, callback) end
end

-- A callback follows its `leading` arguments (none or one) with the item, or with the item and its
-- index, or with nothing: then the item is `this`. Gives its code, and how many of the two it takes.
function adapt(pointer, leading, has_index)
  local most = has_index and 2 or 1
  for taken = 0, most do
    local code = resolve(pointer, leading + taken)
    if code then return code, taken end
  end
  local taken = resolve_built_in(pointer, leading + 1) and 1 or most
  return code_for(pointer, leading + taken), taken
end

-- Calls an adapted callback on one item of an array.
function visit(at, code, taken, item, index)
  if taken == 1 then return code(at, nil, item) end
  if taken == 2 then return code(at, nil, item, index - 1) end
  return code(at, { share(item) })
end

-- The same after one leading argument.
function visit_after(at, code, taken, leading, item, index)
  if taken == 1 then return code(at, nil, leading, item) end
  if taken == 2 then return code(at, nil, leading, item, index - 1) end
  return code(at, { share(item) }, leading)
end
