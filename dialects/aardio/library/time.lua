-- `time`. An object holds the fields of a clock and a `format`, whose leading `!` says that they are UTC.

Time = make_class({}, function(_, _, ...) return new_time(...) end)

Time_library = Time

DEFAULT_TIME_FORMAT = "%Y/%m/%d %H:%M:%S"

---The fields as seconds from 1970, as if they were UTC.
function clock_seconds(fields)
  local function field(name) return coerced_number(fields[name]) or 0.0 end
  local days = days_from_date(field("year"), field("month"), field("day"))
  return days * 86400.0 + field("hour") * 3600 + field("minute") * 60 + field("second")
end

function set_clock(moment, seconds)
  if seconds ~= seconds or math.abs(seconds) >= 2 ^ 38 then fail("the time is out of range") end
  local days, of_day = seconds // 86400 + 0.0, seconds % 86400 // 1 + 0.0
  moment.year, moment.month, moment.day = date_from_days(days)
  moment.hour, moment.minute, moment.second = of_day // 3600, of_day // 60 % 60, of_day % 60
  moment.dayofweek, moment.dayofyear = (days + 4) % 7, days - days_from_date(moment.year, 1, 1) + 1
  return moment
end

function zone_offset(stamp)
  stamp = truncated(stamp)
  local date = os.date("*t", stamp)
  local days = days_from_date(date.year, date.month, date.day)
  return days * 86400.0 + date.hour * 3600 + date.min * 60 + date.sec - stamp
end

function is_utc(moment)
  return is_string(moment.format) and string.byte(moment.format) == 33
end

function stamp_of(moment)
  local seconds = clock_seconds(moment)
  if is_utc(moment) then return seconds end
  return seconds - zone_offset(seconds - zone_offset(seconds))
end

function set_stamp(moment, stamp)
  return set_clock(moment, is_utc(moment) and stamp or stamp + zone_offset(stamp))
end

function is_time(value)
  return metatable_of(value) == MOMENT
end

function time_argument(value)
  return is_time(value) and value or bad_argument(1, "a time", value)
end

function new_time(source, layout, locale)
  layout = layout ~= nil and text_argument(layout, 2) or is_table(source) and source.format or DEFAULT_TIME_FORMAT
  local moment = setmetatable({ format = layout, locale = locale, milliseconds = 0.0 }, shadow_of(MOMENT))
  if source == nil then
    local stamp = wall_time()
    moment.milliseconds = stamp % 1 * 1000 // 1
    return set_stamp(moment, stamp)
  end
  if is_number(source) then return set_stamp(moment, source) end
  if not is_script_table(source) then return parsed_time(moment, text_argument(source, 1)) end
  return set_clock(moment, clock_seconds(assign({ year = 1970.0, month = 1.0, day = 1.0 }, source)))
end

function in_zone(moment, wants_utc, wants_copy)
  local stamp = stamp_of(moment)
  if is_true(wants_copy) then moment = new_time(moment, nil, moment.locale) end
  moment.format = (wants_utc and "!" or "") .. string.match(moment.format or DEFAULT_TIME_FORMAT, "^!?(.*)")
  return set_stamp(moment, stamp)
end

function time_adder(unit)
  return function(moment, amount) return set_clock(moment, clock_seconds(moment) + whole_argument(amount, 1) * unit) end
end

function time_difference(unit)
  return function(moment, other) return truncated((stamp_of(moment) - stamp_of(time_argument(other))) / unit) + 0.0 end
end

function add_months(moment, amount)
  moment.month = moment.month + whole_argument(amount, 1)
  return set_clock(moment, clock_seconds(moment))
end

function set_milliseconds(moment, milliseconds)
  moment.milliseconds = whole_argument(milliseconds, 1) % 1000 + 0.0
  return set_stamp(moment, whole_argument(milliseconds, 1) // 1000)
end

MOMENT = {
  _type = "time",
  _eq = function(a, b) return stamp_of(a) == stamp_of(b) end,
  _lt = function(a, b) return stamp_of(a) < stamp_of(b) end,
  _tonumber = stamp_of,
  _tostring = time_text,
  _json = function(moment) return time_text(in_zone(moment, true, true), "%Y-%m-%dT%H:%M:%SZ") end,
  _serialize = function(moment)
    return "time(" .. exact_text(stamp_of(moment)) .. "," .. quoted(moment.format) .. ")"
  end,
  _get = {
    addsecond = time_adder(1.0), addminute = time_adder(60.0), addhour = time_adder(3600.0),
    addday = time_adder(86400.0),
    addmonth = add_months,
    diffsecond = time_difference(1), diffminute = time_difference(60), diffhour = time_difference(3600),
    diffday = time_difference(86400),
    diffmonth = function(a, b) return (a.year - time_argument(b).year) * 12 + a.month - b.month end,
    utc = function(moment, wants_copy) return in_zone(moment, true, wants_copy) end,
    ["local"] = function(moment, wants_copy) return in_zone(moment, false, wants_copy) end,
    update = function(moment) return set_clock(moment, clock_seconds(moment)) end,
    getMilliTime = function(moment) return stamp_of(moment) * 1000 + (moment.milliseconds or 0) end,
    setMilliTime = set_milliseconds,
  },
}

function Time.now(_, layout) return new_time(nil, layout) end
function Time.tick() return host.now() * 1000 // 1 end
function Time.istime(_, value) return is_time(value) end

function Time.stamp(_, wants_text, unit)
  local stamp = wall_time() * (unit == 1 and 1 or 1000) // 1
  return is_true(wants_text) and string.format("%.0f", stamp) or stamp
end

---A time in UTC. Text may end in its zone's offset.
function universal_time(source, layout, locale)
  local moment = new_time(is_time(source) and in_zone(source, true, true) or source, layout, locale)
  local sign, digits = string.match(moment and moment.endstr or "", "([+-])([%d:]+)$")
  if not sign then return moment end
  digits = string.gsub(digits, ":", "")
  local hours, minutes = tonumber(digits) or 0, 0
  if #digits > 2 then hours, minutes = hours // 100, hours % 100 end
  moment.endstr = nil
  return set_clock(moment, clock_seconds(moment) - (sign == "-" and -60 or 60) * (hours * 60 + minutes))
end

function Time.gmt(_, source, layout)
  return universal_time(source, layout or "!%a, %d %b %Y %H:%M:%S GMT", "enu")
end

function Time.utc(_, source)
  return universal_time(source, "!" .. DEFAULT_TIME_FORMAT) or universal_time(source, "!%Y-%m-%d")
end

function Time_from_iso8601(source)
  return universal_time(source, "!%Y-%m-%dT%H:%M:%SZ", "enu") or universal_time(source, "!%Y-%m-%d", "enu")
end

function Time.iso8601(_, source)
  return Time_from_iso8601(source)
end
