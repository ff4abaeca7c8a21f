-- Errors that name the script's own files and lines. A host knows only the lines of the emitted
-- file, and may have no `debug` library, but `error` gives the position of any level of the stack.
-- LINES has, for each source, its name and the words `EMITTED:ORIGINAL`.

-- What the host calls this file.
CHUNK = string.match(select(2, pcall(error, "", 2)), "^(.*):%d+: $") or "?"

POSITION = "()" .. string.gsub(CHUNK, "%p", "%%%0") .. ":(%d+)"

ORIGINS = {}

-- The file and line of the script that a line of this file stands for, if any.
---@param line string|integer
---@return string? file, integer? line
function origin_of(line)
  local origin = ORIGINS[line]
  if not origin then
    origin = {}
    for _, source in ipairs(LINES) do
      local original = string.match(source[2], " " .. line .. ":(%d+)")
      if original then origin = { source[1], tonumber(original) } end
    end
    ORIGINS[line] = origin
  end
  return origin[1], origin[2]
end

-- Where the innermost function of the script is.
---@return string file, integer line
function script_position()
  local blanks = 0
  for level = 2, 400 do
    local _, position = pcall(error, "", level)
    local start, emitted = string.match(position, POSITION)
    if start == 1 then
      local file, line = origin_of(emitted)
      if file then return file, line end
    end
    -- Neither a C function nor a level beyond the stack has a position.
    blanks = position == "" and blanks + 1 or 0
    if blanks > 32 then break end
  end
  return LINES[1] and LINES[1][1] or "?", 0
end

-- The last message that names an original line. If this file has the name of a source, that message
-- must not be taken for a new one when it is raised again.
LOCATED = {}

---@param message string
function as_located(message)
  for _, source in ipairs(LINES) do
    if source[1] == CHUNK then LOCATED.message = message end
  end
  return message
end

-- Puts the script's positions in place of this file's.
function locate(message)
  if type(message) ~= "string" or not string.find(message, CHUNK, 1, true) then return message end
  local first, last
  if LOCATED.message then first, last = string.find(message, LOCATED.message, 1, true) end
  local located = string.gsub(message, POSITION, function(start, emitted)
    local is_longer_name = start > 1 and string.find(message, "^[%w_./\\-]", start - 1)
    if is_longer_name or first and first <= start and start <= last then return end
    local file, line = origin_of(emitted)
    if not file then file, line = script_position() end
    return file .. ":" .. line
  end)
  return located == message and message or as_located(located)
end

---@param message string
function fail(message)
  local file, line = script_position()
  error(as_located(file .. ":" .. line .. ": " .. message), 0)
end

---@param position integer
---@param name string of the function
---@param complaint string
function bad_argument(position, name, complaint)
  fail("bad argument #" .. position .. " to '" .. name .. "' (" .. complaint .. ")")
end

---@hosts 5.2 5.3 5.4 jit
protect = xpcall

-- For each coroutine that `protect` has made, the one that the script believes it is in.
---@hosts 5.1
OWNERS = setmetatable({}, { __mode = "k" })

---@hosts 5.1
---@param inner thread
---@param handler function
function relay(inner, handler, succeeded, ...)
  if not succeeded then return false, (handler((...))) end
  if coroutine.status(inner) == "dead" then return true, ... end
  return relay(inner, handler, coroutine.resume(inner, coroutine.yield(...)))
end

-- An xpcall that takes arguments. A yield cannot cross the host's, so inside a coroutine the call
-- gets a coroutine of its own, whose yields are passed on.
---@hosts 5.1
---@param handler function
function protect(callee, handler, ...)
  local arguments, outer = packed(...), coroutine and coroutine.running()
  local function call() return callee(unpack_list(arguments, 1, arguments.n)) end
  if not outer then return xpcall(call, handler) end
  local inner = coroutine.create(call)
  OWNERS[inner] = OWNERS[outer] or outer
  return relay(inner, handler, coroutine.resume(inner))
end

function base_pcall(...)
  local callee = ...
  if callee == nil and select("#", ...) == 0 then error("bad argument #1 to 'pcall' (value expected)", 2) end
  return protect(callee, locate, select(2, ...))
end

function base_xpcall(callee, handler, ...)
  if type(handler) ~= "function" then bad_argument(2, "xpcall", "function expected, got " .. type(handler)) end
  return protect(callee, function(problem) return handler(locate(problem)) end, ...)
end

function located_results(succeeded, ...)
  if succeeded then return succeeded, ... end
  return succeeded, locate((...))
end

-- Early releases of 5.4 cannot close a coroutine that waits inside an xpcall.
---@hosts 5.4
---@mentions coroutine.close
function base_pcall(...)
  return located_results(pcall(...))
end

function coroutine_resume(...)
  return located_results(coroutine.resume(...))
end
