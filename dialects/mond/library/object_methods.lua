-- The methods of objects.

ObjectPrototype = library_object({}, ValuePrototype)

--- Whether the value is an object whose method of this name is the built-in one, and nothing watches it.
---@inline
function is_plain_object(value, name)
  if not is_table(value) or value[name] ~= nil or is_marked(value) then return false end
  local layout = value["\255@"]
  return layout ~= nil and rawequal(layout.prototype, ObjectPrototype)
end

function unlocked(name, kinds, ...)
  local object, key, value = accept(name, kinds, ...)
  if object["\255!"] then fail(name .. ": Object is locked and cannot be modified") end
  return object, key, value
end

function ObjectPrototype.add(...)
  put_member(unlocked("Object.add", "ovv", ...))
end

function call_add_entry(receiver, key, value)
  if not is_plain_object(receiver, "add") then return invoke(receiver, "add", key, value) end
  put_member(receiver, key, value)
end

function ObjectPrototype.clear(...)
  local object = unlocked("Object.clear", "o", ...)
  local keys, count = keys_of(object)
  for place = 1, count do remove_member(object, keys[place]) end
end

function ObjectPrototype.containsKey(...)
  local _, is_own = own_member(accept("Object.containsKey", "ov", ...))
  return is_own
end

function call_contains_key(receiver, key)
  if not is_plain_object(receiver, "containsKey") then return invoke(receiver, "containsKey", key) end
  local _, is_own = own_member(receiver, key)
  return is_own
end

function ObjectPrototype.containsValue(...)
  local object, wanted = accept("Object.containsValue", "ov", ...)
  local keys, count = keys_of(object)
  for place = 1, count do
    if equal((own_member(object, keys[place])), wanted) then return true end
  end
  return false
end

function ObjectPrototype.get(...)
  return (own_member(accept("Object.get", "ov", ...)))
end

---@inline
function call_get(receiver, key)
  if is_plain_object(receiver, "get") and (is_string(key) or is_float(key) and key == key) then return receiver[key] end
  return invoke(receiver, "get", key)
end

function ObjectPrototype.remove(...)
  return remove_member(unlocked("Object.remove", "ov", ...))
end

function call_remove(receiver, key)
  if not has_layout(receiver) or is_marked(receiver) or get_method(receiver, "remove") ~= ObjectPrototype.remove then
    return invoke(receiver, "remove", key)
  end
  return (remove_member(receiver, key))
end

function ObjectPrototype.length(...)
  local holder, layout = holder_of((accept("Object.length", "o", ...)))
  return (layout.keys and layout.count or select(2, keys_of(holder))) + 0.0
end

PAIR_LAYOUT = literal_layout({ "key", "value" })

function ObjectPrototype.getEnumerator(...)
  local object, place = accept("Object.getEnumerator", "o", ...), 0
  local keys, count = keys_of(object)
  return new_enumerator(function()
    if place == count then return false end
    place = place + 1
    local key = keys[place]
    local value, is_own = own_member(object, key)
    if not is_own then fail("The given key '" .. text_of(key) .. "' was not present in the dictionary.") end
    return true, { ["\255@"] = PAIR_LAYOUT, key = key, value = value }
  end)
end

function give_prototype(object, prototype)
  if prototype == nil then
    prototype = ObjectPrototype
  elseif prototype == NULL then
    prototype = ValuePrototype
  elseif not has_layout(prototype) then
    fail("Object.setPrototype: prototype value must be an object, null, or undefined")
  end
  set_prototype(object, prototype)
  return object
end

function ObjectPrototype.setPrototype(...)
  return give_prototype(accept("Object.setPrototype", "ov", ...))
end

--- Only a layout with the default prototype remembers what it was last given.
---@inline
function call_set_prototype(receiver, prototype)
  if is_table(receiver) and receiver.setPrototype == nil and not is_marked(receiver) then
    local layout = receiver["\255@"]
    if layout ~= nil and rawequal(layout.last_prototype, prototype) then
      receiver["\255@"] = layout.last_variant
      return receiver
    end
  end
  return other_set_prototype(receiver, prototype)
end

function other_set_prototype(receiver, prototype)
  if is_plain_object(receiver, "setPrototype") then return give_prototype(receiver, prototype) end
  return invoke(receiver, "setPrototype", prototype)
end

function ObjectPrototype.lock(...)
  return lock((accept("Object.lock", "o", ...)))
end

function ObjectPrototype.setPrototypeAndLock(...)
  return lock(give_prototype(accept("Object.setPrototypeAndLock", "ov", ...)))
end
