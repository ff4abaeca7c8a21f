local steps, total = {}, 0

function steps.step_1234(n)
  local point = { x = n, y = 1234 }
  for i = 1, n do
    if i % 2 == 0 then
      point.x = point.x + i * point.y
    end
  end
  return point.x % 1000
end
total = total + steps.step_1234(4)

print(total)
