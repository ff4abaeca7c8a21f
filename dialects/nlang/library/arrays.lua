-- The methods that only arrays have, and the built-in object `Array`.

function array_receiver(receiver, name)
  if not is_array(receiver) then fail_on_method(receiver, name) end
  return receiver
end

function changing_receiver(receiver, name)
  if is_array(receiver) then return receiver end
  if is_sequence(receiver) then fail_on_tuple() end
  fail_on_method(receiver, name)
end

--- Puts `items` in the place of the `removed` items that follow the offset `first`.
function replace_items(array, first, removed, items)
  local count, added = array[0], items[0]
  local new_count = count - removed + added
  -- Growing in order keeps the items in the table's array part.
  for place = count + 1, new_count do array[place] = false end
  table.move(array, first + removed + 1, count, first + added + 1)
  table.move(items, 1, added, first + 1, array)
  for place = new_count + 1, count do array[place] = nil end
  array[0] = new_count
end

---@param array table
---@param place number of an item
---@return any item
function cut_item(array, place)
  local count, item = array[0], array[place]
  table.move(array, place + 1, count, place)
  array[count], array[0] = nil, count - 1
  return item
end

---@inline
function method_add(receiver, item)
  if is_array(receiver) then
    append(receiver, item)
    return receiver
  end
  return changing_receiver(receiver, "add")
end

function method_insert(receiver, index, item)
  local count = changing_receiver(receiver, "insert")[0]
  replace_items(receiver, index == count and count or existing_place(index, count) - 1, 0, { [0] = 1.0, item })
  return receiver
end

function method_peek(receiver)
  local count = array_receiver(receiver, "peek")[0]
  if count == 0 then return nil end
  return receiver[count]
end

function method_pop(receiver)
  local count = changing_receiver(receiver, "pop")[0]
  if count == 0 then return nil end
  local item = receiver[count]
  receiver[count], receiver[0] = nil, count - 1
  return item
end

function method_shift(receiver)
  if changing_receiver(receiver, "shift")[0] == 0 then return nil end
  return cut_item(receiver, 1)
end

function method_unshift(receiver, ...)
  replace_items(changing_receiver(receiver, "unshift"), 0, 0, array_of(...))
  return receiver[0]
end

function method_splice(receiver, ...)
  local count, arguments = changing_receiver(receiver, "splice")[0], array_of(...)
  local first = slice_bound(arguments[1], 0.0, count)
  local removed = clamp(whole_argument(arguments[2], arguments[0] == 1 and count or 0.0), count - first)
  local result = items_between(receiver, first, first + removed)
  replace_items(receiver, first, removed, items_between(arguments, 2, arguments[0]))
  return result
end

function method_reverse(receiver)
  local count = changing_receiver(receiver, "reverse")[0]
  for low = 1, count // 2 do
    local high = count + 1 - low
    receiver[low], receiver[high] = receiver[high], receiver[low]
  end
  return receiver
end

function method_sort(receiver, compare)
  local count = changing_receiver(receiver, "sort")[0]
  -- A comparison may look at the array, or change it.
  local items = items_between(receiver, 0, count)
  if compare == nil then
    stable_sort(items, math.floor(count), function(a, b) return is_less(a, b) end)
  else
    compare = callable(compare)
    stable_sort(items, math.floor(count), function(a, b)
      return expect_number(compare(a, b), "What the comparison of `sort` returns") < 0
    end)
  end
  replace_items(receiver, 0, math.min(count, receiver[0]), items)
  return receiver
end

function append_flattened(result, array, depth)
  for i = 1, array[0] do
    local item = array[i]
    if depth >= 1 and is_array(item) then append_flattened(result, item, depth - 1) else append(result, item) end
  end
  return result
end

function method_concat(receiver, ...)
  return append_flattened(new_array(), array_of(array_receiver(receiver, "concat"), ...), 1)
end

function method_flat(receiver, depth)
  return append_flattened(new_array(), array_receiver(receiver, "flat"), whole_argument(depth, 1))
end

function method_flatMap(receiver, convert)
  return append_flattened(new_array(), map_items(array_receiver(receiver, "flatMap"), convert), 1)
end

function method_reduce(receiver, combine, ...)
  local count, first, total = array_receiver(receiver, "reduce")[0], 1, ...
  combine = callable(combine)
  if select("#", ...) == 0 then
    if count == 0 then fail("Cannot reduce an empty array without a starting value") end
    first, total = 2, receiver[1]
  end
  for i = first, count do
    if i > receiver[0] then break end
    total = combine(total, receiver[i], i - 1.0)
  end
  return total
end

function array_isArray(value)
  return is_array(value)
end

function array_from(source, convert)
  source = unstyled(source)
  if is_string(source) then source = characters_of(source) end
  if not is_sequence(source) then fail_to_expect("What `Array.from` copies", "an array, tuple or string", source) end
  return convert == nil and items_between(source, 0, source[0]) or map_items(source, convert)
end
