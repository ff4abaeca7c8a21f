-- Writes a web server's log, then parses and summarises it: patterns, formatting and dictionaries.

local seed = 7

local function random(n)
  seed = seed * 16807 % 2147483647
  return seed % n + 1
end

local function pick(list)
  return list[random(#list)]
end

local SECTIONS = { "news", "shop", "help", "blog", "account", "search" }
local WORDS = { "red", "green", "Blue", "table", "lamp", "moon", "River", "stone", "caf%C3%A9", "a%20b" }
local STATUSES = { 200, 200, 200, 200, 304, 404, 500 }

local function write_log(count)
  local lines = {}
  for i = 1, count do
    local url = "/" .. pick(SECTIONS) .. "/" .. pick(WORDS) .. "-" .. random(40)
    if i % 3 == 0 then
      url = url .. "?q=" .. pick(WORDS) .. "+" .. pick(WORDS) .. "&page=" .. random(9)
    end
    lines[i] = string.format('10.0.%d.%d [%02d:%02d] "%s %s" %d %d', random(16), random(200), random(24) - 1, i % 60,
      i % 7 == 0 and "POST" or "GET", url, pick(STATUSES), random(9000))
  end
  return table.concat(lines, "\n")
end

local function unescape(text)
  return (text:gsub("%+", " "):gsub("%%(%x%x)", function(hex) return string.char(tonumber(hex, 16)) end))
end

local function tally(counts, key, amount)
  counts[key] = (counts[key] or 0) + (amount or 1)
end

local function top(counts)
  local keys = {}
  for key in pairs(counts) do keys[#keys + 1] = key end
  table.sort(keys, function(a, b)
    if counts[a] ~= counts[b] then return counts[a] > counts[b] end
    return a < b
  end)
  return keys[1] .. " (" .. counts[keys[1]] .. ") of " .. #keys
end

local visitors, pages, searches, traffic, failures = {}, {}, {}, {}, {}
for _ = 1, 10 do
  for line in write_log(12000):gmatch("[^\n]+") do
    local address, hour, url, status, size = line:match('^([%d.]+) %[(%d+):%d+%] "%u+ (.-)" (%d+) (%d+)$')
    local mark = url:find("?", 1, true)
    local path = mark and url:sub(1, mark - 1) or url
    tally(visitors, address)
    tally(pages, unescape(path):lower())
    tally(traffic, hour, tonumber(size))
    if status:sub(1, 1) == "5" then tally(failures, path:match("^/(%a+)")) end
    if mark then
      for name, value in url:sub(mark + 1):gmatch("([^&=]+)=([^&]*)") do
        if name == "q" then tally(searches, unescape(value):upper()) end
      end
    end
  end
end

print("visitor", top(visitors))
print("page", top(pages))
print("search", top(searches))
print("hour", top(traffic))
print("failing", top(failures))
