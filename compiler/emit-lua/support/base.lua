-- The base and coroutine functions that older hosts lack, or have in another form.

-- These hosts take only a string for the message.
---@hosts 5.1 5.2
---@arguments 2
function base_assert(...)
  local value, message = ...
  if value then return ... end
  if select("#", ...) == 0 then bad_argument(1, "assert", "value expected") end
  if select("#", ...) == 1 then message = "assertion failed!" end
  error(message, type(message) == "string" and 2 or 0)
end

---@hosts 5.1 jit
function base_rawlen(value)
  if type(value) ~= "table" and type(value) ~= "string" then
    bad_argument(1, "rawlen", "table or string expected, got " .. type(value))
  end
  return #value
end

---@hosts 5.1 jit
---@mentions __pairs
function base_pairs(object)
  local handler = metamethod(object, "__pairs")
  if not handler then return pairs(object) end
  local step, state, first = handler(object)
  return step, state, first
end

---@param index integer
function next_item(object, index)
  local item = object[index + 1]
  if item ~= nil then return index + 1, item end
end

-- These hosts ignore `__index` here.
---@hosts 5.1 5.2 jit
---@mentions __index
function base_ipairs(object)
  if getmetatable(object) == nil then return ipairs(object) end
  return next_item, object, 0
end

IO = host_global("io")

WARNINGS = { are_on = false }

---@hosts 5.1 5.2 5.3 jit
function base_warn(...)
  local message = table.concat({ ... })
  if select("#", ...) == 1 and string.sub(message, 1, 1) == "@" then
    WARNINGS.are_on = message == "@on" or WARNINGS.are_on and message ~= "@off"
  elseif WARNINGS.are_on and IO then
    IO.stderr:write("Lua warning: ", message, "\n")
  end
end

---@hosts 5.1 5.2
function coroutine_isyieldable()
  local thread, is_main = coroutine.running()
  return thread ~= nil and not is_main
end

-- This host starts a coroutine only with a function that is written in Lua.
---@hosts 5.1
function coroutine_create(body)
  if type(body) ~= "function" then bad_argument(1, "create", "function expected, got " .. type(body)) end
  return coroutine.create(function(...) return body(...) end)
end

---@hosts 5.1
function coroutine_wrap(body)
  if type(body) ~= "function" then bad_argument(1, "wrap", "function expected, got " .. type(body)) end
  return coroutine.wrap(function(...) return body(...) end)
end

---@hosts 5.1
function os_exit(code)
  if type(code) == "boolean" then code = code and 0 or 1 end
  host_global("os").exit(code)
end

-- These hosts want a star before each format for reading a file.
---@hosts 5.1 5.2
function file_format(object, format)
  local is_file = IO and IO.type(object) and type(format) == "string"
  return is_file and string.gsub(format, "^%*?", "*") or format
end

---@hosts 5.1 5.2
function file_formats(...)
  local formats = packed(...)
  for index = 1, formats.n do formats[index] = file_format(IO.stdin, formats[index]) end
  return unpack_list(formats, 1, formats.n)
end

---@hosts 5.2
function io_read(...)
  return IO.read(file_formats(...))
end

-- This host cannot keep the end of a line.
---@hosts 5.1
function io_read(...)
  if ... ~= "L" then return IO.read(file_formats(...)) end
  local line = {}
  repeat
    local byte = IO.read(1)
    line[#line + 1] = byte
  until not byte or byte == "\n"
  return line[1] and table.concat(line)
end
