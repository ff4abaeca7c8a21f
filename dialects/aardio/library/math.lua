-- `math`. The front end calls `quick_NAME` for the commonest functions, and it works inline as long
-- as the script has not replaced them.

Math = {
  pi = math.pi, e = math.exp(1), abs = math_abs, floor = math_floor, ceil = math_ceil, sqrt = math_sqrt,
  max = math_max, min = math_min,
}

Math_library = Math

function call_for_one(callee, ...)
  return (callee(...))
end

function math_abs(_, x)
  x = number_argument(x, 1)
  return math.abs(x)
end

---@inline
function quick_abs(callee, owner, x)
  if callee == math_abs and is_float(x) then return math.abs(x) end
  return call_for_one(callee, owner, x)
end

function math_floor(_, x)
  x = number_argument(x, 1)
  return x // 1
end

---@inline
function quick_floor(callee, owner, x)
  if callee == math_floor and is_float(x) then return x // 1 end
  return call_for_one(callee, owner, x)
end

function math_ceil(_, x)
  x = number_argument(x, 1)
  return 0.0 - (-x // 1)
end

---@inline
function quick_ceil(callee, owner, x)
  if callee == math_ceil and is_float(x) then return 0.0 - (-x // 1) end
  return call_for_one(callee, owner, x)
end

function math_sqrt(_, x)
  x = number_argument(x, 1)
  return math.sqrt(x)
end

---@inline
function quick_sqrt(callee, owner, x)
  if callee == math_sqrt and is_float(x) then return math.sqrt(x) end
  return call_for_one(callee, owner, x)
end

---@param sign integer 1 for the greatest, -1 for the least
function extreme(sign, ...)
  local values = table.pack(without_trailing_nulls(...))
  local best = number_argument(values[1], 1)
  for i = 2, values.n do
    local other = number_argument(values[i], i)
    if other * sign > best * sign then best = other end
  end
  return best
end

function math_max(_, a, b, ...)
  if is_float(a) and is_float(b) and (...) == nil then return b > a and b or a end
  return extreme(1, a, b, ...)
end

---@inline
function quick_max(callee, owner, a, b)
  if callee == math_max and is_float(a) and is_float(b) then
    if b > a then return b end
    return a
  end
  return call_for_one(callee, owner, a, b)
end

function math_min(_, a, b, ...)
  if is_float(a) and is_float(b) and (...) == nil then return b < a and b or a end
  return extreme(-1, a, b, ...)
end

---@inline
function quick_min(callee, owner, a, b)
  if callee == math_min and is_float(a) and is_float(b) then
    if b < a then return b end
    return a
  end
  return call_for_one(callee, owner, a, b)
end

function Math.sin(_, x) return math.sin(number_argument(x, 1)) end
function Math.cos(_, x) return math.cos(number_argument(x, 1)) end
function Math.tan(_, x) return math.tan(number_argument(x, 1)) end
function Math.asin(_, x) return math.asin(number_argument(x, 1)) end
function Math.acos(_, x) return math.acos(number_argument(x, 1)) end
function Math.atan(_, x) return math.atan(number_argument(x, 1)) end
function Math.exp(_, x) return math.exp(number_argument(x, 1)) end
function Math.log(_, x) return math.log(number_argument(x, 1)) end
function Math.rad(_, x) return math.rad(number_argument(x, 1)) end
function Math.deg(_, x) return math.deg(number_argument(x, 1)) end
function Math.log10(_, x) return math.log(number_argument(x, 1), 10) end
function Math.sinh(_, x) return host.math("sinh", number_argument(x, 1)) end
function Math.cosh(_, x) return host.math("cosh", number_argument(x, 1)) end
function Math.tanh(_, x) return host.math("tanh", number_argument(x, 1)) end
function Math.atan2(_, y, x) return math.atan(number_argument(y, 1), number_argument(x, 2)) end

function is_finite(value)
  return is_number(value) and value - value == 0
end

function Math.modf(_, x)
  x = number_argument(x, 1)
  local whole = x < 0 and 0.0 - (-x // 1) or x // 1
  return whole, whole == x and 0.0 or x - whole
end

---In two steps, as the power alone may be out of range.
function scaled_by_two(x, exponent)
  local half = exponent // 2
  return x * 2 ^ half * 2 ^ (exponent - half)
end

function Math.ldexp(_, x, exponent)
  return scaled_by_two(number_argument(x, 1), whole_argument(exponent, 2))
end

function Math.frexp(_, x)
  x = number_argument(x, 1)
  if x == 0 or not is_finite(x) then return x, 0.0 end
  local exponent = math.log(math.abs(x), 2) // 1
  while math.abs(scaled_by_two(x, -exponent)) >= 1 do exponent = exponent + 1 end
  return scaled_by_two(x, -exponent), exponent
end

---@param is_to_even boolean whether a half goes to the even neighbour, and not up
function rounded(x, places, is_to_even)
  local scale = 10 ^ whole_argument(places, 2, 0)
  local scaled = number_argument(x, 1) * scale
  local whole = scaled // 1
  local rest = scaled - whole
  if rest > 0.5 or rest == 0.5 and not (is_to_even and whole % 2 == 0) then whole = whole + 1 end
  return whole / scale
end

function Math.round(_, x, places) return rounded(x, places, false) end
function Math.roundToEven(_, x, places) return rounded(x, places, true) end
function Math.isFinite(_, x) return is_finite(x) end

function Math.isInteger(_, x)
  if is_finite(x) then return x % 1 == 0 end
end

function Math.random(_, low, high)
  if low == nil then return math.random() end
  if high == nil then low, high = 1.0, low end
  low, high = whole_argument(low, 1), whole_argument(high, 2)
  if low > high then fail("the range of random numbers is empty") end
  return low + math.random() * (high - low + 1) // 1
end

function Math.randomize(_, seed)
  math.randomseed(whole_argument(seed, 1, math.random(1, 2147483647)))
end

---A number's text without an exponent.
function positional_text(x, places)
  if not is_finite(x) then return number_text(x) end
  if x % 1 == 0 then return string.format("%.0f", x) end
  local text = number_text(x)
  if not places and not string.find(text, "e", 1, true) then return text end
  text = string.format("%." .. math.max(math.min(places or 15, 99), 1) .. "f", x)
  return (string.gsub(text, "%.?0*$", ""))
end

function Math.stringify(_, x, places)
  if is_table(x) and meta_field(x, "_type") == "math.size64" then return value_text(x) end
  return positional_text(number_argument(x, 1), is_true(places) and whole_argument(places, 2) or nil)
end
