-- Values that cross between a script and its host.

---The cdata that stands for each of the host's own values.
PROXIES = setmetatable({}, { __mode = "kv" })

function foreign_of(proxy)
  return getmetatable(proxy).foreign
end

function read_foreign(shadow, key, how)
  if not how then return Foreign_get(shadow.foreign, key) end
  return function(_, ...) return Foreign_method(shadow.foreign, key, ...) end
end

function write_foreign(shadow, key, value)
  Foreign_set(shadow.foreign, key, value)
end

function foreign_operator(symbol)
  return function(a, b) return Foreign_operate(symbol, a, b) end
end

FOREIGN = {
  _add = foreign_operator("+"), _sub = foreign_operator("-"), _mul = foreign_operator("*"),
  _div = foreign_operator("/"), _mod = foreign_operator("%"), _pow = foreign_operator("**"),
  _eq = foreign_operator("=="), _lt = foreign_operator("<"), _le = foreign_operator("<="),
  _unm = foreign_operator("negate"), _len = foreign_operator("length"),
  _call = function(proxy, ...) return Foreign_call(foreign_of(proxy), ...) end,
  _tostring = function(proxy) return Foreign_text(foreign_of(proxy)) end,
}

function proxy_for(value)
  local foreign = new_foreign(value)
  local proxy = PROXIES[foreign]
    or new_opaque({ kind = "cdata", script = FOREIGN, foreign = foreign, read = read_foreign, write = write_foreign })
  PROXIES[foreign] = proxy
  return proxy
end

---Copies the entries of a table, once however often it is reached.
function crossed_table(value, convert, copies)
  if copies[value] then return copies[value] end
  local copy = {}
  copies[value] = copy
  for key, member in next, value do
    copy[is_number(key) and key or convert(key, copies)] = convert(member, copies)
  end
  -- The mark of a host's table tells its kind, which must survive the way back.
  if is_marked(value) and getmetatable(value) == nil then mark(copy) end
  return copy
end

function from_host(value, copies)
  local shape = host_shape(value)
  if shape == "plain" then return script_value(value) end
  if shape == "foreign" then return proxy_for(value) end
  if shape == "function" then return function(_, ...) return call_host(value, to_host_all(...)) end end
  return crossed_table(value, from_host, copies or {})
end

---A whole number becomes an integer where the host has them.
function to_host(value, copies)
  if is_number(value) then return math.abs(value) <= 2 ^ 53 and math.tointeger(value) or value end
  if metatable_of(value) == FOREIGN then return foreign_of(value).value end
  local kind = type_name(value)
  if kind == "function" or kind == "class" then
    return function(...) return call_for_host(value, nil, from_host_all(...)) end
  end
  if kind == "table" then return crossed_table(value, to_host, copies or {}) end
  return is_table(value) and shown(value) or value
end

function extern(name)
  return from_host(host.extern(name))
end
