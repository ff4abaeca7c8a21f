-- `fiber`: Lua's coroutines.

Fiber = {
  status = make_function(
    { current = "current", running = "running", suspended = "suspended", dead = "dead" },
    function(_, _, fiber) return fiber_status(fiber) end
  ),
}

Fiber_library = Fiber

FIBERS = setmetatable({}, { __mode = "k" })

function fiber_argument(value)
  return type(value) == "thread" and value or bad_argument(1, "a fiber", value)
end

function fiber_status(fiber)
  local status = coroutine.status(fiber_argument(fiber))
  return status == "running" and "current" or status == "normal" and "running" or status
end

function new_fiber(body)
  callable_argument(body, 1)
  local fiber = coroutine.create(function(...) return body(nil, ...) end)
  FIBERS[fiber] = true
  return fiber
end

---A host may run the whole script in a coroutine, which is no fiber.
function current_fiber()
  local running = coroutine.running()
  return running and FIBERS[running] and running or nil
end

function Fiber.create(_, body)
  return new_fiber(body)
end

function Fiber.resume(_, fiber, ...)
  return outcome(coroutine.resume(fiber_argument(fiber), ...))
end

function Fiber.yield(_, ...)
  if not current_fiber() then fail("cannot yield outside a fiber") end
  return coroutine.yield(...)
end

function Fiber.current()
  return current_fiber()
end

function resumed(succeeded, ...)
  if not succeeded then error((...), 0) end
  return ...
end

---The fiber runs to its first value at once.
function Fiber.generator(_, source, ...)
  local fiber = type(source) == "thread" and source or new_fiber(source)
  local first = table.pack(resumed(coroutine.resume(fiber, ...)))
  return function()
    if coroutine.status(fiber) == "dead" then return end
    if not first then return resumed(coroutine.resume(fiber)) end
    local values = first
    first = nil
    return table.unpack(values, 1, values.n)
  end
end
