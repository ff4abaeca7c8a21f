-- A script's metatable is never the Lua metatable. That is its *shadow*, a table with these fields:
--
--   script       the script's metatable, if there is one
--   kind         the type's name, unless it is "table"
--   is_plain     `__index` leads only through tables, so it does not matter how a member is asked for
--   read, write  indexing, for a kind with its own
--   contents     gives the bytes, and `size` counts them; `show` gives the text
--
-- An object whose shadow is not plain is marked, and inline code leaves it to the general functions.
-- Metamethods have write-once names, whose stores all pass through `store_own`: it renews the shadow.

SHADOWS = setmetatable({}, { __mode = "kv" })

function metatable_of(value)
  local shadow = is_table(value) and getmetatable(value)
  return shadow and shadow.script or nil
end

function meta_field(value, name)
  local shadow = is_table(value) and getmetatable(value)
  local script = shadow and shadow.script
  if script then return rawget(script, name) end
  return nil
end

function read_by_dot(object, key)
  return fetch(object, key, false)
end

function write_by_dot(object, key, value)
  store(object, key, value, true)
end

function call_object(object, _, ...)
  local handler = meta_field(object, "_call")
  if handler == nil then fail("cannot call " .. type_name(object)) end
  return handler(object, ...)
end

function is_bare_class(value)
  return type_name(value) == "class" and metatable_of(value) == nil
end

function renew_shadow(shadow)
  local script = shadow.script
  -- Plain reads let the optimizer follow a prototype to its methods.
  local own = getmetatable(script) and { _get = rawget(script, "_get"), _set = rawget(script, "_set") } or script
  local getter, setter = own._get, own._set
  local is_prototype = is_table(getter) and (not is_marked(getter) or is_bare_class(getter))
  shadow.is_plain = is_prototype and setter == nil
  shadow.__index = is_prototype and getter or getter ~= nil and read_by_dot or nil
  shadow.__newindex = setter ~= nil and write_by_dot or nil
  shadow.__mode = rawget(script, "_weak")
end

function shadow_of(script)
  return SHADOWS[script] or new_shadow(script)
end

function new_shadow(script)
  if script == nil then return nil end
  if not is_table(script) then fail("a metatable must be a table, not " .. type_name(script)) end
  local shadow = { script = script, is_plain = false, __call = call_object }
  renew_shadow(shadow)
  SHADOWS[script] = shadow
  return shadow
end

---A constructor's `@script`, given the shadow of `script`. A class's object may have a metatable already.
---@inline
function with_metatable(object, shadow)
  if shadow and shadow.is_plain and is_table(object) and getmetatable(object) == nil then
    return setmetatable(object, shadow)
  end
  return set_metatable(object, shadow and shadow.script)
end

function set_metatable(object, script)
  if not is_table(object) or is_wide(object) or type_name(object) == "pointer" then
    fail("cannot set the metatable of " .. type_name(object))
  end
  local old, shadow = getmetatable(object), shadow_of(script)
  if old and old.script and old.script ~= script and not is_true(rawget(old.script, "_float")) then
    fail("cannot replace a locked metatable")
  end
  if old and old.kind then return set_own_metatable(object, old, script) end
  if shadow and not shadow.is_plain then mark(object) end
  return setmetatable(object, shadow)
end

---A class keeps its constructor. A buffer turns into cdata, which alone can have a finalizer.
function set_own_metatable(object, old, script)
  if old.kind == "class" then
    old.script, old.__index, old.__newindex = script, read_by_dot, write_by_dot
    return object
  end
  local shadow = opaque_shadow({ kind = "cdata", script = script })
  shadow.__gc = script and rawget(script, "_gc")
  return setmetatable(object, shadow)
end

function opaque_shadow(shadow)
  shadow.__index, shadow.__newindex, shadow.__call = read_by_dot, write_by_dot, call_object
  return shadow
end

---@inline
function with_shadow(object, shadow)
  mark(object)
  return setmetatable(object, shadow)
end

---A value with no members of its own, whose state is in its shadow.
function new_opaque(shadow)
  return with_shadow({}, opaque_shadow(shadow))
end

---@param construct fun(class: table, owner: any, ...): any
---@inline
function make_class(namespace, construct)
  return with_shadow(namespace, { kind = "class", __call = construct })
end

---A library function that has members, such as `type`.
function make_function(members, call)
  return with_shadow(members, { kind = "function", __call = call })
end
