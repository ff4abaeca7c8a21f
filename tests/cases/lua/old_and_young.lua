-- Objects that survived a collection keep alive what is stored in them later, by every route.
local old = {array = {false}, hash = {}, inserted = {}, moved = {}, churn = {}, host = {}}
local captured
local function capture(value) captured = value end
local holder = coroutine.wrap(function(value)
  while true do value = coroutine.yield(value) or value end
end)
holder({0})
collectgarbage()

local sum = 0
for i = 1, 200 do
  old.field = {i}
  old.array[1] = {i}
  old.hash[{i}] = "value" .. i
  rawset(old, "raw", {i})
  table.insert(old.inserted, 1, {i})
  table.move({{i}}, 1, 1, 1, old.moved)
  setmetatable(old.host, {__index = {i}})
  capture({i})
  holder({i})
  global_box = {i}
  collectgarbage("step")
  for _ = 1, 10 do old.churn[1] = {-1} end
  sum = sum + old.field[1] + old.array[1][1] + old.raw[1] + old.inserted[#old.inserted // 2 + 1][1]
    + old.moved[1][1] + old.host[1] + captured[1] + holder()[1] + global_box[1]
end
for key, value in pairs(old.hash) do assert(value == "value" .. key[1]) sum = sum + 1 end
print(sum)

print(collectgarbage("isrunning"), collectgarbage("stop"), collectgarbage("isrunning"), collectgarbage("restart"))
collectgarbage("incremental")
print(collectgarbage("generational"), collectgarbage("incremental"))
print(pcall(function() collectgarbage("sideways") end))

-- Finalizers that are still due run when the program ends, the last one marked first.
first = setmetatable({}, {__gc = function() print("first") end})
second = setmetatable({}, {__gc = function() print("second") end})
