-- binaryheap: plain heaps, and heaps whose payloads can be updated.
local binaryheap = require("binaryheap")

local numbers, drained = binaryheap.maxHeap(), {}
for i = 1, 50 do numbers:insert(i * 37 % 53) end
while numbers:peek() do drained[#drained + 1] = numbers:pop() end
print(table.concat(drained, " "))

local tasks = binaryheap.minUnique()
for priority, name in ipairs({ "wash", "cook", "shop", "read", "rest" }) do tasks:insert(priority * 10, name) end
tasks:update("rest", 2.5)
print(tasks:remove("shop"))
print(tasks:size(), tasks:valueByPayload("read"), tasks:peek())
print(pcall(tasks.insert, tasks, 1, "cook"))
while tasks:size() > 0 do print(tasks:pop()) end
