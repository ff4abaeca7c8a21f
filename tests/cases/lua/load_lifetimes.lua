-- Loaded code keeps alive what is in scope and no more, and is itself freed when nothing uses it.
local function run(text, ...) return assert(load(text, "=loaded"))(...) end

print(run [[
  local weak = setmetatable({}, {__mode = "v"})
  local function alive(key) collectgarbage() return weak[key] ~= nil end
  local named = {}
  weak.named, weak.temporary = named, {}
  do local inner = {} weak.inner = inner end
  for _, item in ipairs {{}} do weak.item = item end
  local function drop(argument) weak.argument, argument = argument, nil return alive "argument" end
  return alive "named", alive "temporary", alive "inner", alive "item", drop {}
]])

local function keeps_varargs(...)
  return run("collectgarbage() local t = ... return t[1], select('#', ...)", ...)
end
print(keeps_varargs({"first"}, nil, nil))

-- An inner function outlives its chunk, with its constants and caches.
local inner = run [[return function(point) return point.x .. " is a constant of the chunk" end]]
print(inner {x = 1})
collectgarbage()
for i = 1, 20 do run("return ...", ("filler"):rep(i)) end
print(inner {x = 2})

-- A chunk that ends in a tail call may be freed during it.
print(run("local f = ... return f('an ' .. 'argument', 'another')", function(...)
  collectgarbage()
  return ...
end))

-- A coroutine that failed in loaded code still knows where.
local failed = coroutine.create(function() run("\nlocal t = nil\nt.x = 1") end)
print(coroutine.resume(failed))
collectgarbage()
for i = 1, 20 do run("return " .. i) end
print(debug.traceback(failed):match("loaded:%d+"))

local function churn(rounds)
  local sum = 0
  for i = 1, rounds do
    sum = sum + run(("local t = {key%d = %d, 'text %d'} return t.key%d"):format(i, i, i, i))
  end
  collectgarbage()
  return sum, collectgarbage("count")
end
local _, before = churn(100)
local sum, after = churn(1000)
print(sum, after - before < 100)

local counter = run "local n = 0 return function() n = n + 1 return n end"
local other = run "local m = 10 return function() return m end"
print(debug.setupvalue(counter, 1, 5), counter(), debug.getupvalue(counter, 2))
debug.upvaluejoin(other, 1, counter, 1)
print(other(), debug.getinfo(counter, "u").nups)
