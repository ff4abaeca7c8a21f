-- Bit operators, which work on signed 32-bit integers.

--- Truncates, and saturates. NaN gives 0.
---@inline
---@param number number
---@return integer
function int32(number)
  if number >= 0.0 and number < 2147483648.0 then return math.floor(number) end
  if number < 0.0 and number > -2147483648.0 then return -math.floor(-number) end
  if number ~= number then return 0 end
  return number > 0.0 and 2147483647 or -2147483648
end

---@inline
function bit_and(a, b)
  if is_float(a) and is_float(b) then return wrap32(int32(a) & int32(b)) + 0.0 end
  return operate(a, b, bit_and, "__and", "bitwise and")
end

---@inline
function bit_or(a, b)
  if is_float(a) and is_float(b) then return wrap32(int32(a) | int32(b)) + 0.0 end
  return operate(a, b, bit_or, "__or", "bitwise or")
end

---@inline
function bit_xor(a, b)
  if is_float(a) and is_float(b) then return wrap32(int32(a) ~ int32(b)) + 0.0 end
  return operate(a, b, bit_xor, "__xor", "bitwise xor")
end

---@inline
function bit_not(value)
  if is_float(value) then return -1.0 - int32(value) end
  return operate_on_one(value, bit_not, "__not", "bitwise not")
end

---@inline
function shift_left(a, b)
  if is_float(a) and is_float(b) then
    local count = int32(b) & 31
    return wrap32((int32(a) & 0xffffffff >> count) << count) + 0.0
  end
  return shift_others(a, b, shift_left, "__lshift", "bitwise left shift")
end

---@inline
function shift_right(a, b)
  if is_float(a) and is_float(b) then return int32(a) // (1 << (int32(b) & 31)) + 0.0 end
  return shift_others(a, b, shift_right, "__rshift", "bitwise right shift")
end

--- Unlike the other operators, a shift converts both operands.
function shift_others(a, b, shift, hook_name, operation)
  local hook = hook_of(a, hook_name)
  if hook then return hook(a, b) end
  if has_layout(a) then a = number_of(a) end
  b = number_of(b)
  if not is_float(a) then refuse_operands(operation, a, b) end
  return shift(a, b)
end
