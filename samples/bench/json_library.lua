-- Encodes and decodes an order book with dkjson (Debian's lua-dkjson).

local json = require("dkjson")

local CITIES = { "Oslo", "São Paulo", "Kyōto", "New York", "Zürich" }

local function make_order(id)
  local lines = {}
  for i = 1, id % 5 + 1 do
    lines[i] = { sku = ("SKU-%05d"):format(id * i % 9973), quantity = i, price = id % 400 + 0.25 }
  end
  return {
    id = id,
    paid = id % 3 ~= 0,
    customer = { name = "Customer " .. id, city = CITIES[id % #CITIES + 1], tags = { "web", "tier" .. id % 4 } },
    note = id % 4 == 0 and 'Ring twice,\nthen say "hello"\t\\o/' or json.null,
    lines = lines,
  }
end

local function value_of(orders)
  local total = 0
  for _, order in ipairs(orders) do
    for _, line in ipairs(order.lines) do
      total = total + line.quantity * line.price
    end
  end
  return total
end

local orders = {}
for id = 1, 400 do orders[id] = make_order(id) end

local bytes, value = 0, 0
for round = 1, 16 do
  local text = json.encode({ round = round, orders = orders }, { indent = round % 2 == 0 })
  local decoded = assert(json.decode(text, 1, json.null))
  assert(decoded.orders[4].note == orders[4].note)
  bytes = bytes + #text
  value = value + value_of(decoded.orders)
end
print(string.format("%d bytes, value %.2f", bytes, value))
