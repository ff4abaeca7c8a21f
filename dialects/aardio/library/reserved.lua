-- The functions that every namespace sees. The front end reaches `name` as `reserved_name`.

reserved_type = Type

Type = make_function({
  null = "null", boolean = "boolean", number = "number", string = "string", buffer = "buffer",
  table = "table", ["function"] = "function", class = "class", fiber = "fiber", cdata = "cdata",
  pointer = "pointer", file = "io.file",
}, function(_, _, ...) return type_names(...) end)

function type_names(value)
  local declared = meta_field(value, "_type")
  if declared == nil then return type_name(value) end
  return type_name(value), declared
end

function Type.eq(_, a, b)
  return type_name(a) == type_name(b) and meta_field(a, "_type") == meta_field(b, "_type")
end

function Type.rget(_, value)
  return meta_field(value, "_type") or type_name(value)
end

function Type.callable(_, value)
  return is_callable(value) or type_name(value) == "function"
end

function Type.isString(_, value)
  return bytes_of(value) ~= nil
end

function Type.isFile(_, value)
  return type_name(value) == "cdata" and meta_field(value, "_type") == "io.file"
end

function radix_argument(value)
  local radix = whole_argument(value, 2)
  return radix >= 2 and radix <= 36 and radix or fail("a radix must be from 2 to 36")
end

function reserved_tostring(_, value, ...)
  if is_wide(value) then return value end
  if not is_number(value) then return value_text(value, ...) end
  local radix, point = ...
  radix = radix == nil and 10 or radix_argument(radix)
  if radix ~= 10 then return (radix == 16 and "0x" or "") .. digits_in_radix(as_unsigned(value), radix) end
  if point == nil then return number_text(value) end
  return (string.gsub(number_text(value), "%.", { ["."] = string.char(whole_argument(point, 3) % 256) }))
end

function reserved_tonumber(_, value, radix, first, point)
  if is_number(value) then return value end
  if is_boolean(value) then return value and 1.0 or 0.0 end
  local text = is_wide(value) and value_text(value) or bytes_of(value)
  if not text then
    local convert = meta_field(value, "_tonumber")
    if convert ~= nil then return (convert(value)) end
    return is_table(value) and getmetatable(value) and getmetatable(value).address or nil
  end
  first = math.max(position_argument(first, 3, 1, #text), 1)
  if point ~= nil and point ~= 46 then
    text = string.gsub(text, "%p", { [string.char(whole_argument(point, 4) % 256)] = "." })
  end
  local number, after = scan_number(text, skip_spaces(text, first), radix and radix_argument(radix))
  if not number then return nil end
  return number, after - first + 0.0
end

---One object for each address, so that `===` compares addresses.
POINTERS = setmetatable({}, { __mode = "v" })

function pointer_text(shadow)
  return "pointer: " .. string.sub("0000000" .. digits_in_radix(as_unsigned(shadow.address), 16), -8)
end

function reserved_topointer(_, value, offset)
  local convert = meta_field(value, "_topointer")
  if convert ~= nil then return (convert(value)) end
  local address = type_name(value) == "pointer" and getmetatable(value).address or coerced_number(value)
  if not address or address == 0 then return nil end
  address = truncated(address) + whole_argument(offset, 2, 0) + 0.0
  if address == 0 then return nil end
  local pointer = POINTERS[address] or new_opaque({ kind = "pointer", address = address, show = pointer_text })
  POINTERS[address] = pointer
  return pointer
end

function reserved_error(_, value, level)
  throw(value, level)
end

function fail_assertion(message, level)
  throw(message == nil and "assertion failed" or message, level)
end

function reserved_assert(_, ...)
  local value, message = ...
  if not is_true(value) then fail_assertion(message) end
  return ...
end

function reserved_assert2(_, level, value, ...)
  if not is_true(value) then fail_assertion(..., level) end
  return ...
end

function reserved_assertf(_, value, ...)
  if is_true(value) then fail_assertion((...)) end
  return ...
end

function reserved_errput(_, message, title)
  if message == nil then return end
  message = filtered_error(message)
  if message == nil then return end
  io.stderr:write(title == nil and "" or shown(title) .. ": ", shown(message), "\n")
end

function outcome(succeeded, ...)
  if succeeded then return true, ... end
  return false, caught((...))
end

function reserved_call(_, callee, owner, ...)
  return outcome(pcall(callee, owner, ...))
end

function handled_outcome(handler, succeeded, ...)
  if succeeded then return true, ... end
  if handler == nil then return false, filtered_error(caught((...))) end
  return false, (handler(nil, caught((...))))
end

function reserved_callex(_, handler, callee, owner, ...)
  return handled_outcome(handler, pcall(callee, owner, ...))
end

function reserved_invoke(_, callee, owner, ...)
  return callee(owner, ...)
end

function reserved_rget(_, position, ...)
  local count = select("#", ...)
  return select(math.max(math.min(position_argument(position, 1, nil, count), count + 1), 1), ...)
end

function reserved_reduce(_, items, combine, result)
  local first = 1
  table_argument(items, 1)
  if result == nil then
    if #items == 0 then fail("an empty array needs an initial value") end
    first, result = 2, items[1]
  end
  for i = first, #items do result = combine(items, result, items[i], i + 0.0, items) end
  return result
end

function reserved_collectgarbage(_, option, amount)
  option = option == nil and "collect" or text_argument(option, 1)
  return script_value(collectgarbage(option, whole_argument(amount, 2, 0)))
end

function reserved_sleep(_, milliseconds)
  host.sleep(math.max(whole_argument(milliseconds, 1, 0), 0) / 1000)
  return true
end

function reserved_execute(_, command)
  command = text_argument(command, 1)
  if command == "pause" then return 0.0 end
  io.stdout:flush()
  local status, _, code = os.execute(command)
  return (code or status) + 0.0
end

---Only the names of months and days depend on it.
LOCALE = { time = "enu" }

function reserved_setlocale(_, category, name)
  if name ~= nil and name ~= "" and name ~= "C" and name ~= "enu" and name ~= "chs" then return nil end
  if name ~= nil and (category == "all" or category == "time") then LOCALE.time = name == "chs" and name or "enu" end
  return LOCALE.time == "chs" and "Chinese (Simplified)_China.936" or "English_United States.1252"
end

function Global.gcdata(_, script)
  return set_metatable(new_opaque({ kind = "cdata" }), script)
end
