-- Finding methods, and the built-in ones that objects have.
--
-- The built-in method `x.name(...)` is the function `method_name(x, ...)`, which serves each kind that has it.

--- A method whose name no built-in one has.
---@inline
function get_method(receiver, name)
  if is_table(receiver) and not receiver["\255foreign"] then
    local method = receiver[name]
    if is_function(method) then return method end
  end
  return get_other_method(receiver, name)
end

function get_other_method(receiver, name)
  local foreign = foreign_in(receiver)
  if foreign then return function(...) return Foreign_method(foreign, name, ...) end end
  local member = get_field(receiver, name)
  if member == nil and not (is_object(receiver) and has_key(receiver, name)) then fail_on_method(receiver, name) end
  return callable(member, name)
end

--- The receiver's own method, or nil if the built-in one of this name applies.
---@inline
function get_own_method(receiver, name)
  if is_table(receiver) then
    if receiver[0] then return nil end
    local layout = layout_of(receiver)
    if layout then
      if not layout[name] then return nil end
      local method = receiver[name]
      if is_function(method) then return method end
    end
  elseif is_string(receiver) then
    return nil
  end
  return get_other_own_method(receiver, name)
end

function get_other_own_method(receiver, name)
  if receiver == nil or is_object(receiver) or foreign_in(receiver) and name ~= "toString" then
    return get_other_method(receiver, name)
  end
  return nil
end

function fail_on_method(receiver, name)
  fail("Unknown method '" .. name .. "' of " .. kind_of(receiver))
end

--- The latest call of the form `o.m()`. A function's arguments do not include `o`, so a shorthand method
--- that reads names from it looks here first thing.
METHOD_CALL = { receiver = false, callee = false }

---@inline
function offer_receiver(receiver, callee)
  METHOD_CALL.receiver, METHOD_CALL.callee = receiver, callee
end

---@inline
function take_receiver(callee)
  if METHOD_CALL.callee ~= callee then return nil end
  METHOD_CALL.callee = false
  local receiver = METHOD_CALL.receiver
  if is_object(receiver) then return receiver end
  return nil
end

function method_toString(receiver)
  return display(receiver)
end

function method_length(receiver)
  if not is_sequence(receiver) then string_receiver(receiver, "length") end
  return get_length(receiver)
end

--- An array of what `pick(key, value)` gives for each member of an object, array or tuple.
function map_members(receiver, name, pick)
  local result = new_array()
  if is_object(receiver) then
    local keys = keys_of(receiver)
    for i = 1, keys[0] do append(result, pick(keys[i], receiver[keys[i]])) end
  else
    for i = 1, sequence_receiver(receiver, name)[0] do append(result, pick(i - 1.0, receiver[i])) end
  end
  return result
end

function method_keys(receiver)
  return map_members(receiver, "keys", function(key) return key end)
end

function method_values(receiver)
  return map_members(receiver, "values", function(_, value) return value end)
end

function method_entries(receiver)
  return map_members(receiver, "entries", function(key, value) return { [0] = 2.0, key, value } end)
end

function method_has(receiver, key)
  if not is_object(receiver) then fail_on_method(receiver, "has") end
  return has_key(receiver, to_key(key))
end

function method_get(receiver, key)
  if not is_object(receiver) then sequence_receiver(receiver, "get") end
  return get_item(receiver, key)
end

function method_set(receiver, key, value)
  if not is_object(receiver) then changing_receiver(receiver, "set") end
  set_item(receiver, key, value)
  return receiver
end

function method_remove(receiver, key)
  if not is_object(receiver) then changing_receiver(receiver, "remove") end
  return remove_item(receiver, key)
end

function method_slice(receiver, first, limit)
  if not is_sequence(receiver) then string_receiver(receiver, "slice") end
  return slice(receiver, first, limit)
end
