-- Prints rows of { label, count }, the largest first, as a bar chart.

local WIDTH <const> = 40

local chart = {}

function chart.print(rows)
  for _, row in ipairs(rows) do
    local bar = ("#"):rep(WIDTH * row.count // rows[1].count)
    print(("%-12s %5d %s"):format(row.label, row.count, bar))
  end
end

return chart
