-- Signs, extremes, conversions and parsing, for every type of number.

OVERFLOWS = {
  ["+"] = "Addition overflow", ["-"] = "Subtraction overflow", ["*"] = "Multiplication overflow",
  ["/"] = "Division overflow", ["%"] = "Modulo division by zero or overflow", ["**"] = "Exponential overflow",
}

function arithmetic_error(at, problem, a, operator, b)
  fail(at, "ErrorArithmetic", problem .. ": " .. display(at, a) .. " " .. operator .. " " .. display(at, b))
end

-- The answer of a comparison operator, given the sign of the difference. Nil for other operators.
function order_satisfies(operator, order)
  if operator == "==" then return order == 0 end
  if operator == "!=" then return order ~= 0 end
  if operator == "<" then return order < 0 end
  if operator == "<=" then return order <= 0 end
  if operator == ">" then return order > 0 end
  if operator == ">=" then return order >= 0 end
end

---@inline
function abs_1(at, x)
  if is_float(x) or is_integer(x) and difference_fits(0, x) then return math.abs(x) end
  return other_magnitude(at, x)
end

function other_magnitude(at, x)
  if is_integer(x) then fail(at, "ErrorArithmetic", "Negation overflow: -" .. x) end
  if type_of(x) == "decimal" then return Decimal_with_sign(x, false) end
  return missing(at, "abs", x)
end

function sign_1(at, x)
  if type_of(x) == "decimal" then return x.digits == 0 and 0 or x.is_negative and -1 or 1 end
  if not is_number(x) then return missing(at, "sign", x) end
  if x ~= x then fail(at, "ErrorArithmetic", "Sign of NaN is undefined") end
  return x == 0 and 0 or x < 0 and -1 or 1
end

function is_zero_1(at, x)
  if type_of(x) == "decimal" then return x.digits == 0 end
  return (is_float(x) and x or bits_of(x) or missing(at, "is_zero", x)) == 0
end

function is_zero_getter(at, x)
  if bits_of(x) or is_fractional(x) then return is_zero_1(at, x) end
  return no_property(at, "is_zero", x)
end

function is_odd_1(at, x)
  return (bits_of(x) or missing(at, "is_odd", x)) & 1 == 1
end

function is_odd_getter(at, x)
  if bits_of(x) then return is_odd_1(at, x) end
  return no_property(at, "is_odd", x)
end

function is_even_1(at, x)
  return (bits_of(x) or missing(at, "is_even", x)) & 1 == 0
end

function is_even_getter(at, x)
  if bits_of(x) then return is_even_1(at, x) end
  return no_property(at, "is_even", x)
end

---@inline
function max_2(at, a, b)
  if is_integer(a) and is_integer(b) or is_float(a) and is_float(b) then
    if a >= b then return a end
    return b
  end
  return extreme(at, "max", a, b, true)
end

---@inline
function min_2(at, a, b)
  if is_integer(a) and is_integer(b) or is_float(a) and is_float(b) then
    if a <= b then return a end
    return b
  end
  return extreme(at, "min", a, b, false)
end

-- A tie gives `a`, and NaN gives `b`. An integer takes the type of the other number.
function extreme(at, name, a, b, wants_larger)
  if is_number(a) and is_number(b) then
    a, b = a * 1.0, b * 1.0
    return (wants_larger and a >= b or not wants_larger and a <= b) and a or b
  end
  if type_of(a) == "decimal" and is_integer(b) then b = Decimal_from_integer(b) end
  if type_of(b) == "decimal" and is_integer(a) then a = Decimal_from_integer(a) end
  local kind = type_of(a)
  if kind ~= type_of(b) or (kind ~= "string" and kind ~= "char" and kind ~= "decimal" and kind ~= "u8") then
    return missing(at, name, a, b)
  end
  return (wants_larger and less(at, a, b) or not wants_larger and less(at, b, a)) and b or a
end

---@inline
function to_int_1(at, x)
  if is_integer(x) then return x end
  if is_float(x) and x >= 0 and x < 9e18 then return math.floor(x) end
  if is_table(x) and getmetatable(x) == Char then return x.code end
  return other_to_int(at, x)
end

function other_to_int(at, x)
  local kind = type_of(x)
  if kind == "f64" then
    if math.abs(x) > 2 ^ 63 then
      fail(at, "ErrorArithmetic", "Integer overflow: to_int(" .. format_float(x, false, "") .. ")")
    end
    return x ~= x and 0 or math.tointeger(round_toward_zero(x)) or math.maxinteger
  elseif kind == "decimal" then
    return Decimal_to_integer(x) or fail(at, "ErrorArithmetic", "Integer overflow: to_int(" .. Decimal_text(x) .. ")")
  end
  return bits_of(x) or missing(at, "to_int", x)
end

---@inline
function to_float_1(at, x)
  if is_number(x) then return x * 1.0 end
  return other_to_float(at, x)
end

function other_to_float(at, x)
  if type_of(x) == "decimal" then return Decimal_to_float(x) end
  return (bits_of(x) or missing(at, "to_float", x)) * 1.0
end

function parse_int_1(at, text)
  return parse_int_2(at, is_string(text) and text or missing(at, "parse_int", text), 10)
end

function parse_int_2(at, text, radix)
  if not is_string(text) or not is_integer(radix) then return missing(at, "parse_int", text, radix) end
  if radix < 2 or radix > 36 then fail(at, "ErrorArithmetic", "Invalid radix: '" .. radix .. "'") end
  local number, problem = read_integer(text, radix)
  if not number then number, problem = read_integer(trim_text(text), radix) end
  return number or fail(at, "ErrorArithmetic", "Error parsing integer number '" .. text .. "': " .. problem)
end

-- The number, or nil and what is wrong with the text.
function read_integer(text, radix)
  if text == "" then return nil, "cannot parse integer from empty string" end
  local sign = string.byte(text)
  local is_negative = sign == 45
  -- It is gathered below zero, where there is room for the lowest integer.
  local number = 0
  for index = #text > 1 and (is_negative or sign == 43) and 2 or 1, #text do
    local byte = string.byte(text, index)
    local digit = byte <= 57 and byte - 48 or (byte | 32) >= 97 and (byte | 32) - 87 or -1
    if digit < 0 or digit >= radix then return nil, "invalid digit found in string" end
    local fits = product_fits(number, radix) and difference_fits(number * radix, digit)
    if not fits or not is_negative and number * radix - digit == math.mininteger then
      return nil, "number too " .. (is_negative and "small" or "large") .. " to fit in target type"
    end
    number = number * radix - digit
  end
  return is_negative and number or -number
end

function parse_float_1(at, text)
  if not is_string(text) then return missing(at, "parse_float", text) end
  local sign, rest = string.match(string.lower(trim_text(text)), "^([+-]?)(.*)")
  local number = (rest == "inf" or rest == "infinity") and math.huge or rest == "nan" and 0 / 0
    or string.find(rest, "^[%d.][%de.+-]*$") and tonumber(string.find(rest, "e") and rest or rest .. "e0")
  if number then return sign == "-" and -number or number end
  local problem = sign .. rest == "" and "cannot parse float from empty string" or "invalid float literal"
  fail(at, "ErrorArithmetic", "Error parsing floating-point number '" .. text .. "': " .. problem)
end
