-- The Gregorian calendar, in days from 1970-01-01. Years start in March here, so that a leap day
-- comes last. The results are integers if the arguments are.

---@param month integer may lie outside 1 to 12, and the day outside its month
---@return integer
function days_from_date(year, month, day)
  local months = year * 12 + month - 3
  year, month = months // 12, months % 12
  return year * 365 + year // 4 - year // 100 + year // 400 + (153 * month + 2) // 5 + day - 719469
end

---@return integer year, integer month, integer day
function date_from_days(days)
  local era, of_era = (days + 719468) // 146097, (days + 719468) % 146097
  local year = (of_era - of_era // 1460 + of_era // 36524 - of_era // 146096) // 365
  local of_year = of_era - (year * 365 + year // 4 - year // 100)
  local month = (5 * of_year + 2) // 153
  return era * 400 + year + (month + 2) // 12, (month + 2) % 12 + 1, of_year - (153 * month + 2) // 5 + 1
end

--- How far the system's clock is known to be ahead of the steady one.
CLOCK_OFFSET = { seconds = -math.huge }

--- Seconds since 1970. A Lua host tells only whole ones, to which the steady clock adds a fraction.
---@return number
function wall_time()
  if host.time then return host.time() end
  local steady = host.now()
  CLOCK_OFFSET.seconds = math.max(CLOCK_OFFSET.seconds, os.time() - steady)
  return CLOCK_OFFSET.seconds + steady + 0.0
end
