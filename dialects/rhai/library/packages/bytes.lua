-- `u8`, the type of the items that `for` takes from a blob.

Byte = { name = "u8", is_number = true, operate = Byte_operate, describe = Byte_describe }

INTERNED_BYTES = {}

function new_byte(value)
  local byte = INTERNED_BYTES[value]
  if not byte then
    byte = setmetatable({ value = value }, Byte)
    INTERNED_BYTES[value] = byte
  end
  return byte
end

function Byte_describe(byte)
  return byte.value .. ""
end

function Byte_operate(at, operator, a, b)
  if type_of(a) ~= "u8" then return nil end
  local x, result = a.value, nil
  if is_integer(b) then
    if operator == "**" then
      if b < 0 then arithmetic_error(at, "Integer raised to a negative power", x, operator, b) end
      result = b > 0xffffffff and 256 or math.tointeger(math.min(x ^ b, 256))
    elseif operator == "<<" or operator == ">>" then
      local count = math.max(math.min(b, 8), -8)
      if operator == ">>" then count = -count end
      result = count >= 0 and (x << count) & 255 or x >> math.min(-count, 7)
    end
  elseif type_of(b) == "u8" then
    local y = b.value
    if y == 0 and (operator == "/" or operator == "%") then
      arithmetic_error(at, operator == "/" and "Division by zero" or OVERFLOWS[operator], x, operator, y)
    end
    result = operator == "+" and x + y or operator == "-" and x - y or operator == "*" and x * y
      or operator == "/" and x // y or operator == "%" and x % y
      or operator == "&" and x & y or operator == "|" and x | y or operator == "^" and x ~ y
    if not result then return order_satisfies(operator, x - y) end
  end
  if result and result & 255 ~= result then arithmetic_error(at, OVERFLOWS[operator], x, operator, b) end
  return result and new_byte(result)
end
