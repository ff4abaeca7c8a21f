-- The built-in object `Date`. A time is in milliseconds since 1970, and every date is in UTC.

DAY = 86400000.0

--- JavaScript's dates reach this many days either way.
FARTHEST_DAY = 100000000

---@return table<string, number> parts under their names in a pattern of `Date.format`
function date_parts(time)
  time = whole_argument(expect_number(time, "A time") == time and time or math.huge)
  if math.abs(time) > FARTHEST_DAY * DAY then fail("Invalid time value") end
  local year, month, day = date_from_days(math.floor(time / DAY))
  local rest = time % DAY
  return {
    YYYY = year + 0.0, MM = month + 0.0, DD = day + 0.0,
    HH = rest // 3600000, mm = rest // 60000 % 60, ss = rest // 1000 % 60, milliseconds = rest % 1000,
  }
end

function date_getYear(time) return date_parts(time).YYYY end
function date_getMonth(time) return date_parts(time).MM end
function date_getDate(time) return date_parts(time).DD end
function date_getHours(time) return date_parts(time).HH end
function date_getMinutes(time) return date_parts(time).mm end
function date_getSeconds(time) return date_parts(time).ss end

function date_format(time, pattern)
  local parts, text = date_parts(time), expect_string(pattern, "A date's pattern")
  for _, name in ipairs({ "YYYY", "MM", "DD", "HH", "mm", "ss" }) do
    text = string.gsub(text, name, string.format(name == "YYYY" and "%04d" or "%02d", parts[name]))
  end
  return text
end

function date_toISOString(time)
  local parts = date_parts(time)
  local year = string.format((parts.YYYY < 0 or parts.YYYY > 9999) and "%+07d" or "%04d", parts.YYYY)
  return year .. date_format(time, "-MM-DDTHH:mm:ss") .. string.format(".%03dZ", parts.milliseconds)
end

---@return number|nil days since 1970, for `YYYY`, `YYYY-MM` or `YYYY-MM-DD`
function parse_day(text)
  local year, rest = string.match(text, "^([+-]%d%d%d%d%d%d)(.*)$")
  if not year then year, rest = string.match(text, "^(%d%d%d%d)(.*)$") end
  if not year then return nil end
  local month, day = string.match(rest .. string.rep("-01", (6 - #rest) // 3), "^%-(%d%d)%-(%d%d)$")
  if not month then return nil end
  year, month, day = tonumber(year), tonumber(month), tonumber(day)
  if month < 1 or month > 12 then return nil end
  local days = days_from_date(year, month, day)
  return select(3, date_from_days(days)) == day and days or nil
end

---@return number|nil milliseconds ahead of UTC
function parse_zone(text)
  if text == "" or text == "Z" then return 0 end
  local sign, hours, minutes = string.match(#text == 3 and text .. "00" or text, "^([+-])(%d%d):?(%d%d)$")
  if not sign or tonumber(hours) > 23 or tonumber(minutes) > 59 then return nil end
  return (sign == "-" and -60000 or 60000) * (tonumber(hours) * 60 + tonumber(minutes))
end

---@return number|nil milliseconds since midnight in UTC
function parse_time_of_day(text)
  local hours, minutes, rest, zone = string.match(text, "^(%d%d):(%d%d)([:.%d]*)(.*)$")
  if not hours then return nil end
  local seconds, fraction = string.match(rest == "" and ":00" or rest, "^:(%d%d)(%.?%d*)$")
  local offset = parse_zone(zone)
  if not (seconds and offset and (fraction == "" or string.find(fraction, "^%.%d"))) then return nil end
  hours, minutes, seconds = tonumber(hours), tonumber(minutes), tonumber(seconds)
  local milliseconds = tonumber(string.sub(string.sub(fraction, 2) .. "000", 1, 3))
  local time = ((hours * 60 + minutes) * 60 + seconds) * 1000 + milliseconds
  return minutes < 60 and seconds < 60 and time <= DAY and time - offset or nil
end

function date_parse(text)
  text = unstyled(text)
  if not is_string(text) then return nil end
  local day, time = string.match(text, "^([^T ]*)[T ](.*)$")
  day, time = parse_day(day or text), parse_time_of_day(time or "00:00")
  return day and time and day * DAY + time
end
