-- Times to text and back.

MONTH_NAMES = {
  enu = {
    "January", "February", "March", "April", "May", "June", "July", "August", "September", "October", "November",
    "December",
  },
  chs = {
    "一月", "二月", "三月", "四月", "五月", "六月",
    "七月", "八月", "九月", "十月", "十一月", "十二月",
  },
}

DAY_NAMES = {
  enu = { "Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday" },
  chs = { "星期日", "星期一", "星期二", "星期三", "星期四", "星期五", "星期六" },
}

TIME_FIELDS = { Y = "year", y = "year", m = "month", d = "day", H = "hour", I = "hour", M = "minute", S = "second" }

function simple_layout(layout)
  local compounds = { c = "%m/%d/%y %H:%M:%S", x = "%m/%d/%y", X = "%H:%M:%S" }
  return (string.gsub(string.match(layout, "^!?(.*)"), "%%(.)", compounds))
end

function time_part(code, moment, locale)
  if code == "B" or code == "b" or code == "A" or code == "a" then
    local is_month = code == "B" or code == "b"
    local name = is_month and MONTH_NAMES[locale][moment.month] or DAY_NAMES[locale][moment.dayofweek + 1]
    if code == "B" or code == "A" then return name end
    if locale == "enu" then return string.sub(name, 1, 3) end
    return is_month and number_text(moment.month) .. "月" or "周" .. string.sub(name, -3)
  end
  if code == "p" then return (locale == "enu" and { "AM", "PM" } or { "上午", "下午" })[moment.hour // 12 + 1] end
  if code == "Y" or code == "w" then return number_text(code == "Y" and moment.year or moment.dayofweek) end
  if code == "j" then return string.format("%03d", moment.dayofyear) end
  local number = code == "y" and moment.year % 100 or code == "I" and (moment.hour + 11) % 12 + 1
    or code == "U" and (moment.dayofyear + 6 - moment.dayofweek) // 7
    or code == "W" and (moment.dayofyear + 6 - (moment.dayofweek + 6) % 7) // 7
    or TIME_FIELDS[code] and moment[TIME_FIELDS[code]]
  return number and string.format("%02d", number) or code == "%" and "%" or fail("a time has no code '%" .. code .. "'")
end

function time_text(moment, layout, locale)
  local fields = set_clock({}, clock_seconds(moment))
  locale = (locale or moment.locale or LOCALE.time) == "chs" and "chs" or "enu"
  layout = simple_layout(text_argument(layout or moment.format or DEFAULT_TIME_FORMAT, 2))
  return (string.gsub(layout, "%%(.)", function(code)
    if code == "Z" then return is_utc(moment) and "UTC" or os.date("%Z") end
    return time_part(code, fields, locale)
  end))
end

---Reads one field into `fields`. Whatever stands before a number is passed over.
---@return integer? after
function parse_time_part(code, text, at, fields)
  if code == "b" or code == "B" then
    local word, after = string.match(text, "^[^%a\128-\255]*([%a\128-\255]+)()", at)
    for month, name in ipairs(MONTH_NAMES.enu) do
      local is_named = word and string.lower(string.sub(word, 1, 3)) == string.lower(string.sub(name, 1, 3))
      if is_named or word == MONTH_NAMES.chs[month] then fields.month = month end
    end
    return fields.month and after
  end
  if not TIME_FIELDS[code] then
    local word, after = string.match(text, "^%s*([%a\128-\255]*)()", at)
    if code == "p" then fields.half = (string.upper(word) == "PM" or word == "下午") and 12 or 0 end
    return after
  end
  local first, run = string.match(text, "^%D*()(%d+)", at)
  if not first then return nil end
  local is_year = TIME_FIELDS[code] == "year"
  local digits = string.sub(run, 1, is_year and #run ~= 6 and 4 or 2)
  local number = tonumber(digits)
  fields[TIME_FIELDS[code]] = is_year and #digits <= 2 and number + (number < 69 and 2000 or 1900) or number
  return first + #digits
end

---@return table? moment nothing if the text does not fit the moment's format
function parsed_time(moment, text)
  local fields, at = {}, 1
  for code in string.gmatch(simple_layout(moment.format), "%%(%a)") do
    at = parse_time_part(code, text, at, fields)
    if not at then return nil end
  end
  fields = assign({ year = 1970, month = 1, day = 1, hour = 0, minute = 0, second = 0 }, fields)
  if fields.half then fields.hour = fields.hour % 12 + fields.half end
  local is_date = fields.year >= 1900 and fields.month >= 1 and fields.month <= 12 and fields.day >= 1
    and fields.day <= 31
  if not is_date or fields.hour > 23 or fields.minute > 59 or fields.second > 61 then return nil end
  moment.endstr = string.match(text, "^%s*(%S+)", at)
  return set_clock(moment, clock_seconds(fields))
end
