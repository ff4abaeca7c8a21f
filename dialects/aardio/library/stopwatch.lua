-- `time.performance` and `time.timer`, which count milliseconds.

Performance = {}

Timer = {}

---When each named timer was started.
TIMER_STARTS = {}

---@return number
function steady_milliseconds()
  return host.now() * 1000.0
end

function Performance.tick() return steady_milliseconds() end
function Performance.delay(_, milliseconds) host.sleep(math.max(number_argument(milliseconds, 1), 0) / 1000) end

function Timer.start(_, name)
  TIMER_STARTS[name or "default"] = steady_milliseconds()
end

function Timer.endTick(_, name)
  name = name or "default"
  local started = TIMER_STARTS[name] or fail("the timer " .. key_text(name) .. " has not been started")
  TIMER_STARTS[name] = nil
  return steady_milliseconds() - started
end

function Timer.test(_, rounds, action)
  local started = steady_milliseconds()
  for _ = 1, whole_argument(rounds, 1) do action() end
  return (steady_milliseconds() - started) / number_argument(rounds, 1)
end
