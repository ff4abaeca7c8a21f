-- Values that come from the host, or go to it.

function from_host(value)
  local shape, length = host_shape(value)
  if shape == "plain" then
    if is_string(value) and not utf8.len(value) then error("a string for Rhai must be valid UTF-8", 0) end
    return value
  elseif shape == "list" then
    local array = { [0] = length }
    for index = 1, length do array[index] = from_host(value[index]) end
    return array
  elseif shape == "record" then
    local map = {}
    for key, member in next, value do map[from_host(tostring(key))] = to_entry(from_host(member)) end
    return map
  elseif shape == "function" then
    local function host_code(_, _, ...) return call_host(value, to_host_all(...)) end
    return setmetatable({ name = "host", host_code = host_code, host_function = value }, Pointer)
  end
  return new_foreign(value)
end

function to_host(x)
  if not is_table(x) then return x end
  if is_foreign(x) then return x.value end
  local kind, plain = type_of(x), {}
  if kind == "array" then
    for index = 1, x[0] do plain[index] = to_host(x[index]) end
  elseif kind == "map" then
    for key, entry in next, x do plain[key] = to_host(from_entry(entry)) end
  elseif kind == "Fn" then
    return x.host_function or function(...) return call_for_host(call_from_host, x, from_host_all(...)) end
  elseif kind == "blob" then
    return Blob_bytes(x, 0, x[0])
  elseif kind == "decimal" then
    return Decimal_to_float(x)
  else
    return kind == "u8" and x.value or display(0, x)
  end
  return plain
end

--- Hosts pass a callback more arguments than it asks for, or fewer.
function call_from_host(pointer, ...)
  local count, depth = select("#", ...), TRAIL.depth
  while count > 0 and not resolve(pointer, count) do count = count - 1 end
  local code = resolve(pointer, count)
  if not code then count = select("#", ...) end
  code = code or pointer.code or code_for(pointer, count)
  local succeeded, result = pcall(code, 0, nil, table.unpack({ ... }, 1, count))
  if succeeded then return result end
  unwind(result, depth)
  error(result, 0)
end

function read_extern(name)
  return from_host(host.extern(name))
end

function call_extern(at, name, ...)
  local callee = read_extern(name)
  if is_foreign(callee) then return Foreign_call(callee, ...) end
  if not is_pointer(callee) then return missing(at, name, ...) end
  return callee.host_code(at, nil, ...)
end

Foreign_METAMETHODS = {
  ["+"] = "__add", ["-"] = "__sub", ["*"] = "__mul", ["/"] = "__div", ["%"] = "__mod", ["**"] = "__pow",
  ["=="] = "__eq", ["!="] = "__eq", ["<"] = "__lt", [">"] = "__lt", ["<="] = "__le", [">="] = "__le",
}

function Foreign_defines(x, operator)
  local metatable = is_foreign(x) and getmetatable(x.value)
  return is_table(metatable) and metatable[Foreign_METAMETHODS[operator] or false] ~= nil
end

--- As for a custom type of the engine, an operator exists only if the host defines it, even `==`.
function Foreign_apply(operator, a, b)
  if Foreign_defines(a, operator) or Foreign_defines(b, operator) then return Foreign_operate(operator, a, b) end
end
