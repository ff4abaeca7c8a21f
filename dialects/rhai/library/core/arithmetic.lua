-- Arithmetic and bit operators. Each has its common cases inline, and leaves the rest to `operate`.

---@inline
function add(at, a, b)
  if is_integer(a) and is_integer(b) then
    if sum_fits(a, b) then return a + b end
    return overflow(at, a, "+", b)
  end
  if is_float(a) and is_number(b) then return a + b end
  if is_integer(a) and is_float(b) then return a + b end
  if is_string(a) and is_string(b) then return a .. b end
  return add_others(at, a, b)
end

--- `+=`. It may change `a` in place.
---@inline
function add_to(at, a, b)
  if is_number(a) then return add(at, a, b) end
  if is_string(a) and is_string(b) then return a .. b end
  if is_string(a) and is_table(b) and getmetatable(b) == Char then return a .. b.text end
  return add_to_others(at, a, b)
end

---@inline
function subtract(at, a, b)
  if is_integer(a) and is_integer(b) then
    if difference_fits(a, b) then return a - b end
    return overflow(at, a, "-", b)
  end
  if is_float(a) and is_number(b) then return a - b end
  if is_integer(a) and is_float(b) then return a - b end
  return subtract_others(at, a, b)
end

function subtract_others(at, a, b)
  local part = is_string(a) and text_of(b)
  if not part then return operate(at, "-", a, b) end
  -- The engine gives the right operand when the left is empty.
  if a == "" and is_string(b) then return b end
  return (string.gsub(a, string.gsub(part, "%p", "%%%0"), ""))
end

---@inline
function multiply(at, a, b)
  if is_integer(a) and is_integer(b) then
    if product_fits(a, b) then return a * b end
    return overflow(at, a, "*", b)
  end
  if is_float(a) and is_number(b) then return a * b end
  if is_integer(a) and is_float(b) then return a * b end
  return operate(at, "*", a, b)
end

---@inline
function divide(at, a, b)
  if is_integer(a) and is_integer(b) then
    if b > 0 or b < -1 or b == -1 and difference_fits(0, a) then return truncated_quotient(a, b) end
    return overflow(at, a, "/", b)
  end
  if is_float(a) and is_number(b) then return a / b end
  if is_integer(a) and is_float(b) then return a / b end
  return operate(at, "/", a, b)
end

---@inline
function remainder(at, a, b)
  if is_integer(a) and is_integer(b) then
    if b > 0 or b < -1 or b == -1 and difference_fits(0, a) then return math.fmod(a, b) end
    return overflow(at, a, "%", b)
  end
  if is_float(a) and is_number(b) then return math.fmod(a, b) end
  if is_integer(a) and is_float(b) then return math.fmod(a, b) end
  return operate(at, "%", a, b)
end

---@inline
function power(at, a, b)
  if is_integer(a) and is_integer(b) and b == 2 and product_fits(a, a) then return a * a end
  if is_float(a) and is_number(b) then return a ^ b end
  if is_integer(a) and is_float(b) then return a ^ b end
  return power_others(at, a, b)
end

---@inline
function bit_and(at, a, b)
  if is_integer(a) and is_integer(b) then return a & b end
  return operate(at, "&", a, b)
end

---@inline
function bit_or(at, a, b)
  if is_integer(a) and is_integer(b) then return a | b end
  return operate(at, "|", a, b)
end

---@inline
function bit_xor(at, a, b)
  if is_integer(a) and is_integer(b) then return a ~ b end
  return operate(at, "^", a, b)
end

---@inline
function shift_left(at, a, b)
  if is_integer(a) and is_integer(b) and b >= 0 then return a << b end
  return shift_others(at, "<<", a, b)
end

---@inline
function shift_right(at, a, b)
  if is_integer(a) and is_integer(b) and b >= 0 then
    if a >= 0 then return a >> b end
    return ~(~a >> b)
  end
  return shift_others(at, ">>", a, b)
end

---@inline
function negate(at, a)
  if is_integer(a) and difference_fits(0, a) then return -a end
  if is_float(a) then return -a end
  return negate_others(at, a)
end

function negate_others(at, a)
  if is_integer(a) then fail(at, "ErrorArithmetic", "integer overflow") end
  if type_of(a) == "decimal" then return Decimal_negated(a) end
  if is_foreign(a) then return Foreign_operate("negate", a) end
  return missing(at, "-", a)
end

function affirm(at, a)
  if is_number(a) or type_of(a) == "decimal" then return a end
  return missing(at, "+", a)
end

---@inline
function invert(at, a)
  if is_boolean(a) then return not a end
  return missing(at, "!", a)
end

function operate(at, operator, a, b)
  local result
  if is_boolean(a) and is_boolean(b) then
    if operator == "&" then return a and b end
    if operator == "|" then return a or b end
    if operator == "^" then return a ~= b end
  else
    result = operate_by_kind(at, operator, a, b)
  end
  if result == nil then return missing(at, operator, a, b) end
  return result
end

--- Nil if neither operand's kind has the operation.
function operate_by_kind(at, operator, a, b)
  if is_foreign(a) or is_foreign(b) then return Foreign_apply(operator, a, b) end
  local left, right = is_table(a) and getmetatable(a), is_table(b) and getmetatable(b)
  local operation = left and left.operate or right and right.operate
  if operation then return operation(at, operator, a, b) end
end

function overflow(at, a, operator, b)
  arithmetic_error(at, b == 0 and operator == "/" and "Division by zero" or OVERFLOWS[operator], a, operator, b)
end

--- A negative count shifts the other way.
function shift_others(at, operator, a, b)
  if not is_integer(a) or not is_integer(b) then return operate(at, operator, a, b) end
  local count = b < -64 and 64 or -b
  return operator == "<<" and shift_right(at, a, count) or a << count
end

function power_others(at, a, b)
  if is_integer(a) and is_integer(b) then
    if b < 0 then arithmetic_error(at, "Integer raised to a negative power", a, "**", b) end
    return b <= 0xffffffff and integer_power(a, b) or overflow(at, a, "**", b)
  end
  local has_decimal = type_of(a) == "decimal" or type_of(b) == "decimal"
  return has_decimal and Decimal_power(at, a, b) or operate(at, "**", a, b)
end

--- Nil on overflow.
function integer_power(base, exponent)
  local result = 1
  while true do
    if exponent % 2 == 1 then
      if not product_fits(result, base) then return nil end
      result = result * base
    end
    exponent = exponent // 2
    if exponent == 0 then return result end
    if not product_fits(base, base) then return nil end
    base = base * base
  end
end

function joined_text(at, x)
  return is_table(x) and type_of(x) == "blob" and Blob_text(x) or display(at, x)
end

function add_others(at, a, b)
  if is_string(a) then return a .. joined_text(at, b) end
  if is_string(b) then return joined_text(at, a) .. b end
  local left, right = type_of(a), type_of(b)
  if left == "char" and right == "char" then return a.text .. b.text end
  if left == right and (left == "array" or left == "blob" or left == "map") or left == "blob" and right == "char" then
    return add_to_others(at, copy(a), b)
  end
  return operate(at, "+", a, b)
end

function add_to_others(at, a, b)
  if is_string(a) then return a .. joined_text(at, b) end
  local left, right = type_of(a), type_of(b)
  if left == "array" or left == "blob" then
    a = own(a)
    if left == right then
      splice(a, a[0], 0, b)
    elseif left == "array" then
      push_owned(at, a, share(b))
    elseif not Blob_append(a, b) then
      return add_others(at, a, b)
    end
    return a
  elseif left == "map" and right == "map" then
    a = own(a)
    merge_entries(a, b, true)
    return a
  end
  if left == "char" and b == "" then return a end
  return add_others(at, a, b)
end

--- A value as a part of an interpolated string, which can join integers by itself.
---@inline
function interpolated(at, x)
  if is_string(x) or is_integer(x) then return x end
  return display(at, x)
end
