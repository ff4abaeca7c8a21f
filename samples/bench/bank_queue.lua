-- A discrete-event simulation of a bank: each customer is a coroutine, and arrivals come from a generator.

local Queue = {}
Queue.__index = Queue

function Queue.new()
  return setmetatable({ first = 1, last = 0 }, Queue)
end

function Queue:push(item)
  self.last = self.last + 1
  self[self.last] = item
end

function Queue:pop()
  if self.first > self.last then return nil end
  local item = self[self.first]
  self[self.first] = nil
  self.first = self.first + 1
  return item
end

now = 0
agenda = {}
alive = 0

function schedule(process, delay)
  local time = now + delay
  agenda[time] = agenda[time] or {}
  table.insert(agenda[time], process)
end

function spawn(body)
  alive = alive + 1
  schedule(coroutine.create(body), 0)
end

function sleep(ticks)
  coroutine.yield("sleep", ticks)
end

function run()
  while alive > 0 do
    for _, process in ipairs(agenda[now] or {}) do
      local _, request, detail = assert(coroutine.resume(process))
      if request == "sleep" then
        schedule(process, detail)
      elseif request == "wait" then
        detail:push(process)
      elseif coroutine.status(process) == "dead" then
        alive = alive - 1
      end
    end
    agenda[now] = nil
    now = now + 1
  end
end

local function counter(clerks)
  local waiting = Queue.new()
  return function(ticks)
    if clerks == 0 then coroutine.yield("wait", waiting) else clerks = clerks - 1 end
    sleep(ticks)
    local following = waiting:pop()
    if following then schedule(following, 0) else clerks = clerks + 1 end
  end
end

local roll = coroutine.wrap(function(sides)
  local state = 3
  while true do
    state = state * 16807 % 2147483647
    sides = coroutine.yield(state % sides + 1)
  end
end)

local reception, cashier, adviser = counter(2), counter(5), counter(3)
local served, total_time, longest = 0, 0, 0

local function customer()
  local arrived = now
  reception(roll(4))
  for _ = 1, roll(3) do cashier(roll(8)) end
  if roll(4) == 1 then adviser(roll(40)) end
  served = served + 1
  total_time = total_time + now - arrived
  longest = math.max(longest, now - arrived)
end

spawn(function()
  for _ = 1, 110000 do
    spawn(customer)
    sleep(roll(3))
  end
end)
run()
print(string.format("served %d by %d, mean %.3f, longest %d", served, now, total_time / served, longest))
