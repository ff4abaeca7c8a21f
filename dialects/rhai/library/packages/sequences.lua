-- What arrays and blobs have in common.

function is_sequence(x)
  return is_table(x) and is_integer(x[0])
end

function empty_like(sequence)
  return setmetatable({ [0] = 0 }, getmetatable(sequence))
end

-- What taking an item that is not there gives: 0 from a blob, and `()` from an array.
function no_item(sequence)
  return getmetatable(sequence) and 0
end

function accepts(kind, value)
  return kind == "array" or (kind == "blob" and is_integer(value))
end

function item_for(kind, value)
  if kind == "blob" then return value & 255 end
  return share(value)
end

function shorten(sequence, length)
  for index = sequence[0], length + 1, -1 do sequence[index] = nil end
  sequence[0] = length
end

-- Turns the `removed` items after `offset` into a gap for `added` items, which the caller fills.
function resize_gap(sequence, offset, removed, added)
  local length = sequence[0]
  local new_length = length - removed + added
  -- Growing in order keeps the table dense.
  for index = length + 1, new_length do sequence[index] = false end
  table.move(sequence, offset + removed + 1, length, offset + added + 1)
  shorten(sequence, new_length)
end

function pad_sequence(sequence, length, item)
  local old_length = sequence[0]
  if length <= old_length then return end
  -- Storing nil would make no room, and the items that replace it would be slow to reach.
  if item == nil then resize_gap(sequence, old_length, 0, length - old_length) end
  for index = old_length + 1, length do sequence[index] = item end
  sequence[0] = length
end

function remove_item(sequence, offset)
  local item = sequence[offset + 1]
  resize_gap(sequence, offset, 1, 0)
  return item
end

function splice(sequence, offset, count, items)
  if items == sequence then items = copy(items) end
  resize_gap(sequence, offset, count, items[0])
  for index = 1, items[0] do sequence[offset + index] = share(items[index]) end
end

function slice(sequence, start, count)
  local offset, size = clamp_span(sequence[0], start, count)
  local part = empty_like(sequence)
  for index = 1, size do part[index] = share(sequence[offset + index]) end
  part[0] = size
  return part
end

-- Removes a span, and returns it.
function cut(sequence, start, count)
  local offset, size = clamp_span(sequence[0], start, count)
  local part = table.move(sequence, offset + 1, offset + size, 1, empty_like(sequence))
  part[0] = size
  resize_gap(sequence, offset, size, 0)
  return part
end

-- Removes all but a span, and returns that rest. An empty span removes nothing, except from a blob
-- that ends before it.
function cut_around(sequence, start, count)
  local offset, size = clamp_span(sequence[0], start, count)
  if count <= 0 or (size == 0 and type_of(sequence) == "array") then return empty_like(sequence) end
  local rest = cut(sequence, 0, offset)
  splice(rest, offset, 0, cut(sequence, size, math.maxinteger))
  return rest
end

function reverse_items(sequence)
  local length = sequence[0]
  for index = 1, length // 2 do
    local opposite = length + 1 - index
    sequence[index], sequence[opposite] = sequence[opposite], sequence[index]
  end
end

function push_2_changes(at, x, item)
  push_owned(at, x, share(item))
end

function insert_3_changes(at, x, position, item)
  local kind = type_of(x)
  if not (is_integer(position) and accepts(kind, item)) then return missing(at, "insert", x, position, item) end
  local offset = clamp_position(x[0], position)
  resize_gap(x, offset, 0, 1)
  x[offset + 1] = item_for(kind, item)
end

function shift_1_changes(at, x)
  if not is_sequence(x) then return missing(at, "shift", x) end
  if x[0] == 0 then return no_item(x) end
  return remove_item(x, 0)
end

function chop_2_changes(at, x, length)
  if not (is_sequence(x) and is_integer(length)) then return missing(at, "chop", x, length) end
  if length < x[0] then resize_gap(x, 0, x[0] - math.max(length, 0), 0) end
end

function reverse_1_changes(at, x)
  if not is_sequence(x) then return missing(at, "reverse", x) end
  reverse_items(x)
end

function splice_3_changes(at, x, range, items)
  local start, count = span_of(range)
  if not (start and is_sequence(x) and type_of(items) == type_of(x)) then
    return missing(at, "splice", x, range, items)
  end
  splice_4_changes(at, x, start, count, items)
end

function splice_4_changes(at, x, start, count, items)
  if not (is_integer(start) and is_integer(count) and is_sequence(x) and type_of(items) == type_of(x)) then
    return missing(at, "splice", x, start, count, items)
  end
  local offset, size = clamp_span(x[0], start, count)
  -- With nothing to replace, a blob grows at its end.
  splice(x, size == 0 and type_of(x) == "blob" and x[0] or offset, size, items)
end

function extract_2(at, x, which)
  local start, count = which, math.maxinteger
  if not is_integer(which) then start, count = span_of(which) end
  if not (start and is_sequence(x)) then return missing(at, "extract", x, which) end
  return slice(x, start, count)
end

function extract_3(at, x, start, count)
  if is_sequence(x) and is_integer(start) and is_integer(count) then return slice(x, start, count) end
  return missing(at, "extract", x, start, count)
end

function drain_3_changes(at, x, start, count)
  if is_sequence(x) and is_integer(start) and is_integer(count) then return cut(x, start, count) end
  return missing(at, "drain", x, start, count)
end

function retain_3_changes(at, x, start, count)
  if is_sequence(x) and is_integer(start) and is_integer(count) then return cut_around(x, start, count) end
  return missing(at, "retain", x, start, count)
end
