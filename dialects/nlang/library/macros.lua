-- `cleanup` blocks and `await`.
--
-- A macro is a function that returns true when it was interrupted, which its callers pass on. Each call
-- from outside a macro collects the blocks that are reached, and links to the call that it suspends:
-- one that waits while the host undoes something, for instance.

MACRO_CALLS = { running = false, finished = false, cleaning = 0 }

function begin_macro()
  MACRO_CALLS.running = { suspended = MACRO_CALLS.running }
end

function register_cleanup(block)
  local call = MACRO_CALLS.running
  call[#call + 1] = block
end

function end_macro(interrupted)
  local calls = MACRO_CALLS
  local call = calls.running
  calls.running = call.suspended
  if interrupted then
    run_cleanups(call)
  elseif calls.finished and calls.cleaning == 0 then
    calls.finished[#calls.finished + 1] = call
  end
end

function run_cleanups(blocks)
  MACRO_CALLS.cleaning = MACRO_CALLS.cleaning + 1
  for i = #blocks, 1, -1 do blocks[i]() end
  MACRO_CALLS.cleaning = MACRO_CALLS.cleaning - 1
end

--- Only a host can undo, so finished calls are kept only once there is one.
function keep_finished_macros()
  MACRO_CALLS.running, MACRO_CALLS.finished, MACRO_CALLS.cleaning = false, {}, 0
end

function undo()
  local call = table.remove(MACRO_CALLS.finished)
  if call then run_cleanups(call) end
  return call ~= nil
end

---@param cleanup function|nil the statement's own block
---@return boolean interrupted
function await(value, cleanup)
  local task, outer = task_of(promise_resolve(value)), Events.awaited
  Events.awaited = task
  run_queue()
  while task.state == "pending" do
    if not fire_next_timer(task) then fail("Cannot await a promise that nothing is left to settle") end
  end
  Events.awaited = outer
  if task.state == "rejected" then fail("The awaited promise was rejected: " .. display(task.value)) end
  if task.state == "canceled" then run_cleanups({ cleanup }) end
  return task.state == "canceled"
end

function Events_interrupt()
  local task = Events.awaited
  if not task or task.state ~= "pending" then return false end
  settle(task, "canceled")
  return true
end
