-- Integer puzzles: Collatz chains, totients, long multiplication, edit distance and coin change.

local floor = math.floor

local function longest_collatz(limit)
  local best, best_start = 0, 1
  for start = 1, limit do
    local n, steps = start, 0
    while n ~= 1 do
      if n % 2 == 0 then n = floor(n / 2) else n = 3 * n + 1 end
      steps = steps + 1
    end
    if steps > best then best, best_start = steps, start end
  end
  return best_start, best
end

local function gcd(a, b)
  if b == 0 then return a end
  return gcd(b, a % b)
end

local function coprime_pairs(limit)
  local count = 0
  for a = 1, limit do
    for b = 1, a do
      if gcd(a, b) == 1 then count = count + 1 end
    end
  end
  return count
end

local function factorial_digit_sum(n)
  local BASE = 10000
  local limbs = { 1 }
  for factor = 2, n do
    local carry = 0
    for i = 1, #limbs do
      local value = limbs[i] * factor + carry
      limbs[i] = value % BASE
      carry = floor(value / BASE)
    end
    while carry > 0 do
      limbs[#limbs + 1] = carry % BASE
      carry = floor(carry / BASE)
    end
  end
  local sum = 0
  for digit in table.concat(limbs):gmatch("%d") do
    sum = sum + tonumber(digit)
  end
  return sum
end

local function edit_distance(a, b)
  local previous = {}
  for j = 0, #b do previous[j] = j end
  for i = 1, #a do
    local current = { [0] = i }
    local letter = a:byte(i)
    for j = 1, #b do
      local cost = letter == b:byte(j) and 0 or 1
      current[j] = math.min(previous[j] + 1, current[j - 1] + 1, previous[j - 1] + cost)
    end
    previous = current
  end
  return previous[#b]
end

local function ways_to_pay(amount, coins)
  local ways = { [0] = 1 }
  for _, coin in ipairs(coins) do
    for value = coin, amount do
      ways[value] = ((ways[value] or 0) + ways[value - coin]) % 1000000007
    end
  end
  return ways[amount]
end

print("collatz", longest_collatz(50000))
print("coprime", coprime_pairs(1200))
print("factorial", factorial_digit_sum(2500))
print("distance", edit_distance(("kitten sat "):rep(110), ("sitting cat "):rep(100)))
print("change", ways_to_pay(400000, { 1, 2, 5, 10, 20, 50, 100, 200 }))
