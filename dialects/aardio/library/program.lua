-- Starting and ending a script, and what its statements need: namespaces, imports, loops and `try`.

Global = {}

---Where the last value that is not a string was thrown, as it cannot carry that itself.
THROWN = {}

function start(main, ...)
  -- Each of these is nil unless the script names it.
  Global.string, Global.table, Global.math = String_library, Table_library, Math_library
  Global.time, Global.io, Global.fiber, Global.raw = Time_library, Io_library, Fiber_library, Raw_library
  Global.User32, Global.Kernel32, Global.Ntdll = Dll_user, Dll_kernel, Dll_native
  Global._ARGV = { ... }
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

function throw(value, level)
  if is_string(value) and level ~= 0 then fail(value) end
  THROWN.value, THROWN.position = value, positioned("")
  error(value, 0)
end

---The runtime words its own errors for Lua.
function caught(thrown)
  if not is_string(thrown) then return thrown end
  return (string.gsub(thrown, "(attempt to %l+) a nil value", "%1 null"))
end

function describe_error(thrown)
  if thrown == THROWN.value and THROWN.position then return THROWN.position .. shown(thrown) end
  return shown(caught(thrown))
end

function try_catch(body, handler)
  local succeeded, thrown = pcall(body)
  if not succeeded and handler then handler(caught(thrown)) end
end

function open_namespace(parent, name)
  local namespace = rawget(parent, name)
  if namespace == nil then
    namespace = {}
    store_own(parent, name, namespace)
  end
  return as_namespace(namespace)
end

function as_namespace(value)
  return is_table(value) and value or fail("a namespace must be a table, not " .. type_name(value))
end

---What a dotted name stands for, if anything.
function namespace_named(name)
  local value = Global
  for part in string.gmatch(name, "[^.]+") do
    value = is_table(value) and rawget(value, part) or nil
  end
  return value
end

IMPORTED = {}

function import_file(name)
  local module = MODULES[name]
  if module and not IMPORTED[module] then
    IMPORTED[module] = true
    module.run(module.path)
    if namespace_named(name) == nil then fail("library '" .. name .. "' does not create its namespace") end
  end
  return namespace_named(name) or fail("library '" .. name .. "' not found")
end

---What an earlier import of a longer name has put there stays.
function import_built_in(parent, name, library)
  local earlier = rawget(parent, name)
  if earlier == library or IMPORTED[library] then return end
  for key, member in entries(earlier) do rawset(library, key, member) end
  IMPORTED[library] = true
  rawset(parent, name, library)
end

---For text that is compiled as the program runs, which may name a library that the program did not.
function offer_library(name, library)
  if rawget(Global, name) == nil then rawset(Global, name, library) end
end

function embedded(name)
  return MODULES[name] and MODULES[name].run()
end

---Makes an imported library's first name visible in the importing namespace.
function bind_import(namespace, name)
  if namespace ~= Global then store_own(namespace, name, rawget(Global, name)) end
end

function Global.import(_, name)
  return import_file(text_argument(name, 1))
end

---@inline
function loop_number(value)
  if is_float(value) then return value end
  return loop_number_of_other(value)
end

function loop_number_of_other(value)
  return coerced_number(value) or fail("a for loop needs numbers, not " .. type_name(value))
end

---Whether a loop whose body may move the counter has another turn.
---@inline
function is_within(counter, limit, step)
  if step > 0 then return counter <= limit end
  return counter >= limit
end

---@inline
function moved_counter(variable, counter)
  if is_float(variable) then return variable end
  return counter
end

function no_turns() end

---What a `for … in` loop runs on.
---@return function step, any state, any control, function? clean_up
---@inline
function iteration(subject, state, control)
  if is_table(subject) and getmetatable(subject) == nil then return next, subject, nil, nil end
  return iteration_of_other(subject, state, control)
end

function iteration_of_other(subject, state, control)
  local kind = type_name(subject)
  if kind == "function" or meta_field(subject, "_call") ~= nil then
    return subject, state, control, is_function(state) and state or nil
  end
  if kind == "table" or kind == "class" then return next, subject, nil, nil end
  return no_turns, nil, nil, nil
end

---Walks a value as `for … in` does, but only if it is a table.
function entries(value)
  local kind = type_name(value)
  return (kind == "table" or kind == "class") and next or no_turns, value, nil
end

-- The names of Windows' own libraries exist, though nothing can be called through them.
Dll = {}
Dll_user = new_opaque({ kind = "cdata" })
Dll_kernel = new_opaque({ kind = "cdata" })
Dll_native = new_opaque({ kind = "cdata" })
