-- Reading and writing members, and following prototypes.

---@inline
function get_item(object, key)
  if is_table(object) then
    local value = object[key]
    if value ~= nil then return value end
  end
  return get_other_item(object, key)
end

function get_other_item(object, key)
  if is_table(object) then
    local layout = object["\255@"]
    if layout then
      if layout.handler then return hook_of(object, "get")(layout.target, key) end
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
  if object["\255^"] then forget_methods() end
  local origin = layout.origin
  if origin then
    local variant = variant_of(origin, prototype)
    origin.last_prototype, origin.last_variant = prototype, variant
    object["\255@"] = variant
  else
    layout.prototype, layout.methods = prototype, NO_ENTRIES
  end
end

--- The names that any layout has among its methods, and those layouts.
FOUND_METHODS = { names = {}, layouts = setmetatable({}, { __mode = "k" }) }

function forget_methods()
  for layout in pairs(FOUND_METHODS.layouts) do layout.methods = NO_ENTRIES end
  FOUND_METHODS.names, FOUND_METHODS.layouts = {}, setmetatable({}, { __mode = "k" })
end

--- Looks up a member of an object, and has its layout remember an inherited function.
---@param name string
function find_method(object, name)
  local value, is_own = own_member(object, name)
  if is_own then return value end
  local layout = object["\255@"]
  value = look_up(layout.prototype, name)
  if is_function(value) and not layout.handler then
    if layout.methods == NO_ENTRIES then
      layout.methods = {}
      FOUND_METHODS.layouts[layout] = true
    end
    layout.methods[name], FOUND_METHODS.names[name] = value, true
  end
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
