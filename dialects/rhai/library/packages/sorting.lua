-- Sorting arrays. Items that compare equal keep their order.

-- The engine also sorts this many by insertion, so a comparer sees the same pairs in the same order.
INSERTION_LIMIT = 20

function merge_sort(items, spare, first, last, precedes)
  if last - first < INSERTION_LIMIT then
    for index = first + 1, last do
      local item, place = items[index], index
      while place > first and precedes(item, items[place - 1]) do
        items[place] = items[place - 1]
        place = place - 1
      end
      items[place] = item
    end
    return
  end
  local middle = (first + last) // 2
  merge_sort(items, spare, first, middle, precedes)
  merge_sort(items, spare, middle + 1, last, precedes)
  if not precedes(items[middle + 1], items[middle]) then return end
  table.move(items, first, middle, 1, spare)
  local left, left_end, right = 1, middle - first + 1, middle + 1
  for place = first, last do
    if right <= last and precedes(items[right], spare[left]) then
      items[place] = items[right]
      right = right + 1
    else
      items[place] = spare[left]
      if left == left_end then return end
      left = left + 1
    end
  end
end

function sort_naturally(at, array, is_descending)
  local length, kind = array[0], type_of(array[1])
  if length < 2 then return end
  -- Whether equal items look alike, so that an unstable sort will do.
  local is_plain = kind == "i64" or kind == "string" or kind == "f64"
  for index = 1, length do
    local item = array[index]
    if type_of(item) ~= kind then no_function(at, "elements of different types cannot be sorted") end
    if kind == "f64" and (item == 0 or item ~= item) then is_plain = false end
  end
  if is_plain then
    table.sort(array)
    if is_descending then reverse_items(array) end
  elseif kind == "f64" or kind == "char" or kind == "decimal" or kind == "bool" then
    merge_sort(array, {}, 1, length, function(a, b)
      if is_descending then a, b = b, a end
      if kind == "f64" then return a < b end
      return less(at, a, b)
    end)
  elseif kind ~= "()" then
    no_function(at, "elements of " .. kind .. " cannot be sorted")
  end
end

-- A comparer gives a negative integer or `true` for "before". If it fails, the items count as equal.
function sort_with(at, array, pointer)
  local code = code_for(pointer, 2)
  merge_sort(array, {}, 1, array[0], function(a, b)
    local order = attempt(code, at, a, b)
    return order == true or (is_integer(order) and order < 0)
  end)
end

function sort_1_changes(at, x)
  if type_of(x) ~= "array" then return missing(at, "sort", x) end
  sort_naturally(at, x, false)
end

function sort_desc_1_changes(at, x)
  if type_of(x) ~= "array" then return missing(at, "sort_desc", x) end
  sort_naturally(at, x, true)
end

function sort_2_changes(at, x, comparer)
  sort_with(at, x, array_callback(at, x, comparer, true) or missing(at, "sort", x, comparer))
end

function sort_by_2_changes(at, x, comparer)
  sort_with(at, x, array_callback(at, x, comparer) or missing(at, "sort_by", x, comparer))
end

function order_1(at, x)
  local sorted = type_of(x) == "array" and copy(x) or missing(at, "order", x)
  sort_naturally(at, sorted, false)
  return sorted
end

function order_desc_1(at, x)
  local sorted = type_of(x) == "array" and copy(x) or missing(at, "order_desc", x)
  sort_naturally(at, sorted, true)
  return sorted
end

function order_2(at, x, comparer)
  return order_by_2(at, x, array_callback(at, x, comparer) or missing(at, "order", x, comparer))
end

function order_by_2(at, x, comparer)
  local sorted = array_callback(at, x, comparer) and copy(x) or missing(at, "order_by", x, comparer)
  sort_with(at, sorted, comparer)
  return sorted
end
