-- Numbers to text and back.

---The same number as an integer, if Lua then writes it as aardio does.
---@inline
function short_integer(number)
  if number < 1e14 and number > -1e14 and (number ~= 0 or 1 / number > 0) then return math.tointeger(number) end
  return nil
end

function number_text(number)
  local whole = short_integer(number)
  if whole then return whole .. "" end
  if number ~= number then return "nan" end
  if number == math.huge then return "inf" end
  if number == -math.huge then return "-inf" end
  return string.format("%.14g", number)
end

---The digits of a whole number that is not negative.
function digits_in_radix(number, radix)
  local digits = ""
  repeat
    local digit = math.floor(number % radix)
    digits = string.char(digit + (digit < 10 and 48 or 55)) .. digits
    number = (number - digit) / radix
  until number < 1
  return digits
end

---A negative number stands for its low 32 bits.
function as_unsigned(number)
  local whole = truncated(number) + 0.0
  return whole < 0 and whole % 2 ^ 32 or whole
end

---@inline
function digit_value(byte)
  if not byte then return 36 end
  if byte >= 48 and byte <= 57 then return byte - 48 end
  if byte >= 65 and byte <= 90 then return byte - 55 end
  if byte >= 97 and byte <= 122 then return byte - 87 end
  return 36
end

function is_space(byte)
  return byte == 32 or byte ~= nil and byte >= 9 and byte <= 13
end

function skip_spaces(text, at)
  while is_space(string.byte(text, at)) do at = at + 1 end
  return at
end

---@return number value
---@return integer after
function scan_digits(text, at, radix)
  local value = 0.0
  while digit_value(string.byte(text, at)) < radix do
    value = value * radix + digit_value(string.byte(text, at))
    at = at + 1
  end
  return value, at
end

function scan_decimal(text, first)
  local _, at = scan_digits(text, first, 10)
  local has_digits = at > first
  if string.byte(text, at) == 46 then
    local _, after = scan_digits(text, at + 1, 10)
    has_digits = has_digits or after > at + 1
    at = after
  end
  if not has_digits then return nil end
  if digit_value(string.byte(text, at)) == 14 then
    local sign = string.byte(text, at + 1)
    local exponent = at + ((sign == 43 or sign == 45) and 2 or 1)
    local _, after = scan_digits(text, exponent, 10)
    if after > exponent then at = after end
  end
  return tonumber(string.sub(text, first, at - 1)) + 0.0, at
end

---Reads a number that starts at `at`, with an optional sign and `0x` or `radix#`.
---@return number? value
---@return integer? after
function scan_number(text, at, radix)
  local whole, stop = scan_digits(text, at, 10)
  -- Up to fifteen digits are exact, and most numbers are nothing else.
  if stop > #text and stop > at and stop - at <= 15 and (radix or 10) == 10 then return whole, stop end
  return scan_other_number(text, at, radix)
end

function scan_other_number(text, at, radix)
  local sign = string.byte(text, at)
  if sign == 43 or sign == 45 then at = at + 1 end
  local named, after = scan_digits(text, at, 10)
  local mark = string.byte(text, after)
  if after == at + 1 and named == 0 and digit_value(mark) == 33 then
    named = 16
  elseif mark ~= 35 or named < 2 or named > 36 then
    named = nil
  end
  if named and (radix or named) == named and digit_value(string.byte(text, after + 1)) < named then
    radix, at = named, after + 1
  end
  local value
  if radix and radix ~= 10 then
    value, after = scan_digits(text, at, radix)
    if after == at then return nil end
  else
    value, after = scan_decimal(text, at)
    if not value then return nil end
  end
  return sign == 45 and -value or value, after
end

---The number that a value turns into by itself. A blank string is 0.
---@return number?
function coerced_number(value)
  if is_number(value) then return value end
  if not is_string(value) then return nil end
  local at = skip_spaces(value, 1)
  if at > #value then return 0.0 end
  local number, after = scan_number(value, at)
  if number and skip_spaces(value, after) > #value then return number end
  return nil
end
