-- Run-time errors name the operation, the type and the variable.
local up, object = nil, {inner = {}, text = "x", method = function(self) return self.x end}
for _, attempt in ipairs {
  function() return missing.x end,
  function() local here; return here.x end,
  function() return up.x end,
  function() object.inner.a.b = 1 end,
  function() return object[1][2] end,
  function() missing() end,
  function() object.inner.run() end,
  function() object:absent() end,
  function() object.method() end,
  function() return ("x")() end,
  function() return 1 + up end,
  function() return object.inner * 2 end,
  function() return -object end,
  function() return object.text + 1 end,
  function() local half = 0.5; return half | 1 end,
  function() return object & 1 end,
  function() return "a" .. up .. "b" end,
  function() return 1 .. object.inner end,
  function() return #missing end,
  function() return object < object.inner end,
  function() return object.text > 1 end,
  function() for _ in object.absent do end end,
  function() for _ in pairs(up) do end end,
  function() ipairs() end,
  function() setmetatable(1, {}) end,
  function() setmetatable({}, 1) end,
  function() tostring() end,
  function() tonumber("1", 99) end,
  function() rawlen(1) end,
  function() object.text:rep() end,
  function() local rounded = math.floor; rounded("x") end,
  function() assert(false) end,
  function() assert(nil, "as given") end,
  function() assert() end,
  function() error() end,
  function() error(42) end,
  function() error("no position", 0) end,
  function()
    return object.inner
      .. object.text
  end,
} do
  print(select(2, pcall(attempt)))
end
print(select(2, pcall(pcall)))
print(pcall(nil))
print(xpcall(error, function(problem) return problem.code end, {code = 7}))
local sticky = setmetatable({}, {__concat = function() return {} end})
print(pcall(function() return "a" .. sticky .. "b" end))
print(pcall(function() return (object.text and nil or object) + 1 end))
print(pcall(function() return (1 and up).x end))
print(pcall(function() return "cut\0here" & 1 end))
