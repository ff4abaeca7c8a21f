-- Uses up its memory or its stack, in the way that its argument names. Each way that ends the
-- program stands on one line, which the message must give.
local scenarios = {}
local wrap, yield = coroutine.wrap, coroutine.yield

function scenarios.objects() local list while true do list = { list } end end
function scenarios.items() local items = {} for index = 1, 1e12 do items[index] = index end return items end
function scenarios.doubling() local text = "x" while true do text = text .. text end end
function scenarios.coroutines() local all while true do all = { all, wrap(yield) } all[2]() end end
function scenarios.pattern() return (string.find("", ("%a"):rep(2e7))) end
function scenarios.arguments() local function grow(...) return 1 + grow(1, ...) end grow() end
function scenarios.rethrowing() error(select(2, pcall(scenarios.rethrowing))) end

function scenarios.refused()
  local big = ("x"):rep(2 ^ 24)
  print(pcall(string.rep, "x", 2 ^ 30))
  print(pcall(scenarios.doubling))
  print(pcall(string.gsub, ("x"):rep(100), "x", big))
  print(pcall(table.concat, setmetatable({}, { __index = function() return big end }), "", 1, 2 ^ 60))
  print(pcall(string.pack, "c2000000000", ""))
  print(pcall(io.input("/dev/zero").read, io.input(), "a"))
  -- No two of these fit together, so each must make the collector free the last.
  for _ = 1, 3 do assert(#big:rep(11) == 11 * #big) end
  print("went on")
end

local name = ...
assert(io.open("log", "w")):write(name)
print("started")
scenarios[name]()
