-- Running a script that uses the host's own library: its start, its modules and its view of itself.
-- MODULES and TEXTS have the modules and the literal texts that were compiled with it.

function results_or_error(succeeded, ...)
  if not succeeded then error((...), 0) end
  return ...
end

---@param main function
function run(main, ...)
  return results_or_error(protect(main, locate, ...))
end

-- A library with some members of its own. The rest is read from the host's, and written to it.
---@param name string
---@param members table
function overlay(name, members)
  local library = host_global(name)
  return setmetatable(members, { __index = library, __newindex = library })
end

-- Makes the function that gives the stand-in for a global, as long as that is the host's own.
---@param name string
function adapter(name, stand_in)
  local original = host_global(name)
  return function(value)
    if value == original then return stand_in end
    return value
  end
end

-- The stand-in for a method that turns out to be the one of the host's strings.
---@param name string
function method_or(method, name, stand_in)
  if method == string[name] then return stand_in end
  return method
end

-- Private, so that two emitted files may each have a module of one name.
LOADED = {}

---@mentions package
LOADED = (host_global("package") or {}).loaded or {}

PRELOAD = {}

---@mentions package
PRELOAD = (host_global("package") or {}).preload or {}

host_require = host_global("require")

---@param name string
function base_require(name)
  local module = MODULES[name]
  if LOADED[name] then return LOADED[name] end
  if not module or PRELOAD[name] then
    if not host_require then fail("module '" .. tostring(name) .. "' not found") end
    local succeeded, exports, origin = pcall(host_require, name)
    if succeeded then return exports, origin end
    error(exports, type(exports) == "string" and string.find(exports, "^module '") and 2 or 0)
  end
  local exports = module.run(name, module.path)
  if exports ~= nil then LOADED[name] = exports end
  if LOADED[name] == nil then LOADED[name] = true end
  return LOADED[name], module.path
end

host_load = host_global("load")

---@hosts 5.1
function host_load(chunk, name, _, ...)
  local compile = host_global(type(chunk) == "string" and "loadstring" or "load")
  if not compile then return nil, "this host cannot compile text" end
  local compiled, problem = compile(chunk, name)
  if not compiled then return nil, problem end
  if ... then host_global("setfenv")(compiled, (...)) end
  return compiled
end

function base_load(...)
  local text, name, mode, environment = ...
  if select("#", ...) < 4 then environment = _G end
  for _, known in ipairs(TEXTS) do
    if known.text == text and known.name == (name or text) and string.find(mode or "t", "t") then
      return known.make(environment)
    end
  end
  if not host_load then return nil, "this host cannot compile text" end
  return host_load(...)
end

DEBUG = host_global("debug")

function debug_traceback(...)
  local first = 1 + (type((...)) == "thread" and 1 or 0)
  local message, level = select(first, ...)
  if message ~= nil and type(message) ~= "string" and type(message) ~= "number" then return message end
  local trace = first == 2 and DEBUG.traceback((...), "", level or 0) or DEBUG.traceback("", (level or 1) + 1)
  trace = string.gsub(trace, "\n[^\n]*", function(frame)
    local _, emitted = string.match(frame, POSITION)
    if not emitted then return frame end
    return origin_of(emitted) and locate(frame) or ""
  end)
  return message and as_located(message .. trace) or string.sub(trace, 2)
end

function debug_getinfo(...)
  local arguments = packed(...)
  local at = type(arguments[1]) == "thread" and 2 or 1
  if at == 1 and type(arguments[1]) == "number" and arguments[1] > 0 then arguments[1] = arguments[1] + 1 end
  local info = DEBUG.getinfo(unpack_list(arguments, 1, arguments.n))
  arguments[at + 1] = "S"
  local source = info and DEBUG.getinfo(unpack_list(arguments, 1, at + 1))
  if not source or source.short_src ~= CHUNK then return info end
  -- The first line of a chunk stands for no line of the script.
  local file, first = origin_of(source.linedefined)
  for _, field in ipairs({ "lastlinedefined", "currentline" }) do
    if info[field] then
      local found, line = origin_of(info[field])
      file, info[field] = file or found, line or info[field]
    end
  end
  if file and info.source then
    info.source, info.short_src, info.linedefined = "@" .. file, file, first or 0
    info.what = first and "Lua" or "main"
  end
  return info
end

---@hosts 5.4
function coroutine_close(...)
  return located_results(coroutine.close(...))
end

-- No handler locates an error in a function that the host calls later, or before a coroutine closes.
---@mentions return __close
function base_error(message, level)
  if type(message) ~= "string" or level == 0 then error(message, 0) end
  local _, position = pcall(error, "", (level or 1) + 2)
  error(locate(position .. message), 0)
end
