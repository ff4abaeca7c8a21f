-- 100,000 coroutines alive at once, each with its own locals.
local COUNT = 100000
local function worker(id)
  local state = {id}
  for _ = 1, 2 do state[1] = state[1] + coroutine.yield(state[1]) end
  return state[1]
end
local all = {}
for id = 1, COUNT do
  all[id] = coroutine.create(worker)
  coroutine.resume(all[id], id)
end
collectgarbage()
for round = 1, 2 do
  local sum = 0
  for id = COUNT, 1, -1 do sum = sum + select(2, coroutine.resume(all[id], round)) end
  print(sum, coroutine.status(all[1]))
end

-- Coroutines that are dropped half way give their stacks back.
all = nil
local sum = 0
for id = 1, 2 * COUNT do sum = sum + coroutine.wrap(worker)(id) end
print(sum)

local function nest(depth)
  if depth == 0 then return 0 end
  return coroutine.wrap(function() coroutine.yield(nest(depth - 1) + 1) end)()
end
print(nest(150))
