-- Dense matrices as tables of rows: multiplication, elimination and heat diffusion. Functions are global.

function matrix(rows, columns, fill)
  local m = {}
  for i = 1, rows do
    m[i] = {}
    for j = 1, columns do
      m[i][j] = fill(i, j)
    end
  end
  return m
end

function multiply(a, b)
  local product = {}
  for i = 1, #a do
    local row = {}
    for j = 1, #b[1] do
      local sum = 0
      for k = 1, #b do
        sum = sum + a[i][k] * b[k][j]
      end
      row[j] = sum
    end
    product[i] = row
  end
  return product
end

function solve(a, b)
  local n = #a
  for column = 1, n do
    local pivot = column
    for row = column + 1, n do
      if math.abs(a[row][column]) > math.abs(a[pivot][column]) then pivot = row end
    end
    a[column], a[pivot] = a[pivot], a[column]
    b[column], b[pivot] = b[pivot], b[column]
    for row = column + 1, n do
      local target, source = a[row], a[column]
      local factor = target[column] / source[column]
      for k = column, n do
        target[k] = target[k] - factor * source[k]
      end
      b[row] = b[row] - factor * b[column]
    end
  end
  local x = {}
  for row = n, 1, -1 do
    local rest = b[row]
    for k = row + 1, n do rest = rest - a[row][k] * x[k] end
    x[row] = rest / a[row][row]
  end
  return x
end

function diffuse(size, steps)
  local function hot_edge(i) return i == 1 and 100 or 0 end
  local plate, scratch = matrix(size, size, hot_edge), matrix(size, size, hot_edge)
  for _ = 1, steps do
    for i = 2, size - 1 do
      local above, here, below, out = plate[i - 1], plate[i], plate[i + 1], scratch[i]
      for j = 2, size - 1 do
        out[j] = 0.25 * (above[j] + below[j] + here[j - 1] + here[j + 1])
      end
    end
    plate, scratch = scratch, plate
  end
  return plate
end

local N = 230
local a = matrix(N, N, function(i, j) return 1 / (1 + math.abs(i - j)) end)
local b = matrix(N, N, function(i, j) return (i == j and 10 or 0) + (i * j % 7) / 7 end)
local product = multiply(a, b)
print(string.format("product %.6f", product[N][N - 1]))

local ones = {}
for i = 1, N do ones[i] = 1 end
print(string.format("solution %.6f", solve(product, ones)[1] * 1000))
print(string.format("temperature %.6f", diffuse(120, 700)[20][60]))
