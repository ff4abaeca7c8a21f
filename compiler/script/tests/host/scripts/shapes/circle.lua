local circle = {}

function circle.area(radius)
  assert(radius >= 0, "negative radius")
  return math.pi * radius ^ 2
end

return circle
