-- More coroutines than there are stacks resume one another, so that one is often needed on a stack
-- where another is running or waiting.
local seed = 7
local function random(limit)
  seed = (seed * 1103515245 + 12345) % 2147483648
  return seed // 256 % limit + 1
end

local COUNT = 1500
local workers, steps, refused, closed = {}, 0, 0, 0
local spawn

local function work(id, depth, reach)
  local mine = { id, "worker " .. id .. " at " .. depth }
  if depth > 0 then
    reach = work(id, depth - 1, reach)
  else
    steps = steps + 1
    local other = random(COUNT)
    local status = coroutine.status(workers[other])
    if status ~= "suspended" then
      refused = refused + 1
    elseif random(40) == 1 then
      assert(coroutine.close(workers[other]))
      spawn(other)
    elseif random(40) == 1 then
      spawn(other) -- The old one is left to the collector.
    elseif reach > 0 then
      local ok, answer, text = coroutine.resume(workers[other], reach - 1)
      assert(ok and answer == other and text == "from " .. other, answer)
    end
    if random(500) == 1 then collectgarbage() end
    reach = select(2, assert(pcall(coroutine.yield, id, "from " .. id)))
  end
  assert(mine[1] == id and mine[2] == "worker " .. id .. " at " .. depth)
  return reach
end

function spawn(id)
  workers[id] = coroutine.create(function(reach)
    local guard <close> = setmetatable({}, { __close = function() closed = closed + 1 end })
    while true do reach = work(id, random(6), reach) end
  end)
end

for id = 1, COUNT do spawn(id) end
for round = 1, 1000 do
  local id = random(COUNT)
  assert(select(2, coroutine.resume(workers[id], 80)) == id)
end
print(steps, refused, closed)

-- The frames of a coroutine can be read wherever they are.
local lines = 0
for id = 1, COUNT do
  if debug.traceback(workers[id]):find("in function 'coroutine.yield'", 1, true) then
    lines = lines + 1
  end
end
print(lines)

-- A coroutine that is dropped halfway runs no more code, not even after a pcall.
local ran = false
for _ = 1, 1000 do
  coroutine.wrap(function(...)
    local guard <close> = setmetatable({}, { __close = function() ran = true end })
    xpcall(coroutine.yield, function() ran = true end, ...)
    ran = true
  end)(1, 2, 3, 4, 5, 6, 7, 8, 9, 10)
end
collectgarbage()
print(ran)
