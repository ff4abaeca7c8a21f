-- Reading and writing members, and following prototypes.

---@inline
function get_item(object, key)
  if is_table(object) then
    local value = object[key]
    if value ~= nil then return value end
  end
  return get_other_item(object, key)
end

--- Like `get_item`, for a name that the script gives to a class.
---@inline
function get_inherited(object, name)
  local value = known_member(object, name)
  if value ~= nil then return value end
  return get_other_item(object, name)
end

--- Only for a member that a plain read has not found.
function get_other_item(object, key)
  if is_table(object) then
    local layout = object["\255@"]
    if layout then
      if layout.handler then return hook_of(object, "get")(layout.target, key) end
      if is_string(key) then return layout.inherited[key] or find_member(object, key) end
      if is_float(key) and key == key and layout.prototype == ObjectPrototype then return nil end
      return look_up(object, key)
    elseif object["\255#"] and (is_float(key) or has_layout(key)) then
      return object[array_index(object, key)]
    end
  end
  return look_up(prototype_of(object), key)
end

--- Follows the prototypes from `holder`, past any traps.
function look_up(holder, key)
  for _ = 0, 101 do
    if holder == ObjectPrototype then return holder[key] or ValuePrototype[key] end
    if holder == nil then return nil end
    local value, is_own = own_member(holder, key)
    if is_own then return value end
    holder = holder["\255@"].prototype
  end
  fail("Circular prototype definition")
end

---@inline
function set_item(object, key, value)
  if is_table(object) and object[key] ~= nil and value ~= nil and not is_marked(object) then
    object[key] = value
    return nil
  end
  return set_other_item(object, key, value)
end

function set_other_item(object, key, value)
  if has_layout(object) then
    if is_marked(object) then
      if object["\255!"] then fail("Object is locked and cannot be modified") end
      local trap = object["\255@"].handler and hook_of(object, "set")
      if trap then return trap(object["\255@"].target, key, value) end
    end
    put_member(object, key, value)
  elseif is_array(object) and (is_float(key) or has_layout(key)) then
    object[array_index(object, key)] = value
  else
    fail("Fields cannot be created on type " .. type_name(object))
  end
end

--- Like `set_item`, for a name that the script spells out.
---@inline
function set_field(object, name, value)
  if is_table(object) and not is_marked(object) then
    if object[name] ~= nil and value ~= nil then
      object[name] = value
      return nil
    end
    local layout = object["\255@"]
    if layout ~= nil then
      local grown = layout.grown[name]
      if grown ~= nil then
        object[name] = value
        object["\255@"] = grown
        return nil
      end
    end
  end
  return set_other_field(object, name, value)
end

function set_other_field(object, name, value)
  local grown = has_layout(object) and not is_marked(object) and grown_layout(object["\255@"], name)
  if not grown then return set_other_item(object, name, value) end
  object[name] = value
  object["\255@"] = grown
end

---@return table?
function prototype_of(value)
  if is_string(value) then return StringPrototype end
  if is_float(value) then return NumberPrototype end
  if is_function(value) then return FunctionPrototype end
  if is_array(value) then return ArrayPrototype end
  if has_layout(value) then return value["\255@"].prototype end
  return ValuePrototype
end

function serve_as_prototype(object)
  if object["\255^"] then return end
  mark(object)
  object["\255^"] = {}
  if object["\255@"].handler then serve_as_prototype(object["\255@"].handler) end
end

---@param prototype table
function set_prototype(object, prototype)
  if object["\255!"] then fail("Object is locked and cannot be modified") end
  local layout = object["\255@"]
  if layout.handler then fail("Cannot set a prototype for proxy objects") end
  serve_as_prototype(prototype)
  if object["\255^"] then forget_inherited() end
  local origin = layout.origin
  if origin then
    local variant = variant_of(origin, prototype)
    origin.last_prototype, origin.last_variant = prototype, variant
    object["\255@"] = variant
  else
    layout.prototype, layout.inherited = prototype, NO_ENTRIES
  end
end

--- What layouts remember of their prototypes: which layouts do, and how often each name has changed since.
--- Shared layouts start from a copy of `blank`, so that a call on objects of many classes finds tables of one shape.
INHERITED = { layouts = setmetatable({}, { __mode = "k" }), changes = {}, blank = {}, blank_size = 0 }

function forget_inherited()
  for layout in pairs(INHERITED.layouts) do layout.inherited = NO_ENTRIES end
  INHERITED.layouts = setmetatable({}, { __mode = "k" })
end

--- A name that keeps changing, such as a counter in a class, is no longer remembered.
function is_steady(name)
  return (INHERITED.changes[name] or 0) < 8
end

function forget_changed(name)
  if not is_steady(name) then return end
  INHERITED.changes[name] = INHERITED.changes[name] + 1
  forget_inherited()
end

---@param layout Layout
function remember_inherited(layout, name, value)
  if not INHERITED.changes[name] then
    INHERITED.changes[name] = 0
    -- The runtime keeps a shape only for tables with few computed keys.
    if INHERITED.blank_size < 20 then
      INHERITED.blank[name], INHERITED.blank_size = false, INHERITED.blank_size + 1
      forget_inherited()
    end
  end
  if layout.inherited == NO_ENTRIES then
    layout.inherited = layout.origin and clone(INHERITED.blank) or {}
    INHERITED.layouts[layout] = true
  end
  layout.inherited[name] = value
end

--- Looks up a member of an object, past any trap, and has its layout remember one that is inherited.
---@param name string
function find_member(object, name)
  local value, is_own = own_member(object, name)
  if is_own then return value end
  local layout = object["\255@"]
  value = look_up(layout.prototype, name)
  if value and not layout.handler and is_steady(name) then remember_inherited(layout, name, value) end
  return value
end

function global_proxyCreate(...)
  local target, handler = accept("proxyCreate", "vv", ...)
  if not has_layout(handler) then fail("proxyCreate: handler must be an object") end
  return new_proxy(target, handler)
end

function new_proxy(target, handler)
  local layout = new_layout(NO_ENTRIES, 0, nil, ObjectPrototype)
  layout.handler, layout.target = handler, target
  local proxy = { ["\255@"] = layout }
  mark(proxy)
  return proxy
end
