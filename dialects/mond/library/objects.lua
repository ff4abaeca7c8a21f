-- How objects are stored.
--
-- `undefined` is nil, `null` is the table NULL, and a number is a float. An array is a table with its items under the
-- keys from 0 and its length under "\255#". An object is a table with its members under their own keys and its layout
-- under "\255@". No string of a script has the byte 255.
--
-- No value has a metatable, so a plain read finds exactly the own members. The layout has the rest: the order of the
-- keys, those that hold `undefined`, the prototype, and the members already found through it. Objects that are made the
-- same way share a layout, until one gets a computed key or loses a key.
--
-- A mark keeps inline code from storing into an object. It is on those that are locked (also "\255!"), serve as a
-- prototype (also "\255^"), or are proxies.

---@class Layout
---@field keys table tokens from 1 to `last`, with holes where keys were removed
---@field last integer
---@field count integer
---@field places? table the place of each token. A private layout lacks it until it is needed
---@field prototype? table
---@field inherited table<string, any> members found through the prototype, or false
---@field origin? Layout if it is shared: the one with the same keys and the default prototype
---@field grown table<string, Layout> the layout after a store to each name
---@field last_prototype table the one that an origin was last given
---@field last_variant? Layout what that led to
---@field buckets? table<integer, table[]> keys that have `__hash`
---@field handler? table of a proxy, whose members are the proxy's own
---@field target? any of a proxy

NULL = {}

--- Stands for an empty table until there is something to store.
NO_ENTRIES = {}

--- Tokens for the keys that Lua refuses.
UNDEFINED_KEY = {}

NAN_KEY = {}

--- The front end mentions these if a script could name their metamethods. Otherwise the flags read as nil, and no
--- test, comparison or key pays for looking.
TruthHook = {}
TruthHook_ENABLED = true
EqualityHook = {}
EqualityHook_ENABLED = true
HashHook = {}
HashHook_ENABLED = true

--- Shared layouts are never freed, so there are only so many.
LAYOUT_BUDGET = { left = 20000 }

---@return Layout
function new_layout(keys, count, places, prototype)
  return {
    keys = keys, last = count, count = count, places = places, prototype = prototype, inherited = NO_ENTRIES,
    origin = nil, grown = NO_ENTRIES, last_prototype = NO_ENTRIES, last_variant = nil,
  }
end

function check_hook_name(key)
  if key == "__bool" and not TruthHook_ENABLED or key == "__hash" and not HashHook_ENABLED
    or (key == "__eq" or key == "__neq") and not EqualityHook_ENABLED then
    fail("koinec left out '" .. key .. "', as the script never spells out its name")
  end
end

---@param names string[]
---@return Layout
function literal_layout(names)
  local keys, places = {}, {}
  for _, name in ipairs(names) do
    if not places[name] then
      keys[#keys + 1] = name
      places[name] = #keys
    end
  end
  local layout = new_layout(keys, #keys, places, ObjectPrototype)
  layout.origin = layout
  return layout
end

EMPTY_LAYOUT = literal_layout({})

function new_object()
  return { ["\255@"] = EMPTY_LAYOUT }
end

function lock(object)
  mark(object)
  object["\255!"] = true
  return object
end

--- The linker adds its members later, so their keys are listed only when a script asks.
function library_object(members, prototype)
  members["\255@"] = new_layout(nil, 0, nil, prototype)
  return lock(members)
end

---@inline
function has_layout(value)
  return is_table(value) and value["\255@"] ~= nil
end

--- The table that holds an object's own members, and its layout.
---@inline
---@return table, Layout
function holder_of(object)
  local layout = object["\255@"]
  if layout.handler == nil then return object, layout end
  return holder_of_proxy(layout)
end

function holder_of_proxy(layout)
  while layout.handler["\255@"].handler do layout = layout.handler["\255@"] end
  return layout.handler, layout.handler["\255@"]
end

--- The table's key for a script's key. Equal keys with `__hash` all have the first of them.
---@inline
---@param layout Layout
---@param is_kept? boolean the key is about to be stored
function token_of(layout, key, is_kept)
  if is_string(key) or key ~= nil and key == key and not HashHook_ENABLED then return key end
  return other_token_of(layout, key, is_kept)
end

function other_token_of(layout, key, is_kept)
  if key == nil then return UNDEFINED_KEY end
  if key ~= key then return NAN_KEY end
  local hook = HashHook_ENABLED and hook_of(key, "__hash")
  if not hook then return key end
  local hash = int32(checked_result(hook(key), "number", "__hash"))
  layout.buckets = layout.buckets or {}
  local bucket = layout.buckets[hash] or {}
  for index = #bucket, 1, -1 do
    local known = bucket[index]
    if not layout.places[known] then
      table.remove(bucket, index)
    elseif equal(known, key) then
      return known
    end
  end
  if is_kept then
    bucket[#bucket + 1] = key
    layout.buckets[hash] = bucket
    list_places(layout)
  end
  return key
end

---@param layout Layout
function list_places(layout)
  if layout.places then return end
  local places = {}
  for place = 1, layout.last do places[layout.keys[place]] = place end
  layout.places = places
end

---@return any value
---@return boolean is_own
function own_member(object, key)
  local holder, layout = holder_of(object)
  local token = token_of(layout, key)
  local value, places = holder[token], layout.places
  return value, value ~= nil or places ~= nil and places[token] ~= nil
end

--- The keys of an object, from 1, and how many there are.
function keys_of(object)
  local holder, layout = holder_of(object)
  local keys, count = {}, 0
  if not layout.keys then
    for name in pairs(holder) do
      if string.byte(name) ~= 255 then keys[#keys + 1] = name end
    end
    table.sort(keys)
    return keys, #keys
  end
  for place = 1, layout.last do
    local token = layout.keys[place]
    if token ~= nil then
      count = count + 1
      if token == NAN_KEY then token = 0.0 / 0.0 elseif token == UNDEFINED_KEY then token = nil end
      keys[count] = token
    end
  end
  return keys, count
end

--- Gives the object a layout of its own.
---@return Layout
function private_layout(object)
  local shared = object["\255@"]
  if not shared.origin then return shared end
  local layout, has_undefined = new_layout({}, shared.count, nil, shared.prototype), false
  for place, name in ipairs(shared.keys) do
    layout.keys[place] = name
    has_undefined = has_undefined or object[name] == nil
  end
  if has_undefined then list_places(layout) end
  object["\255@"] = layout
  return layout
end

--- The shared layout with the keys of `origin` and this prototype.
---@param origin Layout
---@return Layout
function variant_of(origin, prototype)
  if prototype == ObjectPrototype then return origin end
  local variants = prototype["\255^"]
  local variant = variants[origin]
  if not variant then
    variant = new_layout(origin.keys, origin.count, origin.places, prototype)
    variant.origin = origin
    variants[origin] = variant
  end
  return variant
end

--- The shared layout that has this name too, if there may be one.
---@param layout Layout
---@return Layout?
function grown_layout(layout, name)
  local origin, grown = layout.origin, layout.grown[name]
  if grown or not origin then return grown end
  if layout.places[name] then
    grown = layout
  elseif origin ~= layout then
    grown = grown_layout(origin, name)
    grown = grown and variant_of(grown, layout.prototype)
  elseif layout.count < 48 and LAYOUT_BUDGET.left > 0 then
    LAYOUT_BUDGET.left = LAYOUT_BUDGET.left - 1
    local names = { table.unpack(layout.keys) }
    names[#names + 1] = name
    grown = literal_layout(names)
  end
  if layout.grown == NO_ENTRIES then layout.grown = {} end
  layout.grown[name] = grown
  return grown
end

--- Stores an own member, whatever locks and traps say.
function put_member(object, key, value)
  local holder, layout = holder_of(object)
  if is_marked(holder) then before_change(holder, key) end
  if is_function(value) then check_hook_name(key) end
  if layout.origin then
    if is_string(key) and layout.places[key] then
      holder[key] = value
      return
    end
    layout = private_layout(holder)
  end
  local token = token_of(layout, key, true)
  if value == nil then list_places(layout) end
  local places = layout.places
  if holder[token] == nil and not (places and places[token]) then
    local place = layout.last + 1
    layout.keys[place], layout.last, layout.count = token, place, layout.count + 1
    if places then places[token] = place end
    if layout.inherited ~= NO_ENTRIES and layout.inherited[token] then layout.inherited = NO_ENTRIES end
  end
  holder[token] = value
end

---@return boolean was_there
function remove_member(object, key)
  local holder, layout = holder_of(object)
  if is_marked(holder) then before_change(holder, key) end
  if layout.origin then layout = private_layout(holder) end
  if not layout.places then list_places(layout) end
  local token = token_of(layout, key)
  local place = layout.places[token]
  if not place then return false end
  holder[token], layout.keys[place], layout.places[token] = nil, nil, nil
  layout.count = layout.count - 1
  if layout.last > 2 * layout.count + 8 then close_holes(layout) end
  return true
end

---@param layout Layout
function close_holes(layout)
  local keys, count = {}, 0
  for place = 1, layout.last do
    local token = layout.keys[place]
    if token ~= nil then
      count = count + 1
      keys[count], layout.places[token] = token, count
    end
  end
  layout.keys, layout.last = keys, count
end

--- A library's object has no list of keys, and only a proxy for it gets this far.
function before_change(object, key)
  if not object["\255@"].keys then fail("Object is locked and cannot be modified") end
  if object["\255@"].reserved and object["\255@"].reserved[key] then
    fail("koinec cannot replace the library's '" .. key .. "'")
  end
  if object["\255^"] and INHERITED.changes[key] then forget_changed(key) end
end

--- Finishes a large literal, whose objects come with the numbers of their layouts. 0 stands for `null`.
---@param layouts Layout[]
function complete_data(value, layouts)
  local number = value["\255@"]
  if number == 0 then return NULL end
  for key, member in pairs(value) do
    if is_table(member) then value[key] = complete_data(member, layouts) end
  end
  if number then value["\255@"] = layouts[number] end
  return value
end
