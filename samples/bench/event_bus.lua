-- Dispatches orders through an event bus with middleware: varargs, pcall, errors and proxies.

local unpack = table.unpack or unpack

local Bus = {}
Bus.__index = Bus

function Bus.new()
  return setmetatable({ handlers = {}, failures = {} }, Bus)
end

function Bus:on(event, handler)
  self.handlers[event] = self.handlers[event] or {}
  table.insert(self.handlers[event], handler)
end

function Bus:emit(event, ...)
  for _, handler in ipairs(self.handlers[event]) do
    local ok, problem = pcall(handler, ...)
    if not ok then
      local reason = type(problem) == "table" and problem.reason or problem
      self.failures[reason] = (self.failures[reason] or 0) + 1
      return false
    end
  end
  return true
end

local function typed(types, handler)
  return function(...)
    for i = 1, #types do
      if type((select(i, ...))) ~= types[i] then error("wrong type", 0) end
    end
    return handler(...)
  end
end

local function partial(f, ...)
  local bound, count = { ... }, select("#", ...)
  return function(...)
    local arguments = { unpack(bound, 1, count) }
    for i = 1, select("#", ...) do arguments[count + i] = select(i, ...) end
    return f(unpack(arguments))
  end
end

local function observed(values, on_change)
  return setmetatable({}, {
    __index = values,
    __newindex = function(_, key, value)
      local old = values[key]
      values[key] = value
      on_change(key, old, value)
    end,
  })
end

local function sum(first, ...)
  if not first then return 0 end
  return first + sum(...)
end

local bus = Bus.new()
local totals = { sold = 0, changes = 0 }
local stock = observed({ bolt = 50, nut = 80, gear = 10, belt = 5 }, function(...) bus:emit("change", ...) end)

local function add_to(name, _, ...)
  totals[name] = totals[name] + sum(...)
end

bus:on("order", typed({ "string", "number" }, function(item, ...)
  local wanted = sum(...)
  if stock[item] < wanted then error({ reason = "out of stock", item = item }) end
  stock[item] = stock[item] - wanted
end))
bus:on("order", partial(add_to, "sold"))
bus:on("delivery", function(...)
  for _, item in ipairs({ ... }) do stock[item] = stock[item] + 25 end
end)
bus:on("change", function(_, old, new)
  totals.changes = totals.changes + math.abs(new - old)
end)

local ITEMS = { "bolt", "nut", "gear", "belt" }
for i = 1, 330000 do
  local item = ITEMS[i % 4 + 1]
  if i % 20 == 0 then
    bus:emit("delivery", unpack(ITEMS))
  elseif i % 37 == 0 then
    bus:emit("order", item, "many")
  else
    bus:emit("order", item, i % 5 + 1, i % 3, i % 4)
  end
end
print(totals.sold, totals.changes, bus.failures["out of stock"], bus.failures["wrong type"])
