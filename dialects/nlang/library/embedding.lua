-- Values that cross to and from an embedder, and the functions with which it hosts a story.

Embedder = { functions = {} }

STORY_CONTROLS = { undo = undo, interrupt = interrupt }

function interrupt()
  return Events_interrupt ~= nil and Events_interrupt()
end

---@param functions table|nil the embedder's own value
function install_host(functions)
  if functions ~= nil and not is_table(functions) and type(functions) ~= "userdata" then
    fail("The host must be a table of functions, not a " .. type(functions))
  end
  Embedder.functions = functions or {}
  keep_finished_macros()
end

function install_global_host()
  install_host(host.extern("host"))
end

function Embedder_function(name)
  local replaced = Embedder.functions[name]
  return replaced and function(...)
    local arguments = array_of(to_host_all(...))
    append(arguments, STORY_CONTROLS)
    return from_host((replaced(spread(arguments))))
  end
end

--- The spans of a text, as a value of the script.
function Embedder_spans(text)
  return from_host(is_string(text) and { { text = text, style = {} } } or text["\255spans"])
end

function read_extern(name)
  return from_host(host.extern(name))
end

--- Reading a field of the host's value needs no test, because the metatable passes it on.
HOST_VALUE_METATABLE = { kind = "host value", __index = read_foreign_field }

function read_foreign_field(wrapper, key)
  if not is_string(key) or string.byte(key) == 255 then return nil end
  return Foreign_get(wrapper["\255foreign"], key)
end

--- One host value always gets the same wrapper.
function wrap_foreign(value)
  local foreign = new_foreign(value)
  foreign.wrapper = foreign.wrapper or setmetatable({ ["\255foreign"] = foreign }, HOST_VALUE_METATABLE)
  return foreign.wrapper
end

---@param copies table|nil the copy of each table met so far, which keeps cycles and sharing
function from_host(value, copies)
  local shape, count = host_shape(value)
  if shape == "plain" then return is_number(value) and value + 0.0 or value end
  if shape == "function" then return function(...) return call_host(value, to_host_all(...)) end end
  if shape == "foreign" then return getmetatable(value) == PROMISE_METATABLE and value or wrap_foreign(value) end
  copies = copies or {}
  if copies[value] then return copies[value] end
  local copy = shape == "list" and new_array() or new_object()
  copies[value] = copy
  if shape == "list" then
    for i = 1, count do append(copy, from_host(value[i], copies)) end
    return copy
  end
  local keys, originals = {}, {}
  for key in pairs(value) do
    keys[#keys + 1] = to_key(from_host(key))
    originals[keys[#keys]] = key
  end
  table.sort(keys)
  for _, key in ipairs(keys) do put(copy, key, from_host(value[originals[key]], copies)) end
  return copy
end

function to_host(value, copies)
  value = unstyled(value)
  if is_function(value) then return function(...) return call_for_host(value, from_host_all(...)) end end
  if not is_table(value) then return value end
  if foreign_in(value) then return foreign_in(value).value end
  local kind = kind_of(value)
  if kind == "actor" then return { id = value["\255id"], name = value.name, src = value.src } end
  if kind == "promise" then return value end
  copies = copies or {}
  if copies[value] then return copies[value] end
  local copy, keys = {}, kind == "object" and keys_of(value)
  copies[value] = copy
  for i = 1, (keys or value)[0] do
    local key = keys and keys[i] or i
    copy[key] = to_host(value[key], copies)
  end
  return keys and host_record(copy) or host_list(copy, value[0])
end
