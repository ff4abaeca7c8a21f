-- What arrays and tuples have in common.

---@inline
function new_array()
  return { [0] = 0.0 }
end

function array_of(...)
  return { [0] = select("#", ...) + 0.0, ... }
end

---@inline
function as_tuple(array)
  mark(array)
  return array
end

--- Gives a fresh array the kind of `model`.
function like(model, array)
  if is_marked(model) then mark(array) end
  return array
end

---@inline
function append(array, item)
  local count = array[0] + 1.0
  array[count] = item
  array[0] = count
end

function append_all(array, source)
  local count = array[0]
  table.move(expect_sequence(source, "What is spread here"), 1, source[0], count + 1, array)
  array[0] = count + source[0]
  return array
end

function spread(array)
  return table.unpack(array, 1, array[0])
end

--- An array of the items from the offset `first` up to, but not including, `limit`.
function items_between(sequence, first, limit)
  return table.move(sequence, first + 1, limit, 1, { [0] = math.max(limit - first, 0.0) + 0.0 })
end

function sequence_receiver(receiver, name)
  if not is_sequence(receiver) then fail_on_method(receiver, name) end
  return receiver
end

function method_count(receiver, wanted)
  if kind_of(receiver) ~= "tuple" then fail_on_method(receiver, "count") end
  local count = 0.0
  for i = 1, receiver[0] do
    if is_same(receiver[i], wanted) then count = count + 1 end
  end
  return count
end

function method_indexOf(receiver, wanted, first)
  if not is_sequence(receiver) then return find_text(string_receiver(receiver, "indexOf"), wanted, first) end
  for place = slice_bound(first, 0.0, receiver[0]) + 1, receiver[0] do
    if is_same(receiver[place], wanted) then return place - 1 end
  end
  return -1.0
end

function method_lastIndexOf(receiver, wanted, last)
  if not is_sequence(receiver) then return find_last_text(string_receiver(receiver, "lastIndexOf"), wanted, last) end
  local count = receiver[0]
  last = whole_argument(last, count)
  for index = last < 0 and last + count or math.min(last, count - 1), 0, -1 do
    if is_same(receiver[index + 1], wanted) then return index end
  end
  return -1.0
end

function method_includes(receiver, wanted, first)
  if is_sequence(receiver) then return method_indexOf(receiver, wanted, first) >= 0 end
  return find_byte(string_receiver(receiver, "includes"), wanted, first) ~= nil
end

function method_join(receiver, separator)
  return join_displays(sequence_receiver(receiver, "join"), separator == nil and "," or display(separator))
end

-- As in JavaScript, the methods that call back skip what is added or cut off in the meantime.

function method_forEach(receiver, visit)
  local count = sequence_receiver(receiver, "forEach")[0]
  visit = callable(visit)
  for i = 1, count do
    if i > receiver[0] then break end
    visit(receiver[i], i - 1.0)
  end
  return nil
end

function map_items(sequence, convert)
  local result = new_array()
  convert = callable(convert)
  for i = 1, sequence[0] do
    if i > sequence[0] then break end
    append(result, (convert(sequence[i], i - 1.0)))
  end
  return result
end

function method_map(receiver, convert)
  return like(receiver, map_items(sequence_receiver(receiver, "map"), convert))
end

function method_filter(receiver, keeps)
  local count, result = sequence_receiver(receiver, "filter")[0], new_array()
  keeps = callable(keeps)
  for i = 1, count do
    if i > receiver[0] then break end
    local item = receiver[i]
    if is_truthy_unstyled((keeps(item, i - 1.0))) then append(result, item) end
  end
  return like(receiver, result)
end

---@return number index of the first item for which the truth of `test` is `wanted`, or -1
---@return any item
function search_items(receiver, name, test, wanted)
  local count = sequence_receiver(receiver, name)[0]
  test = callable(test)
  for i = 1, count do
    if i > receiver[0] then break end
    local item = receiver[i]
    if is_truthy_unstyled((test(item, i - 1.0))) == wanted then return i - 1.0, item end
  end
  return -1.0, nil
end

function method_find(receiver, test)
  local _, item = search_items(receiver, "find", test, true)
  return item
end

function method_findIndex(receiver, test)
  return (search_items(receiver, "findIndex", test, true))
end

function method_some(receiver, test)
  return search_items(receiver, "some", test, true) >= 0
end

function method_every(receiver, test)
  return search_items(receiver, "every", test, false) < 0
end
