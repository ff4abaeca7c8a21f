-- Loaded functions with very many registers, constants, arguments and jumps.
local function list(count, pattern, separator)
  local parts = {}
  for i = 1, count do parts[i] = pattern:gsub("#", i) end
  return table.concat(parts, separator or ", ")
end
local function run(text, ...) return assert(load(text))(...) end

-- Each size of frame, up to those that are not on the stack.
for _, count in ipairs {1, 5, 11, 23, 60, 190, 1000, 1100, 2100, 70000} do
  local rows = run("local n = ... return {" .. list(count, "{n + #}") .. "}", 1)
  local names = run("return {" .. list(count, "k# = 'v#'") .. "}")
  print(#rows, rows[1][1], rows[count][1], names.k1, names["k" .. count])
end

local paused = coroutine.wrap(load(
  "return {" .. list(3000, "{#}") .. ", coroutine.yield('paused'), ...}"))
print(paused("a", "b"))
collectgarbage()
local resumed = paused("resumed")
print(#resumed, resumed[3000][1], table.unpack(resumed, 3001))

print(run("local " .. list(190, "v#") .. " = ... return v1, v189, v190", table.unpack(resumed, 2813)) == resumed[2813])
print(run("return select('#', " .. list(200, "#") .. ", ...)", table.unpack({}, 1, 5000)))
print(run("local n = ... if n == 0 then " .. list(3000, "elseif n == # then return -#", " ") .. " end", 2999))
print(run("local sum = 0 " .. list(5000, "do local v = #.5 sum = sum + v end", " ") .. " return sum"))
print(pcall(load("local t = {" .. list(3000, "{}") .. "}\nreturn t.missing.field", "=large")))

print(run [[
  local function depth(n) if n == 0 then return 0 end return 1 + depth(n - 1) end
  local function grow(...) return 1 + grow(1, ...) end
  return depth(150000), (select(2, pcall(grow)):match("stack overflow"))
]])
