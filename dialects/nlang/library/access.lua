-- Reading and writing `x.name` and `x[key]`.

--- The members of built-in functions that are used as values, such as `Promise.resolve`.
FUNCTION_MEMBERS = {}

function with_members(callee, members)
  FUNCTION_MEMBERS[callee] = members
  return callee
end

---@inline
function get_field(object, name)
  if is_table(object) then return object[name] end
  return get_other_field(object, name)
end

function get_other_field(value, name)
  if value == nil then fail("Cannot read property '" .. name .. "' of null") end
  local members = is_function(value) and FUNCTION_MEMBERS[value]
  if members then return members[name] end
  return nil
end

---@inline
function get_length(value)
  if is_table(value) then
    local count = value[0]
    if is_float(count) then return count end
  end
  if is_string(value) then return (count_characters(value)) end
  return get_other_length(value)
end

function get_other_length(value)
  if kind_of(value) == "string" then return count_characters(unstyled(value)) end
  if foreign_in(value) then return value.length or Foreign_operate("length", value) end
  return get_field(value, "length")
end

---@inline
function set_field(object, name, value)
  if is_table(object) then
    local layout = layout_of(object)
    if layout and layout[name] then
      object[name] = value
      return
    end
  end
  return set_other_field(object, name, value)
end

function set_other_field(object, name, value)
  if is_object(object) then return put(object, name, value) end
  if foreign_in(object) then return Foreign_set(foreign_in(object), name, value) end
  local kind = kind_of(object)
  if kind == "tuple" then fail_on_tuple() end
  if kind == "actor" then fail("Cannot set property '" .. name .. "' of an actor: it is read-only") end
  fail("Cannot set property '" .. name .. "' of " .. kind)
end

function fail_on_tuple()
  fail("Cannot assign to a tuple element")
end

--- Adding 1 rounds a number that is nearly whole, such as 0.9999999999999999, to the place of an item.
---@inline
function is_safe_offset(index)
  if index >= 0.0 and index + 1.0 - 1.0 == index then return true end
  return false
end

---@inline
function get_item(container, key)
  if is_table(container) then
    if is_float(key) and is_safe_offset(key) then
      local item = container[key + 1.0]
      if item ~= nil then return item end
    elseif is_string(key) and layout_of(container) then
      return container[key]
    end
  elseif is_float(key) and is_ascii_offset(container, key) and key % 1.0 == 0.0 then
    return string.sub(container, key + 1.0, key + 1.0)
  end
  return get_other_item(container, key)
end

--- For an index that the front end knows to be whole, and keeps as an integer.
---@inline
function get_item_at(container, index)
  if is_table(container) and index >= 0 then
    local item = container[index + 1]
    if item ~= nil then return item end
  end
  if is_ascii_offset(container, index) then return string.sub(container, index + 1, index + 1) end
  return get_other_item(container, index + 0.0)
end

function get_other_item(container, key)
  if is_sequence(container) then
    local place = place_of(key, container[0])
    return place and container[place]
  end
  container = unstyled(container)
  if is_string(container) then
    local place = place_of(key, count_characters(container))
    return place and code_points_between(container, place - 1, place)
  end
  if is_object(container) then return container[to_key(key)] end
  if foreign_in(container) then return Foreign_get(foreign_in(container), key) end
  return get_field(container, display(key))
end

---@inline
function set_item(container, key, value)
  if is_float(key) and is_safe_offset(key) and is_replaceable(container, key + 1.0) then
    container[key + 1.0] = value
    return
  end
  if is_string(key) and is_object(container) and container[key] ~= nil then
    container[key] = value
    return
  end
  return set_other_item(container, key, value)
end

---@inline
function set_item_at(container, index, value)
  if index >= 0 and is_replaceable(container, index + 1) then
    container[index + 1] = value
    return
  end
  return set_other_item(container, index + 0.0, value)
end

---@inline
function is_replaceable(container, place)
  if is_table(container) and container[place] ~= nil and not is_marked(container) then return true end
  return false
end

function set_other_item(container, key, value)
  if is_object(container) then
    put(container, to_key(key), value)
  elseif is_array(container) then
    container[existing_place(key, container[0])] = value
  elseif foreign_in(container) then
    Foreign_set(foreign_in(container), key, value)
  elseif kind_of(container) ~= "string" then
    set_other_field(container, display(key), value)
  end
end

--- `remove x[key]` and `remove x.key`
function remove_item(container, key)
  if is_object(container) then return delete_key(container, to_key(key)) end
  if foreign_in(container) then return Foreign_set(foreign_in(container), key, nil) end
  if not is_sequence(container) then fail("Cannot remove '" .. display(key) .. "' from " .. kind_of(container)) end
  if is_marked(container) then fail_on_tuple() end
  cut_item(container, existing_place(key, container[0]))
  return container
end

function expect_index(index)
  if not is_number(index) then fail_to_expect("An index", "a whole number", index) end
  if index % 1 ~= 0 then fail("An index must be a whole number, not " .. number_text(index)) end
  return index
end

---@return number|nil place counted from 1, or nil if the index is out of range
function place_of(index, count)
  local offset = expect_index(index) < 0 and index + count or index
  if offset >= 0 and offset < count then return offset + 1 end
  return nil
end

function existing_place(index, count)
  return place_of(index, count) or fail_on_range(index, count)
end

function fail_on_range(index, count)
  fail("Index " .. number_text(index) .. " is out of range for an array of length " .. number_text(count))
end

--- A method's numeric argument as JavaScript takes it: rounded towards zero, with NaN as 0.
function whole_argument(value, default)
  if value == nil then return default end
  if expect_number(value, "A position or count") ~= value then return 0.0 end
  return value < 0 and -(-value // 1) or value // 1
end

function clamp(number, count)
  return math.max(0.0, math.min(number, count))
end

--- A bound of a slice, as an offset from 0 to `count`.
function slice_bound(value, default, count)
  local offset = whole_argument(value, default)
  return clamp(offset < 0 and offset + count or offset, count)
end

function slice(value, first, limit)
  value = unstyled(value)
  if not (is_string(value) or is_sequence(value)) then fail("Cannot slice " .. kind_of(value)) end
  local count = get_length(value)
  first, limit = slice_bound(first, 0.0, count), slice_bound(limit, count, count)
  if is_string(value) then return code_points_between(value, first, limit) end
  return like(value, items_between(value, first, limit))
end
