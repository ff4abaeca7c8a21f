-- The numeric for: limits at the edges, float steps, and a control variable that is assigned.
local min, max = math.mininteger, math.maxinteger
local function loop(first, last, step)
  local seen = {}
  for i = first, last, step do
    seen[#seen + 1] = tostring(i)
    if #seen == 4 then break end
  end
  return table.concat(seen, " ")
end
for _, limits in ipairs {
  {max - 1, max, 1}, {min + 1, min, -1}, {min, max, max}, {max, min, min}, {max - 1, math.huge, 1},
  {min + 1, -math.huge, -1}, {1, 2.9, 1}, {3, 1.1, -1}, {1, 0, 1}, {1, 1, -1}, {1, 0 / 0, 1}, {max, -1e100, 1},
  {1.0, 3, 1}, {1, 2, 0.5}, {0.1, 0.35, 0.1}, {1, -math.huge, -1.0}, {1, 2, 0}, {1, 2, 0.0},
  {"x", 2, 1}, {1, {}, 1}, {1, 2, false},
} do
  print(pcall(loop, table.unpack(limits)))
end

for i = max - 1, max do io.write(i, " ") end
for i = 1, 3 do io.write(i, " ") i = i * 1.5 io.write(i, " ") end
local limit, step = 3, 1
for i = 1, limit, step do limit, step = 10, 5 io.write(i, " ") end
local function noisy(n) io.write("[", n, "]") return n end
for _ = noisy(1), noisy(4), noisy(2) do io.write(".") end
print()
