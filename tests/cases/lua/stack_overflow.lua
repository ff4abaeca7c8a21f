-- Runaway recursion by any route is an error that pcall catches, and the program goes on.
local function overflows(f, ...)
  local ok, problem = pcall(f, ...)
  return not ok and problem:find("stack overflow") ~= nil
end
local by_index = setmetatable({}, {__index = function(t, k) return t[k] + 1 end})
print(overflows(function() return by_index.x end))
print(overflows(tostring, setmetatable({}, {__tostring = function(t) return tostring(t) .. "" end})))
local function by_gsub(s) return (s:gsub(".", by_gsub)) end
print(overflows(by_gsub, "x"))
local function by_sort() table.sort({1, 2}, by_sort) end
print(overflows(by_sort))
local function by_varargs(...) return 1 + by_varargs(...) end
print(overflows(by_varargs, 1, 2, 3))
print(xpcall(by_varargs, function(problem) return problem:match("stack overflow") end))
print((xpcall(error, function() return by_varargs() end)))
print(pcall(string.find, ("a"):rep(1000), ("a?"):rep(1000) .. "b"))
