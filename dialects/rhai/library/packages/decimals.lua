-- Decimals with the results of `rust_decimal`: `digits` (a natural below 2^96) over ten to the
-- power of `scale` (at most 28), and `is_negative`. An operation that overflows gives nil.

Decimal = { name = "decimal", is_number = true, operate = Decimal_operate, describe = Decimal_text }

MAX_SCALE = 28
TWO_TO_THE_96TH = { 3950336, 3759354, 5142643, 9228162, 7 }
TWO_TO_THE_52ND = natural_from({ 1 << 52 })
-- The least number that 5^8 and 2^32 both divide.
EIGHT_ZEROS = natural_from({ 390625 << 32 })

function new_decimal(digits, scale, is_negative)
  return setmetatable({ digits = digits, scale = scale, is_negative = is_negative and digits ~= 0 }, Decimal)
end

function fits_decimal(digits)
  return not is_table(digits) or natural_compare(digits, TWO_TO_THE_96TH) < 0
end

-- Rounds away as few places as possible.
function fit_decimal(digits, scale, is_negative)
  if scale <= MAX_SCALE and fits_decimal(digits) then return new_decimal(digits, scale, is_negative) end
  for dropped = math.max(scale - MAX_SCALE, #natural_text(digits) - 29, 1), scale do
    local rounded = natural_divide_rounding(digits, power_of_ten(dropped), "half even")
    if fits_decimal(rounded) then return new_decimal(rounded, scale - dropped, is_negative) end
  end
end

-- Unlike other results, this one may be a negative zero.
function Decimal_with_sign(x, is_negative)
  return setmetatable({ digits = x.digits, scale = x.scale, is_negative = is_negative }, Decimal)
end

function Decimal_negated(x)
  return Decimal_with_sign(x, not x.is_negative)
end

function Decimal_from_integer(integer)
  local sign = integer < 0 and -1 or 1
  if integer > -TWO_LIMBS and integer < TWO_LIMBS then return new_decimal(sign * integer, 0, integer < 0) end
  return new_decimal(natural_from({ sign * (integer % LIMB), sign * (integer // LIMB) }), 0, integer < 0)
end

function Decimal_text(x)
  local digits, scale = natural_text(x.digits), x.scale
  digits = string.rep("0", scale + 1 - #digits) .. digits
  if scale > 0 then digits = string.sub(digits, 1, -scale - 1) .. "." .. string.sub(digits, -scale) end
  return x.is_negative and "-" .. digits or digits
end

-- The digits of both at their common scale, and that scale.
function align_decimals(a, b)
  local scale = math.max(a.scale, b.scale)
  return times_ten_to(a.digits, scale - a.scale), times_ten_to(b.digits, scale - b.scale), scale
end

function Decimal_compare(a, b)
  if a.is_negative ~= b.is_negative and (a.digits ~= 0 or b.digits ~= 0) then return a.is_negative and -1 or 1 end
  local x, y = align_decimals(a, b)
  return a.is_negative and natural_compare(y, x) or natural_compare(x, y)
end

-- The digits, scale and sign of a sum, before any rounding.
function exact_sum(a, b, subtracts)
  local x, y, scale = align_decimals(a, b)
  if (a.is_negative == b.is_negative) ~= (subtracts == true) then return natural_add(x, y, 1), scale, a.is_negative end
  if natural_compare(x, y) >= 0 then return natural_add(x, y, -1), scale, a.is_negative end
  return natural_add(y, x, -1), scale, not a.is_negative
end

function Decimal_sum(a, b, subtracts)
  if a.digits == 0 then return subtracts and b.digits ~= 0 and Decimal_negated(b) or b end
  if b.digits == 0 then return a end
  return fit_decimal(exact_sum(a, b, subtracts))
end

function decimal_product(a, b)
  if a.digits == 0 or b.digits == 0 then return new_decimal(0, 0, false) end
  return fit_decimal(natural_multiply(a.digits, b.digits), a.scale + b.scale, a.is_negative ~= b.is_negative)
end

-- Drops up to `most` zeros from the end of the fraction.
function trim_decimal(x, most)
  local digits, scale = x.digits, x.scale
  for _ = 1, math.min(most, scale) do
    local tenth, rest = natural_divide(digits, 10)
    if rest ~= 0 then break end
    digits, scale = tenth, scale - 1
  end
  return new_decimal(digits, scale, x.is_negative)
end

-- A quotient grows by nine places at a time until it is exact or full, and then loses at most seven
-- zeros. So 1 / 2 is 0.50.
function decimal_quotient(a, b)
  if b.digits == 0 then return nil end
  if a.digits == 0 then return new_decimal(0, 0, false) end
  local is_negative, first_scale = a.is_negative ~= b.is_negative, a.scale - b.scale
  local scale = first_scale
  local digits, rest = natural_divide(a.digits, b.digits)
  if rest == 0 then return fit_decimal(times_ten_to(digits, math.max(-scale, 0)), math.max(scale, 0), is_negative) end
  while (rest ~= 0 and scale < MAX_SCALE) or scale < 0 do
    scale = math.min(scale + 9, rest == 0 and 0 or MAX_SCALE)
    digits, rest = natural_divide(times_ten_to(a.digits, scale - first_scale), b.digits)
  end
  if rest ~= 0 then
    -- One more place, and a last digit that stands for all the rest, decide the rounding.
    local place, beyond = natural_divide(times_ten_to(rest, 1), b.digits)
    digits, scale = natural_add(times_ten_to(digits, 2), place * 10 + (beyond == 0 and 0 or 1), 1), scale + 2
  end
  local quotient = fit_decimal(digits, scale, is_negative)
  -- Zeros also go in eights while the lowest 32 bits are clear.
  while quotient and quotient.scale >= 8 and select(2, natural_divide(quotient.digits, EIGHT_ZEROS)) == 0 do
    quotient = trim_decimal(quotient, 8)
  end
  return quotient and trim_decimal(quotient, 7)
end

function decimal_remainder(a, b)
  if b.digits == 0 then return nil end
  local x, y, scale = align_decimals(a, b)
  local order = natural_compare(x, y)
  if x == 0 or order == 0 then return new_decimal(0, 0, false) end
  if order < 0 then return a end
  return new_decimal(select(2, natural_divide(x, y)), scale, a.is_negative)
end

function Decimal_operate(at, operator, a, b)
  if operator == "**" then return nil end
  if is_integer(a) then a = Decimal_from_integer(a) end
  if is_integer(b) then b = Decimal_from_integer(b) end
  if getmetatable(a) ~= Decimal or getmetatable(b) ~= Decimal then return nil end
  local result
  if operator == "+" or operator == "-" then
    result = Decimal_sum(a, b, operator == "-")
  elseif operator == "*" then
    result = decimal_product(a, b)
  elseif operator == "/" then
    if b.digits == 0 then arithmetic_error(at, "Division by zero", a, operator, b) end
    result = decimal_quotient(a, b)
  elseif operator == "%" then
    result = decimal_remainder(a, b)
  else
    return order_satisfies(operator, Decimal_compare(a, b))
  end
  return result or arithmetic_error(at, OVERFLOWS[operator], a, operator, b)
end

function Decimal_round(x, places, rule)
  if x.scale <= places then return x end
  local rounded = new_decimal(natural_divide_rounding(x.digits, power_of_ten(x.scale - places), rule), places, false)
  rounded.is_negative = x.is_negative and (rounded.digits ~= 0 or x.digits == 0)
  return rounded
end

function Decimal_whole(x, is_away_from_zero)
  return Decimal_with_sign(Decimal_round(x, 0, is_away_from_zero and "up" or "down"), x.is_negative)
end

function Decimal_to_integer(x)
  return (read_integer(Decimal_text(Decimal_whole(x, false)), 10))
end

function Decimal_to_float(x)
  local whole, part = natural_divide(x.digits, power_of_ten(x.scale))
  local result = tonumber(natural_text(whole) .. ".0")
  if part ~= 0 then
    local unit = tonumber("1e" .. x.scale)
    result = round_half_away((result + tonumber(natural_text(part) .. ".0") / unit) * unit) / unit
  end
  return x.is_negative and (x.digits ~= 0 or x.scale > 0) and -result or result
end

-- A float is rounded, one place at a time, until its digits fit in 52 bits.
function decimal_from_float(x)
  if x ~= x or math.abs(x) >= 2 ^ 96 then return nil end
  local whole, part = string.match(string.format("%.32f", math.abs(x)), "(%d+)%.(%d+)")
  local digits, scale = natural_parse(whole .. part), #part
  while scale > MAX_SCALE or (scale > 0 and natural_compare(digits, TWO_TO_THE_52ND) >= 0) do
    digits, scale = natural_divide_rounding(digits, 10, "half up"), scale - 1
  end
  return Decimal_with_sign(trim_decimal(new_decimal(digits, scale, false), scale), x < 0 or 1 / x < 0)
end

function to_decimal_1(at, x)
  if type_of(x) == "decimal" then return x end
  if not is_float(x) then return Decimal_from_integer(bits_of(x) or missing(at, "to_decimal", x)) end
  return decimal_from_float(x)
    or fail(at, "ErrorArithmetic", "Cannot convert to Decimal: to_decimal(" .. format_float(x, false, "") .. ")")
end

-- The decimal, or nil and what is wrong with the text. The first place that does not fit rounds.
function read_decimal(text)
  if text == "" then return nil, "Invalid decimal: empty" end
  local sign, whole, point, part, rest = string.match(text, "^([+-]?)([%d_]*)(%.?)([%d_]*)(.?)")
  if string.find(whole .. part, "^_") then return nil, "Invalid decimal: must start lead with a number" end
  if rest == "." and point == "." then return nil, "Invalid decimal: two decimal points" end
  if rest ~= "" then return nil, "Invalid decimal: unknown character" end
  if whole .. part == "" then return nil, "Invalid decimal: no digits found" end
  whole, part = string.gsub(whole, "_", ""), string.gsub(part, "_", "")
  for scale = math.min(#part, MAX_SCALE), 0, -1 do
    local digits = natural_parse("0" .. whole .. string.sub(part, 1, scale))
    if fits_decimal(digits) then
      if string.find(part, "^[5-9]", scale + 1) then digits = natural_add(digits, 1, 1) end
      return fit_decimal(digits, scale, sign == "-"), "Invalid decimal: overflow from mantissa after rounding"
    end
  end
  return nil, "Invalid decimal: overflow from too many digits"
end

function read_scientific_decimal(text)
  local base, exponent = string.match(text, "^([^eE]*)[eE](.*)")
  if not base then return nil, "Failed to parse" end
  local x, problem = read_decimal(base)
  if not x then return nil, problem end
  exponent = read_integer(exponent, 10)
  if not exponent then return nil, "Failed to parse" end
  local scale = x.scale - exponent
  if math.abs(exponent) > MAX_SCALE or scale > MAX_SCALE then
    local excessive = math.abs(exponent) > MAX_SCALE and math.abs(exponent) or scale
    return nil, "Scale exceeds the maximum precision allowed: " .. excessive .. " > " .. MAX_SCALE
  end
  return fit_decimal(times_ten_to(x.digits, math.max(-scale, 0)), math.max(scale, 0), x.is_negative),
    "Number exceeds maximum value that can be represented."
end

function parse_decimal_1(at, text)
  if not is_string(text) then return missing(at, "parse_decimal", text) end
  local x, problem = read_decimal(text), nil
  if not x then x, problem = read_scientific_decimal(text) end
  return x or fail(at, "ErrorArithmetic", "Error parsing decimal number '" .. text .. "': " .. problem)
end
