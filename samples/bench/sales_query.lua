-- Queries over records with chained iterators: closures, grouping and three kinds of sorting.

local function each(list)
  local i = 0
  return function()
    i = i + 1
    return list[i]
  end
end

local function filter(source, wanted)
  return function()
    for item in source do
      if wanted(item) then return item end
    end
  end
end

local function map(source, convert)
  return function()
    local item = source()
    if item ~= nil then return convert(item) end
  end
end

local function reduce(source, combine, result)
  for item in source do result = combine(result, item) end
  return result
end

local function collect(source)
  return reduce(source, function(list, item)
    list[#list + 1] = item
    return list
  end, {})
end

local function by(field, tie_break)
  return function(a, b)
    if a[field] == b[field] and tie_break then return tie_break(a, b) end
    return a[field] < b[field]
  end
end

local function merge_sort(list, less)
  if #list < 2 then return list end
  local left, right = {}, {}
  for i, item in ipairs(list) do
    table.insert(i <= #list / 2 and left or right, item)
  end
  left, right = merge_sort(left, less), merge_sort(right, less)
  local merged, i, j = {}, 1, 1
  for k = 1, #list do
    if j > #right or i <= #left and not less(right[j], left[i]) then
      merged[k], i = left[i], i + 1
    else
      merged[k], j = right[j], j + 1
    end
  end
  return merged
end

local REGIONS = { "north", "south", "east", "west", "centre" }
local sales, seed = {}, 11
for id = 1, 40000 do
  seed = seed * 48271 % 2147483647
  sales[id] = {
    id = id,
    region = REGIONS[seed % 5 + 1],
    customer = "customer" .. seed % 997,
    month = seed % 12 + 1,
    quantity = seed % 13 + 1,
    price = seed % 4001 / 4,
  }
end

local function revenue(sale) return sale.quantity * sale.price end
local function add(a, b) return a + b end

local best = 0
for _, region in ipairs(REGIONS) do
  for month = 1, 12 do
    local in_region = filter(each(sales), function(sale) return sale.region == region end)
    local so_far = filter(in_region, function(sale) return sale.month <= month end)
    best = math.max(best, reduce(map(so_far, revenue), add, 0) / month)
  end
end
print(string.format("best monthly mean %.3f", best))

local amounts = collect(map(each(sales), revenue))
table.sort(amounts)
print(string.format("median sale %.2f", amounts[20000]))

local ordered = collect(each(sales))
table.sort(ordered, by("customer", by("month", by("id"))))
print("first by customer", ordered[1].id)
print("dearest", merge_sort(sales, by("price"))[#sales].id)
