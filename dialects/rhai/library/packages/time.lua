-- Timestamps, and pausing.

Timestamp = { name = "timestamp", operate = Timestamp_operate, describe = Timestamp_describe }

-- Whole seconds and nanoseconds, so that adding and subtracting are exact.
function new_timestamp(seconds, nanoseconds)
  local fields = { seconds = seconds + nanoseconds // 1000000000, nanoseconds = nanoseconds % 1000000000 }
  return setmetatable(fields, Timestamp)
end

function timestamp_0()
  return new_timestamp(0, math.floor(host.now() * 1e9))
end

function Timestamp_describe()
  return "<timestamp>"
end

function Timestamp_difference(a, b)
  local span = new_timestamp(a.seconds - b.seconds, a.nanoseconds - b.nanoseconds)
  if span.seconds < 0 then return -Timestamp_difference(b, a) end
  return span.seconds + span.nanoseconds / 1e9
end

function Timestamp_operate(at, operator, a, b)
  if type_of(a) ~= "timestamp" then return nil end
  if type_of(b) == "timestamp" then
    if operator == "-" then return Timestamp_difference(a, b) end
    return order_satisfies(operator, Timestamp_difference(a, b))
  end
  if not is_number(b) or (operator ~= "+" and operator ~= "-") then return nil end
  local direction = (operator == "+") == (b >= 0) and 1 or -1
  if math.abs(a.seconds + direction * math.abs(b * 1.0)) >= 2 ^ 62 then
    local action = operator == "+" and "adding " or "subtracting "
    fail(at, "ErrorArithmetic", "Timestamp overflow when " .. action .. display(at, b) .. " second(s)")
  end
  if is_integer(b) then return new_timestamp(a.seconds + direction * math.abs(b), a.nanoseconds) end
  local milliseconds = b == b and math.abs(b) * 1000 // 1 or 0
  local seconds, nanoseconds = math.floor(milliseconds // 1000), math.floor(milliseconds % 1000) * 1000000
  return new_timestamp(a.seconds + direction * seconds, a.nanoseconds + direction * nanoseconds)
end

function elapsed_1(at, x)
  if type_of(x) ~= "timestamp" then return missing(at, "elapsed", x) end
  local seconds = Timestamp_difference(timestamp_0(), x)
  if seconds < 0 then fail(at, "ErrorArithmetic", "Time-stamp is later than now") end
  return seconds
end

function elapsed_getter(at, x)
  return type_of(x) == "timestamp" and elapsed_1(at, x) or no_property(at, "elapsed", x)
end

function sleep_1(at, seconds)
  if not is_number(seconds) then return missing(at, "sleep", seconds) end
  if seconds > 0 and seconds < math.huge then host.sleep(seconds) end
end
