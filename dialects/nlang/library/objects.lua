-- Objects, and the order of their keys.
--
-- A null field is nil, so only an object's *layout* tells which keys it has. A layout lists the keys from
-- 1 to the count at 0, and maps each key to its place. A removed key leaves `false` in the list, and -1
-- counts those. All objects of one literal share a marked layout, until one gains or loses a key.

---@inline
function layout_of(object)
  return object["\255layout"]
end

function new_object()
  return { ["\255layout"] = { [0] = 0 } }
end

function shared_layout(layout)
  mark(layout)
  return layout
end

function own_layout(object)
  local layout = layout_of(object)
  if is_marked(layout) then
    layout = clone(layout)
    object["\255layout"] = layout
  end
  return layout
end

---@inline
function has_key(object, key)
  if object and layout_of(object)[key] then return true end
  return false
end

function to_key(value)
  if is_number(value) then return number_text(value) end
  value = unstyled(value)
  if not is_string(value) then fail_to_expect("An object's key", "a string or a number", value) end
  return value
end

function put(object, key, value)
  if not layout_of(object)[key] then
    local layout = own_layout(object)
    local place = layout[0] + 1
    layout[0], layout[place], layout[key] = place, key, place
  end
  object[key] = value
  return object
end

function put_computed(object, key, value)
  put(object, to_key(key), value)
end

function put_all(object, source)
  local keys = keys_of(expect_object(source, "What is spread here"))
  for i = 1, keys[0] do put(object, keys[i], source[keys[i]]) end
  return object
end

function delete_key(object, key)
  if not layout_of(object)[key] then return object end
  local layout = own_layout(object)
  local gaps = (layout[-1] or 0) + 1
  layout[layout[key]] = false
  layout[key], layout[-1], object[key] = nil, gaps, nil
  if gaps * 2 > layout[0] then close_gaps(layout) end
  return object
end

function close_gaps(layout)
  local count = 0
  for i = 1, layout[0] do
    local key = layout[i]
    layout[i] = nil
    if key then
      count = count + 1
      layout[count], layout[key] = key, count
    end
  end
  layout[0], layout[-1] = count, nil
end

---@return table keys listed from 1, with their count at 0. It is valid until the object changes.
function keys_of(object)
  local layout = layout_of(object)
  if layout[-1] then close_gaps(layout) end
  return layout
end
