-- Arrays, their methods, and slices.

ArrayPrototype = library_object({}, ValuePrototype)

function array_of(...)
  return { ["\255#"] = select("#", ...) + 0.0, [0] = ..., select(2, ...) }
end

---@inline
function is_array(value)
  return is_table(value) and value["\255#"] ~= nil
end

---@inline
function push(array, item)
  local count = array["\255#"]
  array[count] = item
  array["\255#"] = count + 1.0
  return nil
end

--- A negative index counts from the end.
---@return integer
function array_index(array, key)
  local index, count = int32(number_of(key)), array["\255#"]
  if index < 0 then index = index + count end
  if index < 0 or index >= count then fail("Index out of bounds") end
  return index
end

--- For destructuring: an item, if `count` is more than `needed`.
---@inline
function optional_item(array, count, needed, index)
  if not greater(count, needed) then return nil end
  return get_item(array, index)
end

--- For destructuring: what the `needed` other names leave.
function middle_items(array, count, needed, first)
  if not greater(count, needed) then return array_of() end
  return slice(array, first, first - needed - 1.0)
end

--- The first index, the last and the step of a slice. One that takes nothing runs from 0 to -1.
---@param count number
function slice_range(count, first, last, step)
  local has_first, has_last, top = is_true(first), is_true(last), math.max(0, math.floor(count) - 1)
  local function bound(value, which)
    local index = int32(number_of(value))
    if index < 0 then index = index + math.floor(count) end
    if index < 0 or index >= count and count > 0 then fail("Slice " .. which .. " index out of bounds") end
    return index
  end
  first, last = has_first and bound(first, "start") or 0, has_last and bound(last, "end") or top
  step = is_true(step) and int32(number_of(step)) or first <= last and 1 or -1
  if step == 0 then fail("Slice step value must be non-zero") end
  if step < 0 and not has_first and not has_last then first, last = top, 0 end
  if step < 0 and last > first or step > 0 and first > last then fail("Slice range is invalid") end
  if count > 0 then return first, last, step end
  if first ~= 0 or last ~= 0 then fail("Index out of bounds") end
  return 0, -1, 1
end

function slice(value, first, last, step)
  if is_array(value) then
    local part = array_of()
    first, last, step = slice_range(value["\255#"], first, last, step)
    for index = first, last, step do push(part, value[index]) end
    return part
  elseif is_string(value) then
    first, last, step = slice_range(count_code_points(value), first, last, step)
    if step == 1 then return code_points_between(value, first, last + 1) end
    local units = {}
    for index = first, last, step do units[#units + 1] = code_points_between(value, index, index + 1) end
    return table.concat(units)
  end
  if not has_layout(value) then fail("Slicing cannot be done on type " .. type_name(value)) end
  local hook = hook_of(value, "__slice") or fail("Cannot use slice operator on object, __slice must be implemented")
  return hook(value, first, last, step)
end

---@return number index or -1
function find_item(array, wanted)
  for index = 0, math.floor(array["\255#"]) - 1 do
    if equal(array[index], wanted) then return index + 0.0 end
  end
  return -1.0
end

function remove_item(array, index)
  local count = math.floor(array["\255#"])
  table.move(array, index + 1, count - 1, index)
  array[count - 1], array["\255#"] = nil, count - 1.0
end

function ArrayPrototype.add(...)
  local array, item = accept("Array.add", "av", ...)
  push(array, item)
end

---@inline
function call_add(receiver, item)
  if is_array(receiver) then return push(receiver, item) end
  return invoke(receiver, "add", item)
end

function ArrayPrototype.clear(...)
  local array = accept("Array.clear", "a", ...)
  for index = 0, array["\255#"] - 1 do array[index] = nil end
  array["\255#"] = 0.0
end

function ArrayPrototype.contains(...)
  return find_item(accept("Array.contains", "av", ...)) >= 0
end

function ArrayPrototype.indexOf(...)
  return find_item(accept("Array.indexOf", "av", ...))
end

function ArrayPrototype.lastIndexOf(...)
  local array, wanted = accept("Array.lastIndexOf", "av", ...)
  for index = array["\255#"] - 1, 0, -1 do
    if equal(array[index], wanted) then return index end
  end
  return -1.0
end

function ArrayPrototype.insert(...)
  local array, index, item = accept("Array.insert", "aiv", ...)
  local count = math.floor(array["\255#"])
  if index < 0 or index > count then fail("Array.insert: index out of bounds") end
  push(array, item)
  table.move(array, index, count - 1, index + 1)
  array[index] = item
end

function ArrayPrototype.remove(...)
  local array, wanted = accept("Array.remove", "av", ...)
  local index = find_item(array, wanted)
  if index >= 0 then remove_item(array, math.floor(index)) end
  return index >= 0
end

function ArrayPrototype.removeAt(...)
  local array, index = accept("Array.removeAt", "ai", ...)
  if index < 0 or index >= array["\255#"] then fail("Array.removeAt: index out of bounds") end
  remove_item(array, index)
end

---@inline
function call_remove_at(receiver, index)
  if is_array(receiver) and is_float(index) and index >= 0.0 and index == receiver["\255#"] - 1.0 then
    receiver[index] = nil
    receiver["\255#"] = index
    return nil
  end
  return invoke(receiver, "removeAt", index)
end

function ArrayPrototype.length(...)
  return accept("Array.length", "a", ...)["\255#"]
end

---@inline
function call_length(receiver)
  if is_array(receiver) then return receiver["\255#"] end
  if is_string(receiver) then return count_code_points(receiver) + 0.0 end
  return invoke(receiver, "length")
end

---@param name string
---@param is_less fun(a, b): boolean
function sort_array(name, is_less, ...)
  local array, first, count = accept_optional(name, "aii", 1, ...)
  local length = math.floor(array["\255#"])
  if not first then
    first, count = 0, length
  elseif first < 0 or first >= length or count < 0 or first + count > length then
    fail(name .. ": index out of bounds")
  end
  local items = table.move(array, first, first + count - 1, 1, {})
  stable_sort(items, count, is_less)
  if array["\255#"] ~= length then fail(name .. ": the array changed while it was sorted") end
  table.move(items, 1, count, first, array)
end

function comes_before(a, b)
  return not equal(a, b) and not greater(a, b)
end

function ArrayPrototype.sort(...)
  sort_array("Array.sort", comes_before, ...)
end

function ArrayPrototype.sortDescending(...)
  sort_array("Array.sortDescending", function(a, b) return comes_before(b, a) end, ...)
end

function ArrayPrototype.getEnumerator(...)
  local array, index = accept("Array.getEnumerator", "a", ...), -1
  return new_enumerator(function()
    if index + 1 >= array["\255#"] then return false end
    index = index + 1
    return true, array[index]
  end)
end
