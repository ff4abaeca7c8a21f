-- Whole numbers from zero up, of any size, for decimals. One below 10^14 is an integer. A larger
-- one is a list of limbs below 10^7, lowest first, and is never changed. So every step stays
-- below 2^53, which is all that some Lua hosts have.

LIMB = 10000000
TWO_LIMBS = 100000000000000

function limbs_of(n)
  if is_table(n) then return n end
  return { n % LIMB, n // LIMB }
end

-- Takes limbs of any size and sign, and carries between them.
function natural_from(limbs)
  local carry, count = 0, 0
  while count < #limbs or carry > 0 do
    count = count + 1
    local sum = (limbs[count] or 0) + carry
    limbs[count], carry = sum % LIMB, sum // LIMB
  end
  while count > 2 and limbs[count] == 0 do limbs[count], count = nil, count - 1 end
  return count > 2 and limbs or limbs[1] + (limbs[2] or 0) * LIMB
end

function natural_parse(digits)
  if #digits <= 14 then return tonumber(digits) end
  local limbs = {}
  for last = #digits, 1, -7 do limbs[#limbs + 1] = tonumber(string.sub(digits, math.max(last - 6, 1), last)) end
  return natural_from(limbs)
end

function natural_text(n)
  if not is_table(n) then return n .. "" end
  local text = n[#n] .. ""
  for index = #n - 1, 1, -1 do text = text .. string.format("%07d", n[index]) end
  return text
end

function natural_float(n)
  if not is_table(n) then return n + 0.0 end
  local sum = 0.0
  for index = #n, 1, -1 do sum = sum * LIMB + n[index] end
  return sum
end

function natural_is_odd(n)
  return (is_table(n) and n[1] or n) & 1 == 1
end

-- Negative, zero or positive.
function natural_compare(a, b)
  if not is_table(a) then return is_table(b) and -1 or a - b end
  if not is_table(b) then return 1 end
  if #a ~= #b then return #a - #b end
  local index = #a
  while index > 1 and a[index] == b[index] do index = index - 1 end
  return a[index] - b[index]
end

-- `sign` is 1, or -1 to subtract a number that is no larger.
function natural_add(a, b, sign)
  if not is_table(a) and not is_table(b) and a + sign * b < TWO_LIMBS then return a + sign * b end
  a, b = limbs_of(a), limbs_of(b)
  local limbs = {}
  for index = 1, math.max(#a, #b) do limbs[index] = (a[index] or 0) + sign * (b[index] or 0) end
  return natural_from(limbs)
end

-- A column holds 90 products, which is enough for 630 digits in the shorter factor.
function natural_multiply(a, b)
  if not is_table(a) and not is_table(b) and (a + 0.0) * b < 9e13 then return a * b end
  a, b = limbs_of(a), limbs_of(b)
  local limbs = {}
  for i = 1, #a do
    for j = 1, #b do limbs[i + j - 1] = (limbs[i + j - 1] or 0) + a[i] * b[j] end
  end
  return natural_from(limbs)
end

-- The quotient and the remainder.
function natural_divide(a, b)
  if not is_table(a) then
    if is_table(b) then return 0, a end
    return a // b, a % b
  end
  local limbs, rest = table.move(a, 1, #a, 1, {}), 0
  for index = #a, 1, -1 do
    if not is_table(b) and b <= LIMB then
      rest = rest * LIMB + a[index]
      limbs[index], rest = rest // b, rest % b
    else
      rest = natural_add(natural_multiply(rest, LIMB), a[index], 1)
      -- The estimate is right, or one too small.
      local limb = math.floor(natural_float(rest) / natural_float(b) * (1 - 1e-12))
      rest = natural_add(rest, natural_multiply(b, limb), -1)
      if natural_compare(rest, b) >= 0 then limb, rest = limb + 1, natural_add(rest, b, -1) end
      limbs[index] = limb
    end
  end
  return natural_from(limbs), rest
end

POWERS_OF_TEN = {}

function power_of_ten(exponent)
  local known = POWERS_OF_TEN[exponent] or natural_parse("1" .. string.rep("0", exponent))
  POWERS_OF_TEN[exponent] = known
  return known
end

function times_ten_to(n, exponent)
  return exponent == 0 and n or natural_multiply(n, power_of_ten(exponent))
end

-- `rule` is "up", "down", "half up", "half down" or "half even".
function natural_divide_rounding(a, b, rule)
  local quotient, rest = natural_divide(a, b)
  if rest == 0 or rule == "down" then return quotient end
  local excess = rule == "up" and 1 or natural_compare(natural_add(rest, rest, 1), b)
  local breaks_upward = rule == "half up" or (rule == "half even" and natural_is_odd(quotient))
  return (excess > 0 or (excess == 0 and breaks_upward)) and natural_add(quotient, 1, 1) or quotient
end
