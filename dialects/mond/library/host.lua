-- Values that cross between a script and its host.

function read_extern(name)
  return from_host(host.extern(name))
end

function from_host(value)
  return import_value(value, is_table(value) and {})
end

---@param copies table what each table met so far became
function import_value(value, copies)
  if is_number(value) then return value * 1.0 end
  if is_string(value) then return from_utf8(value) end
  if copies and copies[value] then return copies[value] end
  local shape, length = host_shape(value)
  if shape == "plain" then return value end
  if shape == "function" then return counterpart(value, FROM_HOST, TO_HOST, call_with_host_values) end
  if shape == "foreign" then return foreign_object(value) end
  local copy = shape == "list" and array_of() or new_object()
  copies[value] = copy
  if shape == "list" then
    for index = 1, length do push(copy, import_value(value[index], copies)) end
  else
    for key, member in pairs(value) do put_member(copy, import_value(key, copies), import_value(member, copies)) end
  end
  return copy
end

--- `null` and `undefined` both become nil, and a whole number becomes an integer where the host has them.
function to_host(value)
  return export_value(value, is_table(value) and {})
end

function export_value(value, copies)
  if is_float(value) then return math.abs(value) < 2 ^ 53 and math.tointeger(value) or value end
  if is_string(value) then return to_utf8(value) end
  if is_function(value) then return counterpart(value, TO_HOST, FROM_HOST, call_with_script_values) end
  if value == NULL then return nil end
  if not is_table(value) then return value end
  if has_layout(value) and is_foreign(value["\255@"].target) then return value["\255@"].target.value end
  if copies[value] then return copies[value] end
  local copy = {}
  copies[value] = copy
  if is_array(value) then
    for index = 0, value["\255#"] - 1 do copy[index + 1] = export_value(value[index], copies) end
    return host_list(copy, value["\255#"])
  end
  local keys, count = keys_of(value)
  for place = 1, count do
    local key = export_value(keys[place], copies)
    if key == nil or key ~= key then fail("the host has no key for " .. text_of(keys[place])) end
    copy[key] = export_value(own_member(value, keys[place]), copies)
  end
  return host_record(copy)
end

--- What each function is on the other side, for as long as that is in use.
FROM_HOST = setmetatable({}, { __mode = "kv" })

TO_HOST = setmetatable({}, { __mode = "kv" })

function counterpart(callee, there, back, call)
  local wrapper = there[callee]
  if not wrapper then
    wrapper = function(...) return call(callee, ...) end
    there[callee], back[wrapper] = wrapper, callee
  end
  return wrapper
end

function call_with_host_values(callee, ...)
  return call_host(callee, to_host_all(...))
end

function call_with_script_values(callee, ...)
  return call_for_host(callee, from_host_all(...))
end

--- A foreign value is a proxy whose target is its wrapper.
function foreign_object(value)
  local wrapper = new_foreign(value)
  wrapper.proxy = wrapper.proxy or new_proxy(wrapper, Foreign_HANDLER)
  return wrapper.proxy
end

function Foreign_wrapper(proxy)
  return proxy["\255@"].target
end

Foreign_HOOKS = {
  __add = "+", __sub = "-", __mul = "*", __div = "/", __mod = "%", __pow = "**", __neg = "negate",
  __eq = "==", __lt = "<", __lte = "<=", __gt = ">", __gte = ">=",
}

Foreign_HANDLER = Foreign_handler(EqualityHook)

--- It takes the hook only so that it is linked.
function Foreign_handler(_)
  local handler = new_object()
  put_member(handler, "get", Foreign_get)
  put_member(handler, "set", Foreign_set)
  put_member(handler, "__call", function(proxy, ...) return Foreign_call(Foreign_wrapper(proxy), ...) end)
  put_member(handler, "__string", function(proxy) return from_utf8(Foreign_text(Foreign_wrapper(proxy))) end)
  for name, operator in pairs(Foreign_HOOKS) do
    put_member(handler, name, function(a, b) return Foreign_operate(operator, a, b) end)
  end
  return handler
end

--- `getType` and `toString` are Mond's. Any other method is the host's.
function Foreign_named_method(name)
  if name == "getType" or name == "toString" then return ValuePrototype[name] end
  return function(proxy, ...) return Foreign_method(Foreign_wrapper(proxy), name, ...) end
end
