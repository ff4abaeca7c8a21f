-- Strings that grow. One is kept as a short tail after its earlier pieces, so that appending copies
-- only the tail. Reading it joins them.

---@inline
function is_long_tail(tail)
  return is_string(tail) and #tail > 200
end

--- The pieces are a list that never changes, the latest first, so copies of a map can share it.
---@param pieces table?
function add_piece(pieces, tail)
  return { text = tail, earlier = pieces, count = pieces and pieces.count + 1 or 1 }
end

function join_pieces(pieces, tail)
  if pieces.count == 1 then return pieces.text .. tail end
  local texts = { [pieces.count + 1] = tail }
  repeat
    texts[pieces.count], pieces = pieces.text, pieces.earlier
  until not pieces
  return table.concat(texts)
end

--- The value in a box `{ tail, pieces }`.
function joined_contents(box)
  if box[2] then return join_pieces(box[2], box[1]) end
  return box[1]
end

--- Stands in for a variable where it only matters whether that is empty.
---@inline
function sample_of(pieces, tail)
  if pieces then return "..." end
  return tail
end

--- An entry of a map that gives the string, or if it is given more text, the entry for both.
function growing_entry(pieces, tail)
  return function(more)
    if not more then
      if pieces then pieces, tail = nil, join_pieces(pieces, tail) end
      return tail
    end
    if is_long_tail(tail) then return growing_entry(add_piece(pieces, tail), more) end
    return growing_entry(pieces, tail .. more)
  end
end

--- These two read the left side of `+=`. They leave an entry of a map as it is stored.
---@inline
function addend_item(at, x, key)
  local item = plain_item(x, key)
  if item ~= nil then return item end
  return other_addend(at, x, key, get_other_item)
end

---@inline
function addend_property(at, x, name)
  local entry = plain_entry(x, name)
  if entry ~= nil then return entry end
  return other_addend(at, x, name)
end

function other_addend(at, x, key, read)
  if is_growing(x, key) then return x[key] end
  if read then return read(at, x, key) end
  return no_property(at, key, x)
end

function is_growing(x, key)
  return is_table(x) and is_function(x[key]) and x[key] ~= ABSENT and not getmetatable(x)
end

function holds_text(x, key)
  return is_table(x) and not getmetatable(x) and is_string(key) and (is_string(x[key]) or is_growing(x, key))
end

--- `+=` on a part of `container`.
---@inline
function add_to_part(at, a, b, container)
  if is_number(a) then return add(at, a, b) end
  if is_string(a) and is_string(b) and #a <= 1000 then return a .. b end
  return add_to_other_part(at, a, b, container)
end

function add_to_other_part(at, a, b, container)
  if is_string(a) and #a > 1000 and type_of(container) == "map" then a = growing_entry(nil, a) end
  if is_function(a) then return a(joined_text(at, b)) end
  return add_to_others(at, a, b)
end
