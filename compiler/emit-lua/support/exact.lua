-- Integers and floats on a host that has one type of number. A whole number is an integer, and any
-- other number a float. A float that is whole is boxed, as the only item of a table.

Float = {}

-- The float that has the value of a number.
---@param number number
function float(number)
  if number % 1 == 0 then return setmetatable({ number }, Float) end
  return number
end

-- The host's number for a number, and any other value as it is.
function plain(value)
  if getmetatable(value) == Float then return value[1] end
  return value
end

-- Checks the result of an operation on integers. Adding zero drops the sign of a zero.
---@param number number
function integer(number)
  if number >= 2 ^ 53 or number <= -2 ^ 53 then beyond_limit(number) end
  return number + 0
end

-- The result of an operation on two values that are not boxed.
function of_their_type(result, a, b)
  if type(result) ~= "number" or result % 1 ~= 0 then return result end
  if a % 1 ~= 0 or b % 1 ~= 0 then return float(result) end
  integer(a)
  return integer(result)
end

function sum(a, b)
  if getmetatable(a) == Float or getmetatable(b) == Float then return float(plain(a) + plain(b)) end
  return of_their_type(a + b, a, b)
end

function difference(a, b)
  if getmetatable(a) == Float or getmetatable(b) == Float then return float(plain(a) - plain(b)) end
  return of_their_type(a - b, a, b)
end

function product(a, b)
  if getmetatable(a) == Float or getmetatable(b) == Float then return float(plain(a) * plain(b)) end
  return of_their_type(a * b, a, b)
end

function ratio(a, b)
  local result = plain(a) / plain(b)
  return type(result) == "number" and float(result) or result
end

function raised(a, b)
  local result = plain(a) ^ plain(b)
  return type(result) == "number" and float(result) or result
end

function negate(value)
  if getmetatable(value) == Float then return float(-value[1]) end
  if value == 0 then return 0 end
  return -value
end

function are_integers(a, b)
  return type(a) == "number" and type(b) == "number" and a % 1 == 0 and b % 1 == 0
end

function floor_remainder(a, b)
  if are_integers(a, b) then
    if b == 0 then fail("attempt to perform 'n%%0'") end
    return integer(modulo(integer(a), b))
  end
  a, b = plain(a), plain(b)
  if type(a) ~= "number" or type(b) ~= "number" then return a % b end
  return float(modulo(a, b))
end

function floor_ratio(a, b)
  if not are_integers(a, b) then return float(math.floor(plain(a) / plain(b))) end
  if b == 0 then fail("attempt to perform 'n//0'") end
  local rest = math.fmod(integer(a), b)
  return (a - rest) / b - (rest ~= 0 and (rest < 0) ~= (b < 0) and 1 or 0) + 0
end

-- The text of a number, and any other value as it is.
function spelled(value)
  if getmetatable(value) == Float then
    local text = string.format("%.14g", value[1])
    return string.find(text, "e") and text or text .. ".0"
  end
  if type(value) ~= "number" then return value end
  return value % 1 == 0 and string.format("%.0f", integer(value)) or tostring(value)
end

-- No box reaches the host.
---@param to_host function
function unboxing(to_host)
  return function(...) return plain((to_host(...))) end
end

-- A number of the host that is too large for an integer is a float.
---@param from_host function
function boxing(from_host)
  return function(value, ...)
    if type(value) == "number" and (value >= 2 ^ 53 or value <= -2 ^ 53) then value = float(value) end
    return (from_host(value, ...))
  end
end
