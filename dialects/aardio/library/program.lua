-- Starting and ending a script, and its errors.

Global = {}

---Where the last value that is not a string was thrown, as it cannot carry that itself.
THROWN = {}

function start(main, ...)
  -- Each of these is nil unless the script names it.
  Global.string, Global.table, Global.math = String_library, Table_library, Math_library
  Global.time, Global.io, Global.fiber, Global.raw = Time_library, Io_library, Fiber_library, Raw_library
  Global.User32, Global.Kernel32, Global.Ntdll = Dll_user, Dll_kernel, Dll_native
  if CommandLine_describe then CommandLine_describe(...) end
  return finish(main(nil, ...))
end

function finish(...)
  if Topics_publish then Topics_publish("beforeUnload") end
  return ...
end

function Global.print(_, first, ...)
  if first ~= nil then write_line(first, ...) end
end

function write_line(...)
  local parts = { ... }
  for i = 1, select("#", ...) do parts[i] = shown(parts[i]) end
  print(table.concat(parts, "\t"))
end

---@param level? number of the call that a string is to name, or 0 for none
function throw(value, level)
  level = whole_argument(level, 2, 1)
  if is_string(value) and level ~= 0 then fail(value, level) end
  THROWN.value, THROWN.position = value, positioned("", level)
  error(value, 0)
end

---The runtime words its own errors for Lua.
function caught(thrown)
  if not is_string(thrown) then return thrown end
  return (string.gsub(thrown, "(attempt to %l+) a nil value", "%1 null"))
end

---The script's `onError` may change the text, but the script has failed and that is always said.
function describe_error(thrown)
  local position = thrown == THROWN.value and THROWN.position or ""
  local succeeded, changed = pcall(filtered_error, caught(thrown))
  if succeeded and is_string(changed) and changed ~= caught(thrown) then return changed end
  return position .. shown(caught(thrown))
end

---Lets the script's `onError` change a message, or drop it by returning null.
function filtered_error(message)
  local handler = rawget(Global, "onError")
  if handler == nil then return message end
  return (handler(nil, message, false))
end

function try_catch(body, handler)
  local succeeded, thrown = pcall(body)
  if not succeeded and handler then handler(caught(thrown)) end
end
