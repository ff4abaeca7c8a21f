-- To-be-closed variables, on hosts before 5.4.

---@hosts 5.2 5.3 jit
function current_thread()
  return coroutine and coroutine.running() or false
end

---@hosts 5.1
function current_thread()
  local thread = coroutine and coroutine.running() or false
  return OWNERS[thread] or thread
end

-- The values that each coroutine has yet to close, for `coroutine.close`.
PENDING = setmetatable({}, { __mode = "k" })

-- The files of these hosts have no `__close`.
function closer_of(value)
  if IO and IO.type(value) then return function() return IO.type(value) == "file" and value:close() end end
  return metamethod(value, "__close")
end

-- Calls the body and then closes the value, however the body ends.
---@param name string of the variable
---@param body function
---@return table results with their count as `n`
function close_after(value, name, body, ...)
  if not value then return packed(body(...)) end
  if not closer_of(value) then fail("variable '" .. name .. "' got a non-closable value") end
  local thread = current_thread()
  local pending = PENDING[thread] or {}
  PENDING[thread], pending[#pending + 1] = pending, value
  local outcome = packed(protect(body, locate, ...))
  pending[#pending] = nil
  if outcome[1] then
    closer_of(value)(value, nil)
    return packed(unpack_list(outcome, 2, outcome.n))
  end
  closer_of(value)(value, outcome[2])
  error(outcome[2], 0)
end

CLOSED = setmetatable({}, { __mode = "k" })

-- The error that ended each coroutine, until it is closed.
FAILURES = setmetatable({}, { __mode = "k" })

---@hosts 5.1 5.2 5.3 jit
---@mentions coroutine.close
---@param thread thread
function coroutine_status(thread)
  return CLOSED[thread] and "dead" or coroutine.status(thread)
end

---@param thread thread
function noting_failure(thread, succeeded, ...)
  if not succeeded and coroutine.status(thread) == "dead" and FAILURES[thread] == nil then
    FAILURES[thread] = { (...) }
  end
  return succeeded, ...
end

---@hosts 5.1 5.2 5.3 jit
---@mentions coroutine.close
---@param thread thread
function coroutine_resume(thread, ...)
  if CLOSED[thread] or coroutine.status(thread) == "dead" then return false, "cannot resume dead coroutine" end
  return noting_failure(thread, located_results(coroutine.resume(thread, ...)))
end

---@hosts 5.1 5.2 5.3 jit
---@param thread thread
function coroutine_close(thread)
  local status = coroutine.status(thread)
  if status == "running" or status == "normal" then fail("cannot close a " .. status .. " coroutine") end
  local pending, failure = PENDING[thread] or {}, FAILURES[thread]
  CLOSED[thread], PENDING[thread], FAILURES[thread] = true, nil, nil
  for index = #pending, 1, -1 do
    local value = pending[index]
    local succeeded, problem = protect(closer_of(value), locate, value, failure and failure[1])
    if not succeeded then failure = { problem } end
  end
  if failure then return false, failure[1] end
  return true
end

-- These hosts have no value for the main thread.
---@hosts 5.1 jit
function coroutine_running()
  local thread = current_thread()
  return thread or nil, not thread
end
