-- The operators that a host with one type of number lacks. A bit operation works on 64 bits, as two
-- halves, and fails rather than round.

---@param number number
function beyond_limit(number)
  local text = string.format("%.0f", number)
  fail("an integer near " .. text .. " is beyond this host's limit of 2^53")
end

-- What an operator gives by a metamethod, or else by converting strings to numbers.
---@param event string
---@param operation function
function coerced(event, operation, a, b)
  local handler = metamethod(a, event) or metamethod(b, event)
  if handler then return (handler(a, b)) end
  if event == "__idiv" and tonumber(a) and tonumber(b) then return operation(tonumber(a), tonumber(b)) end
  local action = event == "__idiv" and "arithmetic" or "bitwise operation"
  fail("attempt to perform " .. action .. " on a " .. type(type(a) == "number" and b or a) .. " value")
end

---@param a number
---@param b number
function modulo(a, b)
  local rest = math.fmod(a, b)
  if rest ~= 0 and (rest < 0) ~= (b < 0) then return rest + b end
  return rest
end

function floor_divide(a, b)
  if type(a) ~= "number" or type(b) ~= "number" then return coerced("__idiv", floor_divide, a, b) end
  return math.floor(a / b) + 0
end

-- The last few large results of bit operations. Any other large operand may have been rounded.
EXACT_RESULTS = { count = 0 }

---@param number number
---@return number high, number low
function halves(number)
  if number % 1 ~= 0 then fail("number has no integer representation") end
  if number > 2 ^ 53 or number < -2 ^ 53 then
    local is_exact = number == -2 ^ 63
    for _, known in ipairs(EXACT_RESULTS) do is_exact = is_exact or known == number end
    if not is_exact then beyond_limit(number) end
  end
  local low = number % 2 ^ 32
  return (number - low) / 2 ^ 32 % 2 ^ 32, low
end

---@param high number
---@param low number
function joined(high, low)
  local upper = (high < 2 ^ 31 and high or high - 2 ^ 32) * 2 ^ 32
  local number = upper + low
  if number >= 2 ^ 53 or number <= -2 ^ 53 then
    if number - upper ~= low then beyond_limit(number) end
    EXACT_RESULTS.count = EXACT_RESULTS.count % 8 + 1
    EXACT_RESULTS[EXACT_RESULTS.count] = number
  end
  return number
end

host_and = (host_global("bit32") or host_global("bit") or {}).band

-- The bits that two numbers from 0 to 2^32 - 1 share.
---@param a number
---@param b number
function shared_bits(a, b)
  if host_and then return host_and(a, b) % 2 ^ 32 end
  local shared, bit = 0, 1
  while a > 0 and b > 0 do
    -- The rest of a mask such as 0xFF.
    if b > 3 and math.frexp(b + 1) == 0.5 then return shared + a % (b + 1) * bit end
    local last_a, last_b = a % 2, b % 2
    shared = shared + last_a * last_b * bit
    a, b, bit = (a - last_a) / 2, (b - last_b) / 2, bit * 2
  end
  return shared
end

-- Makes the operation that gives `weight * (a + b) + sharing * (a & b)`.
---@param event string
function bit_operation(event, weight, sharing)
  return function(a, b)
    if type(a) ~= "number" or type(b) ~= "number" then return coerced(event, nil, a, b) end
    if a % 2 ^ 32 == a and b % 2 ^ 32 == b and a % 1 + b % 1 == 0 then
      return weight * (a + b) + sharing * shared_bits(a, b)
    end
    local high_a, low_a = halves(a)
    local high_b, low_b = halves(b)
    local high = weight * (high_a + high_b) + sharing * shared_bits(high_a, high_b)
    return joined(high, weight * (low_a + low_b) + sharing * shared_bits(low_a, low_b))
  end
end

bit_and = bit_operation("__band", 0, 1)

bit_or = bit_operation("__bor", 1, -1)

bit_xor = bit_operation("__bxor", 1, -2)

function bit_not(a)
  if type(a) ~= "number" then return coerced("__bnot", nil, a, a) end
  local high, low = halves(a)
  return joined(2 ^ 32 - 1 - high, 2 ^ 32 - 1 - low)
end

---@param number number
---@param count number to the left, or to the right if negative
function shifted(number, count)
  local high, low = halves(number)
  if count % 1 ~= 0 then fail("number has no integer representation") end
  if count <= -64 or count >= 64 then return 0 end
  if count >= 32 then return joined(low * 2 ^ (count - 32) % 2 ^ 32, 0) end
  if count <= -32 then return math.floor(high * 2 ^ (count + 32)) end
  local factor = 2 ^ count
  if count >= 0 then
    return joined(high * factor % 2 ^ 32 + math.floor(low * factor / 2 ^ 32), low * factor % 2 ^ 32)
  end
  return joined(math.floor(high * factor), high * factor % 1 * 2 ^ 32 + math.floor(low * factor))
end

function shift_left(a, b)
  if type(a) ~= "number" or type(b) ~= "number" then return coerced("__shl", nil, a, b) end
  return shifted(a, b)
end

function shift_right(a, b)
  if type(a) ~= "number" or type(b) ~= "number" then return coerced("__shr", nil, a, b) end
  return shifted(a, -b)
end

-- These hosts ask no table for its length.
---@hosts 5.1 jit
---@mentions __len
function length_of(value)
  local handler = type(value) == "table" and metamethod(value, "__len")
  if handler then return (handler(value, value)) end
  return #value
end

---@hosts 5.1 5.2 5.3 jit
function for_step(step)
  if step == 0 then fail("'for' step is zero") end
  return step
end
