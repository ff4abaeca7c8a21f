-- The part of `math` that hosts with one type of number lack. A whole number counts as an integer.

---@hosts 5.1 5.2 jit
math_maxinteger = 2 ^ 53 - 1

---@hosts 5.1 5.2 jit
math_mininteger = -2 ^ 53

---@hosts 5.1 5.2 jit
function math_tointeger(value)
  local number = tonumber(value or false)
  if number and number % 1 == 0 and number >= -2 ^ 63 and number < 2 ^ 63 then return number + 0 end
  return nil
end

---@hosts 5.1 5.2 jit
function math_type(value)
  if type(value) ~= "number" then return nil end
  return math_tointeger(value) and "integer" or "float"
end

---@hosts 5.1 5.2 jit
function math_ult(a, b)
  if (a < 0) == (b < 0) then return a < b end
  return b < 0
end

---@hosts 5.1
---@arguments 2
function math_log(number, base)
  if base == 10 then return math.log10(number) end
  if base == 2 and math.frexp(number) == 0.5 then return select(2, math.frexp(number)) - 1 end
  return base and math.log(number) / math.log(base) or math.log(number)
end

---@hosts 5.1 5.2 jit
---@arguments 2
function math_atan(y, x)
  return math.atan2(y, x or 1)
end
