-- The queue of listeners, and timers on a virtual clock.
--
-- `schedule` is a binary heap of timers. A cleared timer stays there, but leaves `active`.

Events = { queue = {}, head = 1, tail = 0, clock = 0.0, schedule = {}, scheduled = 0, active = {}, last_id = 0.0 }

function Events_reset()
  local events = Events
  events.queue, events.head, events.tail, events.clock = {}, 1, 0, 0.0
  events.schedule, events.active, events.last_id, events.awaited = {}, {}, 0.0, nil
end

function enqueue(job)
  Events.tail = Events.tail + 1
  Events.queue[Events.tail] = job
end

function run_queue()
  local events = Events
  while events.head <= events.tail do
    local job = events.queue[events.head]
    events.queue[events.head] = nil
    events.head = events.head + 1
    job()
  end
  events.head, events.tail = 1, 0
end

function is_due_before(a, b)
  return a.due < b.due or a.due == b.due and a.order < b.order
end

function schedule(timer)
  local heap = Events.schedule
  Events.scheduled = Events.scheduled + 1
  timer.due, timer.order = Events.clock + timer.delay, Events.scheduled
  local place = #heap + 1
  while place > 1 and is_due_before(timer, heap[place // 2]) do
    heap[place] = heap[place // 2]
    place = place // 2
  end
  heap[place] = timer
end

function drop_earliest_timer()
  local heap = Events.schedule
  local moved, place = table.remove(heap), 1
  if #heap == 0 then return end
  while true do
    local child = 2 * place
    if heap[child + 1] and is_due_before(heap[child + 1], heap[child]) then child = child + 1 end
    if not (heap[child] and is_due_before(heap[child], moved)) then break end
    heap[place] = heap[child]
    place = child
  end
  heap[place] = moved
end

function earliest_timer()
  local heap = Events.schedule
  while heap[1] and not Events.active[heap[1].id] do drop_earliest_timer() end
  return heap[1]
end

--- Waits for the next timer and fires it, unless the host settles `task` or changes the timers meanwhile.
---@return boolean there_was_one
function fire_next_timer(task)
  local timer = earliest_timer()
  if not timer then return false end
  if timer.due > Events.clock then story_sleep(timer.due - Events.clock) end
  run_queue()
  if task and task.state ~= "pending" or earliest_timer() ~= timer then return true end
  drop_earliest_timer()
  Events.clock = timer.due
  timer.callback(spread(timer.arguments))
  if timer.repeats then schedule(timer) else Events.active[timer.id] = nil end
  run_queue()
  return true
end

function Events_finish()
  repeat run_queue() until not fire_next_timer()
end

function start_timer(repeats, callback, delay, ...)
  local id = Events.last_id + 1
  delay = delay ~= nil and expect_number(delay, "A timer's delay") > 0 and delay or 0.0
  schedule({ id = id, callback = callable(callback), arguments = array_of(...), delay = delay, repeats = repeats })
  Events.last_id, Events.active[id] = id, true
  return id
end

function set_timeout(...)
  return start_timer(false, ...)
end

function set_interval(...)
  return start_timer(true, ...)
end

function clear_timer(id)
  if is_number(id) and Events.active[id] then Events.active[id] = nil end
  return nil
end
