-- To-be-closed variables meeting errors, results, loops and yields.
local function guard(name, action)
  return setmetatable({}, {__close = function(_, problem)
    print("close", name, problem)
    if action then action(name, 0) end
  end})
end

print(pcall(function()
  local a <close> = guard("a")
  local b <close> = guard("b", error)
  local c <close> = guard("c", error)
  error("body", 0)
end))
print(xpcall(function()
  local a <close> = guard("a")
  error("body", 0)
end, function(problem) print("handler", problem) return "handled" end))

local function results(...)
  local value = "before"
  local a <close> = guard("a", function() value = "after" end)
  return value, ...
end
print(results(1, nil))
local function not_a_tail_call()
  local a <close> = guard("a")
  return print("callee")
end
not_a_tail_call()

print(pcall(function() local bad <close> = 42 end))
print(pcall(function() for _ in next, {}, nil, "closer" do end end))
for _ in next, {1}, nil, guard("for") do break end
local round = 0
repeat
  local a <close> = guard(round)
  round = round + 1
until print("test") or round == 2

local step = coroutine.wrap(function()
  return pcall(function()
    local a <close> = guard("a", coroutine.yield)
    local b <close> = guard("b", coroutine.yield)
    error("unwinding", 0)
  end)
end)
for _ = 1, 3 do print(step()) end
