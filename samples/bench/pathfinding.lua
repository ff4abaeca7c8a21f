-- Routes over a random map: A* with a binary heap, and a flood fill with a queue.

local SIZE = 160
local seed = 99

local function random(n)
  seed = seed * 48271 % 2147483647
  return seed % n + 1
end

local Heap = {}
Heap.__index = Heap

function Heap.new(less)
  return setmetatable({ items = {}, size = 0, less = less }, Heap)
end

function Heap:push(item)
  local items = self.items
  self.size = self.size + 1
  local i = self.size
  items[i] = item
  while i > 1 do
    local parent = math.floor(i / 2)
    if not self.less(items[i], items[parent]) then break end
    items[i], items[parent] = items[parent], items[i]
    i = parent
  end
end

function Heap:pop()
  local items = self.items
  local top = items[1]
  items[1] = items[self.size]
  items[self.size] = nil
  self.size = self.size - 1
  local i = 1
  while 2 * i <= self.size do
    local child = 2 * i
    if child < self.size and self.less(items[child + 1], items[child]) then child = child + 1 end
    if not self.less(items[child], items[i]) then break end
    items[i], items[child] = items[child], items[i]
    i = child
  end
  return top
end

local map = {}
for y = 1, SIZE do
  map[y] = {}
  for x = 1, SIZE do
    map[y][x] = { x = x, y = y, cost = random(5), wall = random(5) == 1 }
  end
end

local DIRECTIONS = { { 1, 0 }, { -1, 0 }, { 0, 1 }, { 0, -1 } }

local function neighbours(cell)
  local found = {}
  for _, step in ipairs(DIRECTIONS) do
    local row = map[cell.y + step[2]]
    local other = row and row[cell.x + step[1]]
    if other and not other.wall then table.insert(found, other) end
  end
  return found
end

local function cheapest_route(start, goal)
  local open = Heap.new(function(a, b) return a.estimate < b.estimate end)
  local spent, done = { [start] = 0 }, {}
  open:push({ cell = start, estimate = 0 })
  while open.size > 0 do
    local cell = open:pop().cell
    if cell == goal then return spent[goal] end
    if not done[cell] then
      done[cell] = true
      for _, other in ipairs(neighbours(cell)) do
        local cost = spent[cell] + other.cost
        if cost < (spent[other] or math.huge) then
          spent[other] = cost
          open:push({ cell = other, estimate = cost + math.abs(goal.x - other.x) + math.abs(goal.y - other.y) })
        end
      end
    end
  end
end

local function area_around(start)
  local queue, first, last = { start }, 1, 1
  local seen = { [start.x .. "," .. start.y] = true }
  while first <= last do
    local cell = queue[first]
    queue[first] = nil
    first = first + 1
    for _, other in ipairs(neighbours(cell)) do
      local key = other.x .. "," .. other.y
      if not seen[key] then
        seen[key] = true
        last = last + 1
        queue[last] = other
      end
    end
  end
  return last
end

local function random_cell()
  local row = map[random(SIZE)]
  return row[random(SIZE)]
end

local total, unreachable, area = 0, 0, 0
for trip = 1, 16 do
  local start = random_cell()
  local cost = cheapest_route(start, random_cell())
  if cost then total = total + cost else unreachable = unreachable + 1 end
  if trip % 8 == 0 then area = area + area_around(start) end
end
print(("cost %d, unreachable %d, area %d"):format(total, unreachable, area))
