-- Promises. Each holds a *task*: its `state`, its `value`, and the `listeners` that wait for it to settle.

PROMISE_METATABLE = { kind = "promise" }

function new_promise()
  local task = { state = "pending", listeners = {} }
  return setmetatable({ ["\255task"] = task }, PROMISE_METATABLE), task
end

function task_of(promise)
  return promise["\255task"]
end

---@param call fun(value: any, state: string)
---@param only string|nil the one state that the listener is for
---@param is_final boolean|nil whether it comes from `finally`
function listen(task, call, only, is_final)
  local listener = { call = call, only = only, is_final = is_final }
  if task.listeners then task.listeners[#task.listeners + 1] = listener else queue_listener(task, listener) end
end

function queue_listener(task, listener)
  if listener.only == nil or listener.only == task.state then
    enqueue(function() listener.call(task.value, task.state) end)
  end
end

function settle(task, state, value)
  local listeners = task.listeners
  if not listeners then return end
  task.state, task.value, task.listeners = state, value, nil
  local handlers, finals = {}, {}
  for _, listener in ipairs(listeners) do
    local at_once = state == "canceled" and (listener.only == state and handlers or listener.is_final and finals)
    if at_once then at_once[#at_once + 1] = listener.call else queue_listener(task, listener) end
  end
  for _, call in ipairs(handlers) do call() end
  for _, call in ipairs(finals) do call() end
end

--- Fulfils the task, or makes it follow the value if that is a promise.
function resolve(task, value)
  if kind_of(value) ~= "promise" then return settle(task, "fulfilled", value) end
  listen(task_of(value), function(result, state) settle(task, state, result) end)
end

function promise_new(executor)
  local promise, task = new_promise()
  if executor == nil then return promise end
  local is_decided = false
  local function decide(how, first, second)
    if is_decided then return end
    is_decided = true
    how(task, first, second)
  end
  local function fulfil(value) decide(resolve, value) end
  local function reject(reason) decide(settle, "rejected", reason) end
  callable(executor)(fulfil, reject)
  return promise
end

function promise_resolve(value)
  if kind_of(value) == "promise" then return value end
  local promise, task = new_promise()
  settle(task, "fulfilled", value)
  return promise
end

function promise_reject(reason)
  local promise, task = new_promise()
  settle(task, "rejected", reason)
  return promise
end

function promise_receiver(receiver, name)
  if kind_of(receiver) ~= "promise" then fail_on_method(receiver, name) end
  return task_of(receiver)
end

function method_then(receiver, convert)
  local source, promise, task = promise_receiver(receiver, "then"), new_promise()
  convert = callable(convert)
  listen(source, function(value, state)
    if state == "fulfilled" then resolve(task, (convert(value))) else settle(task, state, value) end
  end)
  return promise
end

function method_catch(receiver, handle)
  local task = promise_receiver(receiver, "catch")
  handle = callable(handle)
  listen(task, function(reason) handle(reason) end, "rejected")
  return receiver
end

function without_arguments(handle)
  handle = callable(handle)
  return function() handle() end
end

function method_finally(receiver, handle)
  listen(promise_receiver(receiver, "finally"), without_arguments(handle), nil, true)
  return receiver
end

function method_onCancel(receiver, handle)
  listen(promise_receiver(receiver, "onCancel"), without_arguments(handle), "canceled")
  return receiver
end

function method_cancel(receiver)
  settle(promise_receiver(receiver, "cancel"), "canceled")
  return nil
end
