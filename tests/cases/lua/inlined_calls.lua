-- Small functions in loops behave as calls do, whatever changes around them.

local Vec = {}
Vec.__index = Vec
local function vec(x, y) return setmetatable({ x = x, y = y }, Vec) end
function Vec.__add(a, b) return vec(a.x + b.x, a.y + b.y) end
function Vec.__mul(a, b)
  if type(a) == "number" then return vec(a * b.x, a * b.y) end
  return vec(a.x * b, a.y * b)
end
function Vec:dot(other) return self.x * other.x + self.y * other.y end

local step = vec(1, 0.5)
for i = 1, 6 do
  print((step * i + 2 * step):dot(step))
  if i == 2 then step.x = "2" end
  if i == 3 then step = setmetatable({ y = 4, x = 3 }, Vec) end
  if i == 4 then Vec.dot = function(self) return self.x end end
  if i == 5 then Vec.__add = function(a) return a end end
end

-- A table keeps its identity when only one path of the callee stores it.
local kept = {}
local function keep_even(item)
  if item.id % 2 == 0 then kept.last = item end
  return item
end
for i = 1, 4 do
  local item = { id = i }
  print(keep_even(item) == item, kept.last == item)
end

-- Stores before an error happen once.
local account = { balance = 0, log = {} }
function account:deposit(amount, key)
  self.balance = self.balance + amount
  self.log[key] = amount
end
print(pcall(function()
  for i = 1, 5 do account:deposit(i, i < 4 and i or nil) end
end))
print(account.balance, #account.log)

-- A constructor's stores go to a trap that is set later.
local Node, trapped = {}, {}
local function new(value)
  local self = setmetatable({}, Node)
  self.value = value
  return self
end
for i = 1, 4 do
  print(new(i).value, trapped.value)
  if i == 2 then Node.__newindex = trapped end
end

-- A function that is only called directly still has its captures.
local function make(depth)
  local offset = depth * 2
  local function leaf() return offset end
  local function build(level)
    if level == 0 then return leaf() end
    return build(level - 1) + build(level - 1)
  end
  return build(depth)
end
print(make(3), make(5))

-- A sum changes its kind of number, and then stops being one.
local sum = 0
for _, term in ipairs({ 1, 2, 0.5, 1 << 53, -(1 << 53), "1", step }) do
  sum = term == step and (step * sum).x or sum + term
  print(sum)
end
