-- Dates, the environment and child processes. Nothing here depends on the time zone.
print(os.date("!%Y-%m-%d %H:%M:%S %j %a %A %b %B %y %p %%", 1700000000))
print(os.date("!%c|%x|%X|%D|%F|%T|%e|%I|%u|%w|%U|%V", 86400 * 365))
local date = os.date("!*t", 951782400)
print(date.year, date.month, date.day, date.hour, date.min, date.sec, date.wday, date.yday, date.isdst)

local overflowing = {year = 2023, month = 13, day = 32, hour = 12}
local time = os.time(overflowing)
print(overflowing.year, overflowing.month, overflowing.day, overflowing.yday, os.date("%Y-%m-%d %H", time))
print(os.difftime(time, os.time {year = 2024, month = 1, day = 31}), math.type(os.time()), math.type(os.clock()))
print(pcall(function() os.time {year = 2000} end))
print(pcall(function() os.date("%Q") end))

print(os.getenv("KOINEC_NO_SUCH_VARIABLE"), type(os.getenv("PATH")), os.setlocale())
print(os.execute())
print(os.execute("exit 3"))
local pipe = io.popen("echo from a child")
print(pipe:read("l"), pipe:close())

local closing <close> = setmetatable({}, {__close = function() print("closed by exit") end})
os.exit(0, true)
