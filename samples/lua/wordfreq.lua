-- Charts the most frequent words of a file, or of standard input.
--
--   koinec run samples/lua/wordfreq.lua 5 LICENSE

local chart = require("wordfreq.chart")
local Tally = require("wordfreq.tally")

local limit = math.tointeger(tonumber(arg[1] or "10"))
if not limit then
  io.stderr:write("usage: wordfreq [COUNT [FILE]]\n")
  os.exit(2)
end

local words = Tally.new()
for line in io.lines(arg[2]) do
  for word in line:lower():gmatch("%a+") do
    words:add(word)
  end
end
chart.print(words:most_common(limit))
