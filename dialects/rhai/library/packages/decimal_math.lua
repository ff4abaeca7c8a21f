-- Powers, roots, logarithms and trigonometry for decimals. Series are summed in *wide* decimals,
-- of 192 bits, and use the constants and cut-offs of `rust_decimal`, so that the digits agree.

WIDE_SCALE = 57

DECIMAL_CONSTANTS = {
  e = "2.7182818284590452353602874714",
  inverse_e = "0.3678794411714423215955237702",
  ln_ten = "2.302585092994045684017991454",
  inverse_ln_ten = "0.4342944819032518276511289189",
  turn = "6.2831853071795864769252867666",
  half_turn = "3.1415926535897932384626433833",
  quarter_turn = "1.5707963267948966192313216916",
  eighth_turn = "0.7853981633974483096156608458",
  sixteenth_turn = "0.3926990816987241548078304229",
}

-- The factors of x^3, x^5 and so on in the tangent's series.
TANGENT_FACTORS = {
  "0.3333333333333333333333333333", "0.1333333333333333333333333333", "0.053968253968253968253968254",
  "0.0218694885361552028218694885", "0.0088632355299021965688632355", "0.0035921280365724810169254614",
}

function decimal_constant(name)
  return (read_decimal(DECIMAL_CONSTANTS[name]))
end

function decimal_of(integer)
  return Decimal_from_integer(integer)
end

function bit_length(digits)
  return digits == 0 and 0 or math.floor(math.log(natural_float(digits), 2)) + 1
end

-- Rounds up to `bits` bits and `most_places` places, with a generous estimate of the places to drop.
function squeeze(digits, scale, is_negative, bits, most_places)
  local excess = bit_length(digits) - bits
  local dropped = math.max(excess > 0 and (excess * 77 >> 8) + 1 or 0, scale - most_places)
  if dropped > scale then return nil end
  return new_decimal(natural_divide_rounding(digits, power_of_ten(dropped), "up"), scale - dropped, is_negative)
end

function narrowed(wide)
  local x = wide and squeeze(wide.digits, wide.scale, wide.is_negative, 96, MAX_SCALE)
  return x and fit_decimal(x.digits, x.scale, x.is_negative)
end

function normalized(x)
  return x and trim_decimal(x, MAX_SCALE)
end

function wide_product(a, b)
  local digits = natural_multiply(a.digits, b.digits)
  return squeeze(digits, a.scale + b.scale, a.is_negative ~= b.is_negative, 192, WIDE_SCALE)
end

function wide_fraction(x, divisor)
  local digits = natural_divide_rounding(times_ten_to(x.digits, WIDE_SCALE - x.scale), math.abs(divisor), "half even")
  local quotient = new_decimal(digits, WIDE_SCALE, x.is_negative ~= (divisor < 0))
  return trim_decimal(quotient, WIDE_SCALE - x.scale)
end

-- Adds `term_at(1)`, `term_at(2)` and so on to `sum`, up to the first that is too small to matter.
function sum_series(sum, term_at)
  for index = 1, 99 do
    local term = term_at(index)
    sum = new_decimal(exact_sum(sum, term))
    if fits_decimal(times_ten_to(term.digits, WIDE_SCALE - term.scale)) then break end
  end
  return sum
end

function repeated_product(base, exponent, times)
  local product = decimal_of(1)
  while product and base do
    if exponent & 1 == 1 then product = times(product, base) end
    exponent = exponent >> 1
    if exponent == 0 then return product end
    base = times(base, base)
  end
end

function whole_power(base, exponent)
  if exponent == 2 then return decimal_product(base, base) end
  if exponent < 1024 then return normalized(repeated_product(base, exponent, decimal_product)) end
  return normalized(narrowed(repeated_product(base, exponent, wide_product)))
end

--- Apart from the other operators, so that only a script with `**` links the logarithm.
function Decimal_power(at, a, b)
  if is_integer(a) then a = Decimal_from_integer(a) end
  if is_integer(b) then b = Decimal_from_integer(b) end
  if getmetatable(a) ~= Decimal or getmetatable(b) ~= Decimal then return nil end
  return decimal_power(a, b) or arithmetic_error(at, OVERFLOWS["**"], a, "**", b)
end

function decimal_power(base, exponent)
  local one, nearest = decimal_of(1), Decimal_round(exponent, 0, "half even")
  if nearest.is_negative or natural_compare(nearest.digits, 1000000) > 0 then return nil end
  if exponent.digits == 0 or Decimal_compare(base, one) == 0 then return one end
  if base.digits == 0 then return decimal_of(0) end
  exponent = normalized(exponent)
  if exponent.scale == 0 then return exponent.digits == 1 and base or whole_power(base, exponent.digits) end
  local logarithm = decimal_product(Decimal_ln(Decimal_with_sign(base, false)), exponent)
  local result = logarithm and Decimal_exp(logarithm)
  return result and Decimal_with_sign(result, base.is_negative)
end

function Decimal_exp(x)
  local one = decimal_of(1)
  if x.is_negative then
    local inverse = Decimal_exp(Decimal_negated(x))
    return inverse and decimal_quotient(one, inverse)
  end
  local whole = Decimal_whole(x, false)
  if natural_compare(whole.digits, 100) > 0 then return nil end
  local part = Decimal_sum(x, whole, true)
  local term = part
  local sum = part.digits == 0 and one or sum_series(Decimal_sum(one, part), function(index)
    term = wide_product(part, wide_fraction(term, index + 1))
    return term
  end)
  if whole.digits == 0 then return narrowed(sum) end
  return normalized(narrowed(wide_product(repeated_product(decimal_constant("e"), whole.digits, wide_product), sum)))
end

-- Powers of ten and of e are taken out, and the rest is twice an inverse hyperbolic tangent.
function Decimal_ln(x)
  if x.is_negative or x.digits == 0 then return nil end
  local one, ten, inverse_e, tens, es = decimal_of(1), decimal_of(10), decimal_constant("inverse_e"), 0, 0
  while Decimal_compare(x, one) < 0 do x, tens = decimal_product(x, ten), tens - 1 end
  while Decimal_compare(x, ten) >= 0 do x, tens = decimal_quotient(x, ten), tens + 1 end
  local result = decimal_product(decimal_of(tens), decimal_constant("ln_ten"))
  if Decimal_compare(x, one) == 0 then return normalized(result) end
  while Decimal_compare(x, one) >= 0 do x, es = decimal_product(x, inverse_e), es + 1 end
  if Decimal_compare(x, inverse_e) <= 0 then x, es = decimal_product(x, decimal_constant("e")), es - 1 end
  local odd_power = decimal_quotient(Decimal_sum(x, one, true), Decimal_sum(x, one))
  local square = wide_product(odd_power, odd_power)
  local half = sum_series(odd_power, function(index)
    odd_power = wide_product(odd_power, square)
    return wide_fraction(odd_power, 2 * index + 1)
  end)
  return normalized(Decimal_sum(Decimal_sum(result, decimal_of(es)), narrowed(wide_product(half, decimal_of(2)))))
end

function Decimal_log(x)
  local zeros = not x.is_negative and string.match(natural_text(x.digits), "^1(0*)$")
  if zeros then return decimal_of(#zeros - x.scale) end
  local logarithm = Decimal_ln(x)
  return logarithm and decimal_product(decimal_constant("inverse_ln_ten"), logarithm)
end

-- Newton's method, until it stands still.
function Decimal_sqrt(x)
  if x.is_negative then return nil end
  if x.digits == 0 then return decimal_of(0) end
  local two = decimal_of(2)
  local root = decimal_quotient(x, two)
  if root.digits == 0 then root = x end
  for _ = 1, 1000 do
    local previous = root
    root = decimal_quotient(Decimal_sum(root, decimal_quotient(x, root)), two)
    if Decimal_compare(root, previous) == 0 then break end
  end
  return root
end

function compare_angle(x, name)
  return Decimal_compare(x, decimal_constant(name))
end

-- The sine or the cosine.
function Decimal_wave(x, is_sine)
  if x.digits == 0 then return decimal_of(is_sine and 0 or 1) end
  if x.is_negative then
    local mirrored = Decimal_wave(Decimal_negated(x), is_sine)
    return is_sine and Decimal_negated(mirrored) or mirrored
  elseif compare_angle(x, "turn") >= 0 then
    return Decimal_wave(decimal_remainder(x, decimal_constant("turn")), is_sine)
  elseif compare_angle(x, "half_turn") >= 0 then
    return Decimal_negated(Decimal_wave(Decimal_sum(x, decimal_constant("half_turn"), true), is_sine))
  elseif compare_angle(x, "eighth_turn") > 0 then
    return Decimal_wave(Decimal_sum(decimal_constant("quarter_turn"), x, true), not is_sine)
  end
  local square, term = wide_product(x, x), is_sine and x or decimal_of(1)
  return normalized(narrowed(sum_series(term, function(index)
    local degree = 2 * index + (is_sine and 1 or 0)
    term = wide_fraction(wide_product(term, square), -degree * (degree - 1))
    return term
  end)))
end

function Decimal_tan(x)
  if x.digits == 0 then return decimal_of(0) end
  local one, two, quarter_turn = decimal_of(1), decimal_of(2), decimal_constant("quarter_turn")
  local complement = Decimal_sum(quarter_turn, x, true)
  if x.is_negative then
    local mirrored = Decimal_tan(Decimal_negated(x))
    return mirrored and Decimal_negated(mirrored)
  elseif compare_angle(x, "turn") >= 0 then
    return Decimal_tan(decimal_remainder(x, decimal_constant("turn")))
  elseif compare_angle(x, "half_turn") >= 0 then
    return Decimal_tan(Decimal_sum(x, decimal_constant("half_turn"), true))
  elseif complement.is_negative then
    return Decimal_tan(Decimal_negated(Decimal_sum(complement, quarter_turn)))
  elseif compare_angle(x, "eighth_turn") > 0 then
    return decimal_quotient(one, Decimal_tan(complement))
  elseif compare_angle(x, "sixteenth_turn") > 0 then
    local of_half = Decimal_tan(decimal_quotient(x, two))
    return decimal_quotient(decimal_product(two, of_half), Decimal_sum(one, decimal_product(of_half, of_half), true))
  end
  local sum = x
  for index = 1, #TANGENT_FACTORS do
    sum = Decimal_sum(sum, decimal_product(read_decimal(TANGENT_FACTORS[index]), whole_power(x, 2 * index + 1)))
  end
  return sum
end
