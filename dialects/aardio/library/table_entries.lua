-- The part of `table` that works on keys of any kind.

function next_entry(object, key)
  local found, value = next(object, key and (is_number(key) and math.tointeger(key) or key))
  if found == nil then return nil end
  return script_value(found), value
end

function Table.next(_, object, key)
  return next_entry(table_argument(object, 1), key)
end

function Table.count(_, object)
  local count = 0.0
  for _ in entries(object) do count = count + 1 end
  return count
end

function Table.clear(_, object)
  for i = #table_argument(object, 1), 1, -1 do rawset(object, i, nil) end
  for key in next, object do store_own(object, key, nil) end
end

function Table.find(_, object, wanted)
  if is_function(wanted) then
    for key, value in entries(object) do
      if is_true((wanted(nil, value, script_value(key), object))) then return script_value(key), value end
    end
  end
  for key, value in entries(object) do
    if value == wanted then return script_value(key) end
  end
end

function Table.findAll(_, object, wanted)
  local keys = {}
  for key, value in entries(object) do
    local fits = value == wanted
    if is_function(wanted) then fits = is_true((wanted(nil, value, script_value(key), object))) end
    if fits then keys[#keys + 1] = script_value(key) end
  end
  return keys
end

function Table.every(_, object, holds)
  for key, value in entries(object) do
    if not is_true((holds(nil, value, script_value(key)))) then return end
  end
  return true
end

function Table.some(_, object, holds)
  for key, value in entries(object) do
    if is_true((holds(nil, value, script_value(key)))) then return true end
  end
end

function Table.invert(_, object)
  local inverse = {}
  for key, value in entries(object) do store_own(inverse, value, script_value(key)) end
  return inverse
end

function mapped(object, convert, is_deep)
  local result = {}
  for key, value in entries(object) do
    if is_deep and is_script_table(value) then
      value = mapped(value, convert, true)
    else
      value = convert(nil, value, script_value(key), result)
    end
    if value ~= nil then result[key] = value end
  end
  return result
end

function Table.map(_, object, convert) return mapped(object, convert, false) end
function Table.mapr(_, object, convert) return mapped(object, convert, true) end
function Table.mapDeep(_, object, convert) return mapped(object, convert, true) end

---Calls `copy` for each entry of each source, but leaves the target's write-once members alone.
function merge(copy, target, ...)
  if target == nil then target = {} end
  for i = 1, select("#", ...) do
    for key, value in entries((select(i, ...))) do
      if get_own(target, key) == nil or not is_write_once(key) then copy(target, key, value) end
    end
  end
  return target
end

function assign(target, ...)
  return merge(set_item, target, ...)
end

function copy_deeply(target, key, value)
  if not is_script_table(value) then return set_item(target, key, value) end
  local old = get_item(target, key)
  if is_script_table(old) and old ~= value then
    merge(copy_deeply, old, value)
  else
    set_item(target, key, deep_clone(value, {}))
  end
end

function copy_if_missing(target, key, value)
  if get_own(target, key) == nil then set_item(target, key, value) end
end

function Table.assign(_, ...) return assign(...) end
function Table.mixin(_, ...) return assign(...) end
function Table.assignDeep(_, ...) return merge(copy_deeply, ...) end
function Table.mixr(_, ...) return merge(copy_deeply, ...) end
function Table.mix(_, ...) return merge(copy_if_missing, ...) end

---@param copies table<table, table> what has been copied, so that cycles survive
function deep_clone(value, copies)
  if not is_script_table(value) then return value end
  if copies[value] then return copies[value] end
  local copy = {}
  copies[value] = copy
  for key, member in next, value do copy[key] = deep_clone(member, copies) end
  if is_marked(value) then mark(copy) end
  return setmetatable(copy, getmetatable(value))
end

function Table.clone(_, value)
  return deep_clone(value, {})
end

function Table.create(_, prototype, ...)
  return assign(prototype and set_metatable({}, { _get = prototype }) or {}, ...)
end

function Table.define(_, object, ...)
  local script = metatable_of(object) or metatable_of(set_metatable(object, {}))
  if rawget(script, "_defined") == nil or (...) == nil then rawset(script, "_defined", {}) end
  table_push(nil, script._defined, ...)
end

function declared_keys(object, name)
  local keys = meta_field(object, name)
  if is_function(keys) then return keys(object) end
  return keys
end

---The string keys: those of `leading` that are present, the others in order, then any declared.
function ordered_names(object, goes_before, leading)
  local seen, names = {}, {}
  local function add_to(list, name)
    if is_string(name) and not seen[name] then list[#list + 1], seen[name] = name, true end
  end
  for _, name in entries(leading) do
    if get_item(object, name) ~= nil then add_to(names, name) end
  end
  local others, listed = {}, declared_keys(object, "_keys")
  for key, value in entries(listed or object) do add_to(others, listed and value or key) end
  sort_items(others, goes_before)
  append_items(names, others)
  for _, name in entries(declared_keys(object, "_defined")) do add_to(names, name) end
  return names
end

function Table.keys(_, object, goes_before, leading)
  return ordered_names(object, goes_before, leading)
end

function each_of_keys(object, keys)
  local at = 0
  return function()
    at = at + 1
    if keys[at] ~= nil then return keys[at], get_item(object, keys[at]) end
  end
end

function Table.eachName(_, object, goes_before, leading)
  return each_of_keys(object, ordered_names(object, goes_before, leading))
end

function Table.eachValue(_, object, goes_before)
  local keys = {}
  for key in entries(object) do keys[#keys + 1] = script_value(key) end
  sort_items(keys, function(a, b)
    if goes_before then return goes_before(object, object[a], object[b]) end
    return less(object[a], object[b])
  end)
  return each_of_keys(object, keys)
end

function Table.cache(_, compute, weakness)
  -- With two arguments the weakness comes first.
  if weakness ~= nil then compute, weakness = weakness, compute end
  local function remember(cache, key)
    local value = compute(nil, key)
    store_own(cache, key, value)
    return value
  end
  return set_metatable({}, { _weak = weakness or "kv", _get = compute and remember })
end

function with_finalizer(object, finalizer)
  local function finalize() pcall(is_string(finalizer) and object[finalizer] or finalizer, object) end
  store_own(object, "_gc", set_metatable(new_opaque({ kind = "cdata" }), { _gc = finalize }))
  return object
end

function Table.gc(_, ...) return with_finalizer(...) end
function Table.add_gc(_, ...) return with_finalizer(...) end

function Table.getCall(_, object, key)
  return fetch(object, key, true)
end
