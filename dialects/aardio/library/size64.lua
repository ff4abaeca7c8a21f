-- `math.size64`: unsigned 64-bit integers. Each is four digits in base 65536, lowest first, so that
-- no host needs more than 53 bits.

function Math.size64(_, value, high)
  local digits = long_of(value)
  if high ~= nil then
    local upper = long_of(high)
    digits[3], digits[4] = upper[1], upper[2]
  end
  return new_size64(digits)
end

function Math.isSize64(_, value)
  return type_name(value) == "cdata" and meta_field(value, "_type") == "math.size64"
end

function new_size64(digits)
  return new_opaque({ kind = "cdata", script = SIZE64, digits = digits })
end

---Brings every digit into range, and drops what is carried out of the last.
function carried(digits)
  local carry = 0.0
  for i = 1, 4 do
    local sum = digits[i] + carry
    carry = sum // 65536
    digits[i] = sum - carry * 65536
  end
  return digits
end

function long_of(value)
  local digits = is_table(value) and getmetatable(value) and getmetatable(value).digits
  if digits then return { table.unpack(digits) } end
  if not is_string(value) then
    local number = value == nil and 0.0 or number_argument(value, 1)
    if not is_finite(number) then fail("a size64 must be finite") end
    return carried({ number - math.fmod(number, 1), 0, 0, 0 })
  end
  local at, radix = skip_spaces(value, 1), 10
  if string.lower(string.sub(value, at, at + 1)) == "0x" then at, radix = at + 2, 16 end
  digits = { 0, 0, 0, 0 }
  while digit_value(string.byte(value, at)) < radix do
    digits = long_sum(long_product(digits, { radix, 0, 0, 0 }), { digit_value(string.byte(value, at)), 0, 0, 0 })
    at = at + 1
  end
  return digits
end

function long_sum(a, b) return carried({ a[1] + b[1], a[2] + b[2], a[3] + b[3], a[4] + b[4] }) end
function long_difference(a, b) return carried({ a[1] - b[1], a[2] - b[2], a[3] - b[3], a[4] - b[4] }) end
function long_number(a) return (a[4] * 65536.0 + a[3]) * 2 ^ 32 + (a[2] * 65536.0 + a[1]) end

function long_product(a, b)
  local product = { 0, 0, 0, 0 }
  for i = 1, 4 do
    for j = 1, 5 - i do product[i + j - 1] = product[i + j - 1] + a[i] * b[j] end
  end
  return carried(product)
end

---Negative, zero or positive.
function long_order(a, b)
  for i = 4, 2, -1 do
    if a[i] ~= b[i] then return a[i] - b[i] end
  end
  return a[1] - b[1]
end

---@return table quotient, table remainder
function long_division(a, b)
  if long_number(b) == 0 then fail("cannot divide a size64 by zero") end
  local quotient, rest = { 0, 0, 0, 0 }, { 0, 0, 0, 0 }
  for bit = 63, 0, -1 do
    local place, weight, overflows = bit // 16 + 1, 2 ^ (bit % 16), rest[4] >= 32768
    rest = long_sum(rest, rest)
    rest[1] = rest[1] + a[place] // weight % 2
    if overflows or long_order(rest, b) >= 0 then
      rest, quotient[place] = long_difference(rest, b), quotient[place] + weight
    end
  end
  return quotient, rest
end

function long_quotient(a, b) return (long_division(a, b)) end
function long_remainder(a, b) return select(2, long_division(a, b)) end
function long_shifted_left(a, b) return long_product(a, long_of(2 ^ (b[1] % 64))) end
function long_shifted_right(a, b) return long_quotient(a, long_of(2 ^ (b[1] % 64))) end

function long_digits(a, radix)
  local text, base = "", long_of(radix + 0.0)
  repeat
    local digit
    a, digit = long_division(a, base)
    text = digits_in_radix(digit[1], radix) .. text
  until long_number(a) == 0
  return text
end

function size64_operator(operation)
  return function(a, b) return new_size64(operation(long_of(a), long_of(b))) end
end

---A method changes its owner.
function size64_method(operation)
  return function(owner, b)
    getmetatable(owner).digits = operation(long_of(owner), long_of(b))
    return owner
  end
end

function size64_ratio(a, b)
  local divisor = long_of(b)
  if long_number(divisor) == 0 then return long_number(long_of(a)) / 0.0 end
  local quotient, rest = long_division(long_of(a), divisor)
  return long_number(quotient) + long_number(rest) / long_number(divisor)
end

function size64_text(owner, radix)
  radix = radix == nil and 10 or radix_argument(radix)
  return (radix == 16 and "0x" or "") .. long_digits(long_of(owner), radix)
end

function size64_halves(owner)
  local digits = long_of(owner)
  return digits[2] * 65536.0 + digits[1], digits[4] * 65536.0 + digits[3]
end

SIZE64 = {
  _type = "math.size64",
  _add = size64_operator(long_sum), _sub = size64_operator(long_difference),
  _mul = size64_operator(long_product), _mod = size64_operator(long_remainder), _div = size64_ratio,
  _lshift = size64_operator(long_shifted_left), _rshift = size64_operator(long_shifted_right),
  _eq = function(a, b) return long_order(long_of(a), long_of(b)) == 0 end,
  _lt = function(a, b) return long_order(long_of(a), long_of(b)) < 0 end,
  _concat = function(a, b) return shown(a) .. shown(b) end,
  _tonumber = function(owner) return long_number(long_of(owner)) end,
  _tostring = size64_text,
  _get = {
    add = size64_method(long_sum), sub = size64_method(long_difference), mul = size64_method(long_product),
    div = size64_method(long_quotient), mod = size64_method(long_remainder), divf = size64_ratio,
    lshift = size64_method(long_shifted_left), rshift = size64_method(long_shifted_right), split32 = size64_halves,
  },
}
