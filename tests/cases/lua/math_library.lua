-- The math library, and which of its results are integers.
for _, x in ipairs {3, -3, 3.7, -3.7, -0.0, 1e18, 1e100, math.mininteger, "2.5"} do
  print(math.floor(x), math.ceil(x), math.abs(x), math.modf(x))
end
print(math.max(1, 1.0), math.max(1.0, 1), math.min(2, 2.0), math.min(3, -1.5, 2), math.max(5), math.max(1, 0 / 0))
print(math.sqrt(16), math.sqrt("2"), math.exp(0), math.log(8, 2), math.log(100, 10), math.log(1), math.log(0))
print(("%.6f "):rep(8):format(math.sin(1), math.cos(1), math.tan(1), math.asin(1), math.acos(0.5), math.atan(1),
  math.atan(-1, -1), math.log(81, 3)))
print(math.deg(math.pi), math.rad(180), math.ult(1, -1), math.ult(-1, 1), math.huge, math.modf(-math.huge))
print(pcall(function() return math.max() end))
print(pcall(function() return math.floor({}) end))
print(pcall(function() return math.random(2, 1) end))
print(pcall(function() return math.random(1, 2, 3) end))

math.randomseed(42)
print(math.random(100), math.random(-5, 5), math.random(0), math.random(), math.random(7, 7))
