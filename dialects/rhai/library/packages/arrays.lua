-- Searching arrays, and the array functions that take a callback.

function position_of(at, array, wanted, start)
  local length = array[0]
  for index = clamp_position(length, start) + 1, length do
    if items_equal(at, array[index], wanted) then return index - 1 end
  end
  return -1
end

-- As `==`, except that numbers which cannot be compared merely differ.
---@inline
function items_equal(at, a, b)
  if is_integer(a) and is_integer(b) then return a == b end
  if is_string(a) and is_string(b) then return a == b end
  return other_items_equal(at, a, b)
end

function other_items_equal(at, a, b)
  local left, right = type_of(a), type_of(b)
  if left ~= right and (left == "u8" or right == "u8" or left == "blob") then return false end
  if (left == "decimal" and right == "f64") or (left == "f64" and right == "decimal") then return false end
  return equals(at, a, b)
end

-- The offset of the first item on which the callback's verdict is `verdict`, or -1.
function first_match(at, array, pointer, start, verdict)
  local code, taken = adapt(pointer, 0, true)
  for index = clamp_position(array[0], start) + 1, array[0] do
    if (visit(at, code, taken, array[index], index) == true) == verdict then return index - 1 end
  end
  return -1
end

function map_items(at, array, pointer)
  local code, taken = adapt(pointer, 0, true)
  local results = { [0] = array[0] }
  for index = 1, array[0] do results[index] = visit(at, code, taken, array[index], index) end
  return results
end

function filter_items(at, array, pointer)
  local code, taken = adapt(pointer, 0, true)
  local kept, count = { [0] = 0 }, 0
  for index = 1, array[0] do
    local item = array[index]
    if visit(at, code, taken, item, index) == true then
      count = count + 1
      kept[count] = share(item)
    end
  end
  kept[0] = count
  return kept
end

-- Calls `code` with an item as `this`, and keeps what it makes of the item even if it fails.
function visit_in_place(at, code, container, key, ...)
  local this = { from_entry(container[key]) }
  local succeeded, result = pcall(code, at, this, ...)
  if container[0] then container[key] = this[1] else container[key] = to_entry(this[1]) end
  if not succeeded then error(result, 0) end
  return result
end

function take_out_items(at, array, pointer, verdict)
  local code, taken = adapt(pointer, 0, true)
  local removed, kept, seen = { [0] = 0 }, 0, 0
  local succeeded, failure = pcall(function()
    for index = 1, array[0] do
      local answer
      if taken == 0 then
        answer = visit_in_place(at, code, array, index)
      else
        answer = visit(at, code, taken, array[index], index)
      end
      if (answer == true) == verdict then
        removed[index - kept], removed[0] = array[index], index - kept
      else
        kept = kept + 1
        array[kept] = array[index]
      end
      seen = index
    end
  end)
  resize_gap(array, kept, seen - kept, 0)
  if not succeeded then error(failure, 0) end
  return removed
end

-- The callback as a pointer, if it is one and `x` is an array.
function array_callback(at, x, callback, may_be_name)
  return type_of(x) == "array" and pointer_of(at, callback, may_be_name)
end

-- Here the item is always `this`, and a parameter is its index.
function for_each_2_changes(at, x, callback)
  local pointer = array_callback(at, x, callback) or missing(at, "for_each", x, callback)
  local code = resolve(pointer, 0)
  if code then
    for index = 1, x[0] do visit_in_place(at, code, x, index) end
  elseif resolve(pointer, 1) then
    code = resolve(pointer, 1)
    for index = 1, x[0] do visit_in_place(at, code, x, index, index - 1) end
  else
    code = code_for(pointer, 1)
    for index = 1, x[0] do code(at, nil, x[index]) end
  end
end

function some_2(at, x, callback)
  return first_match(at, x, array_callback(at, x, callback, true) or missing(at, "some", x, callback), 0, true) >= 0
end

function all_2(at, x, callback)
  return first_match(at, x, array_callback(at, x, callback, true) or missing(at, "all", x, callback), 0, false) < 0
end

function find_2(at, x, callback)
  return find_3(at, x, array_callback(at, x, callback) or missing(at, "find", x, callback), 0)
end

function find_3(at, x, callback, start)
  local pointer = is_integer(start) and array_callback(at, x, callback) or missing(at, "find", x, callback, start)
  local offset = first_match(at, x, pointer, start, true)
  if offset >= 0 then return share(x[offset + 1]) end
end

function find_map_2(at, x, callback)
  return find_map_3(at, x, array_callback(at, x, callback) or missing(at, "find_map", x, callback), 0)
end

function find_map_3(at, x, callback, start)
  local pointer = is_integer(start) and array_callback(at, x, callback) or missing(at, "find_map", x, callback, start)
  local code, taken = adapt(pointer, 0, true)
  for index = clamp_position(x[0], start) + 1, x[0] do
    local result = visit(at, code, taken, x[index], index)
    if result ~= nil then return result end
  end
end

function fold(at, array, pointer, initial, step)
  local code, taken = adapt(pointer, 1, true)
  local result, first, last = share(initial), 1, array[0]
  if step < 0 then first, last = last, first end
  for index = first, last, step do result = visit_after(at, code, taken, result, array[index], index) end
  return result
end

function reduce_2(at, x, callback)
  return fold(at, x, array_callback(at, x, callback, true) or missing(at, "reduce", x, callback), nil, 1)
end

function reduce_3(at, x, callback, initial)
  return fold(at, x, array_callback(at, x, callback, true) or missing(at, "reduce", x, callback, initial), initial, 1)
end

function reduce_rev_2(at, x, callback)
  return fold(at, x, array_callback(at, x, callback, true) or missing(at, "reduce_rev", x, callback), nil, -1)
end

function reduce_rev_3(at, x, callback, initial)
  local pointer = array_callback(at, x, callback, true) or missing(at, "reduce_rev", x, callback, initial)
  return fold(at, x, pointer, initial, -1)
end

function zip_3(at, x, other, callback)
  local pointer = type_of(other) == "array" and array_callback(at, x, callback)
  if not pointer then return missing(at, "zip", x, other, callback) end
  local taken = not resolve(pointer, 2) and resolve(pointer, 3) and 2 or 1
  local code = code_for(pointer, 1 + taken)
  local results = { [0] = math.min(x[0], other[0]) }
  for index = 1, results[0] do results[index] = visit_after(at, code, taken, x[index], other[index], index) end
  return results
end

function dedup_1_changes(at, x)
  if type_of(x) ~= "array" then return missing(at, "dedup", x) end
  drop_repeats(at, x, function(_, _, a, b) return equals(at, a, b) end)
end

function dedup_2_changes(at, x, callback)
  drop_repeats(at, x, code_for(array_callback(at, x, callback, true) or missing(at, "dedup", x, callback), 2))
end

-- A comparison that fails counts as a difference.
function drop_repeats(at, array, code)
  local kept = math.min(array[0], 1)
  for index = 2, array[0] do
    if attempt(code, at, array[kept], array[index]) ~= true then
      kept = kept + 1
      array[kept] = array[index]
    end
  end
  shorten(array, kept)
end
