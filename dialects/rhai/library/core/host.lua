-- Values that come from the host, or go to it.

---@inline
function from_host(value)
  if is_number(value) then return value end
  return other_from_host(value)
end

function other_from_host(value)
  local shape, length = host_shape(value)
  if shape == "plain" then
    if is_string(value) and not utf8.len(value) then error("a string for Rhai must be valid UTF-8", 0) end
    return value
  elseif shape == "character" then
    return character_from_host(length)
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

function character_from_host(code)
  return new_char(code)
end

---@inline
function to_host(x)
  if not is_table(x) then return x end
  return other_to_host(x)
end

function other_to_host(x)
  if is_foreign(x) then return x.value end
  local kind, plain = type_of(x), {}
  if kind == "array" then
    for index = 1, x[0] do plain[index] = to_host(x[index]) end
    return host_list(plain, x[0])
  elseif kind == "map" then
    for key, entry in next, x do
      if is_string(key) then plain[key] = to_host(from_entry(entry)) end
    end
    return host_record(plain)
  elseif kind == "Fn" then
    return x.host_function or exported(x)
  elseif kind == "blob" then
    return Blob_bytes(x, 0, x[0])
  elseif kind == "decimal" then
    return Decimal_to_float(x)
  end
  return kind == "u8" and x.value or display(0, x)
end

--- A pointer as a function of the host. The usual calls pass no list of arguments.
function exported(pointer)
  local code, arity = pointer.code, pointer.arity
  return function(...)
    local count, a, b = select("#", ...), ...
    local depth = TRAIL.depth
    local succeeded, result
    if count == arity and count == 1 then
      succeeded, result = pcall(code, 0, nil, from_host(a))
    elseif count == arity and count == 2 then
      succeeded, result = pcall(code, 0, nil, from_host(a), from_host(b))
    else
      succeeded, result = pcall(call_from_host, pointer, from_host_all(...))
    end
    if succeeded then return to_host(result) end
    result = describe_error(result)
    TRAIL.depth = depth
    error(result, 0)
  end
end

--- What a call by the name of a parameter runs, if the host gave a function for it.
function host_code_of(parameter)
  return is_pointer(parameter) and parameter.host_code or nil
end

--- Hosts pass a callback more arguments than it asks for, or fewer.
function call_from_host(pointer, ...)
  local count = select("#", ...)
  while count > 0 and not resolve(pointer, count) do count = count - 1 end
  local code = resolve(pointer, count)
  if not code then count = select("#", ...) end
  code = code or pointer.code or code_for(pointer, count)
  return code(0, nil, table.unpack({ ... }, 1, count))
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
  return Foreign_trait(x, Foreign_METAMETHODS[operator] or false) ~= nil
end

--- As for a custom type of the engine, an operator exists only if the host defines it, even `==`.
function Foreign_apply(operator, a, b)
  if Foreign_defines(a, operator) or Foreign_defines(b, operator) then return Foreign_operate(operator, a, b) end
end

--- A field of the metatable of a host's value.
function Foreign_trait(x, name)
  local metatable = is_foreign(x) and getmetatable(x.value)
  return is_table(metatable) and metatable[name] or nil
end

--- Lua compares for equality only values of one kind, so a Rust host is asked directly.
function Foreign_answer(operator, a, b)
  local ask = Foreign_trait(a, "__koinec_compare") or Foreign_trait(b, "__koinec_compare")
  if not ask then
    if type_of(a) == type_of(b) then return Foreign_apply(operator, a, b) end
    return nil
  end
  local answer = call_host(ask, operator, to_host(a), to_host(b))
  if answer ~= nil and operator == "!=" then return not answer end
  return answer
end

--- Without an operator, only values of different types compare, unless both are numbers.
---@return boolean
function Foreign_compare(at, operator, a, b)
  local answer = Foreign_answer(operator, a, b)
  if answer ~= nil then return answer == true end
  local are_numbers = (is_numeric(a) or Foreign_trait(a, "__koinec_is_numeric"))
    and (is_numeric(b) or Foreign_trait(b, "__koinec_is_numeric"))
  if are_numbers or type_of(a) == type_of(b) then return missing(at, operator, a, b) end
  return operator == "!="
end
