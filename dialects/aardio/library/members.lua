-- Reading and writing members. `a.name` and `a.name = v` are the IR's own operations, and reach
-- `_get` and `_set` through the shadow. The other forms must tell those two how they were written.

MAX_CHAIN = 2000

function key_text(key)
  return is_string(key) and "'" .. key .. "'" or "[" .. shown(key) .. "]"
end

---@param how boolean? true for `a.name()`, false for `a.name`, nil for `a[key]`
function fetch(object, key, how)
  for _ = 1, MAX_CHAIN do
    if not is_table(object) then return fetch_from_other(object, key) end
    local value, shadow = rawget(object, key), getmetatable(object)
    if value ~= nil or not shadow then return value end
    if shadow.read then return shadow.read(shadow, key, how) end
    local getter = meta_field(object, "_get")
    if getter == nil then return nil end
    if not is_table(getter) then return (getter(object, script_value(key), how)) end
    object = getter
  end
  fail("the chain of _get tables has no end")
end

function fetch_from_other(object, key)
  if is_string(object) and is_number(key) then
    return (key >= 1 and string.byte(object, truncated(key)) or 0) + 0.0
  end
  fail("cannot read member " .. key_text(key) .. " of " .. type_name(object))
end

---For the names that a Lua host would find in any string.
---@inline
function get_member(object, name)
  if is_table(object) then return object[name] end
  return fetch(object, name, false)
end

---@inline
function get_method(object, name)
  if is_table(object) and not is_marked(object) then return object[name] end
  return fetch(object, name, true)
end

---@inline
function get_item(object, key)
  if is_table(object) and not is_marked(object) then return object[key] end
  if is_string(object) and is_number(key) and key >= 1 then
    local at = math.tointeger(key)
    local byte = at and string.byte(object, at)
    if byte then return byte + 0.0 end
  end
  return fetch(object, key, nil)
end

---`object[[key]]`
function get_own(object, key)
  if is_table(object) then
    local value, shadow = rawget(object, key), getmetatable(object)
    if value ~= nil or not (shadow and shadow.character) then return value end
    return is_number(key) and shadow.character(shadow, truncated(key)) or nil
  end
  if is_string(object) and is_number(key) and key >= 1 and key < #object + 1 then
    return string.sub(object, truncated(key), truncated(key))
  end
  return nil
end

function is_write_once(key)
  return is_string(key) and string.byte(key, 1) == 95 and #key > 1 and #key < 256
end

---@inline
function set_item(object, key, value)
  if is_table(object) and not is_marked(object) then
    if is_number(key) or is_table(key) or is_string(key) and string.byte(key, 1) ~= 95 then
      object[key] = value
      return
    end
  end
  return store(object, key, value, false)
end

---`object._name = value`
---@inline
function set_once(object, name, value)
  if is_table(object) and getmetatable(object) == nil and object[name] == nil and SHADOWS[object] == nil then
    object[name] = value
    return
  end
  return store(object, name, value, true)
end

---@param is_named boolean false only for `a[key] = value`
function store(object, key, value, is_named)
  for _ = 1, MAX_CHAIN do
    local shadow = is_table(object) and getmetatable(object)
    if not shadow or rawget(object, key) ~= nil then return store_own(object, key, value) end
    if shadow.write then return shadow.write(shadow, key, value) end
    local setter = meta_field(object, "_set")
    if setter == nil then return store_own(object, key, value) end
    if not is_table(setter) then
      setter(object, script_value(key), value, is_named)
      return
    end
    object = setter
  end
  fail("the chain of _set tables has no end")
end

---`object[[key]] = value`
function store_own(object, key, value)
  local shadow = is_table(object) and getmetatable(object)
  if not is_table(object) or shadow and shadow.__call == call_object and shadow.kind then
    fail("cannot set member " .. key_text(key) .. " of " .. type_name(object))
  end
  if key == nil or key ~= key then fail("a key cannot be " .. shown(key)) end
  if not is_write_once(key) then
    rawset(object, key, value)
    return
  end
  if object == Global or meta_field(object, "_readonly") == nil then check_unchanged(object, key, value) end
  rawset(object, key, value)
  if SHADOWS[object] then renew_shadow(SHADOWS[object]) end
end

function check_unchanged(object, name, value)
  local old = rawget(object, name)
  if old ~= nil and old ~= value then fail("cannot change the read-only member '" .. name .. "'") end
end

---`::Name = value`
function set_constant(name, value)
  check_unchanged(Global, name, value)
  rawset(Global, name, value)
end

---Stores a constructor's trailing values, where the table exists before they do.
function store_items(object, first, ...)
  local items = { ... }
  for i = 1, select("#", ...) do rawset(object, first + i - 1, items[i]) end
end
