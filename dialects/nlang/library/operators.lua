-- Arithmetic and ordering.

---@inline
function add(a, b)
  if is_float(a) and is_float(b) then return a + b end
  if is_string(a) and is_string(b) then return a .. b end
  return add_others(a, b)
end

function add_others(a, b)
  local left, right = kind_of(a), kind_of(b)
  if left == "string" or right == "string" then return text_of(a) .. text_of(b) end
  if left == right and is_sequence(a) then return like(a, append_all(append_all(new_array(), a), b)) end
  if foreign_in(a) or foreign_in(b) then return Foreign_operate("+", a, b) end
  fail("Cannot add " .. right .. " to " .. left)
end

function other_arithmetic(operator, verb, a, b)
  if foreign_in(a) or foreign_in(b) then return Foreign_operate(operator, a, b) end
  if is_number(a) and is_number(b) then fail("Division by zero") end
  if operator == "-" then fail("Cannot subtract " .. kind_of(b) .. " from " .. kind_of(a)) end
  fail("Cannot " .. verb .. " " .. kind_of(a) .. " by " .. kind_of(b))
end

---@inline
function subtract(a, b)
  if is_float(a) and is_float(b) then return a - b end
  return other_arithmetic("-", "subtract", a, b)
end

---@inline
function multiply(a, b)
  if is_float(a) and is_float(b) then return a * b end
  return other_arithmetic("*", "multiply", a, b)
end

---@inline
function divide(a, b)
  if is_float(a) and is_float(b) and b ~= 0.0 then return a / b end
  return other_arithmetic("/", "divide", a, b)
end

---@inline
function remainder(a, b)
  if is_float(a) and is_float(b) and b ~= 0.0 then return math.fmod(a, b) end
  return other_arithmetic("%", "divide", a, b)
end

---@inline
function power(a, b)
  if is_float(a) and is_float(b) and b - b == 0.0 then return a ^ b end
  return other_power(a, b)
end

function other_power(a, b)
  -- Unlike C, JavaScript gives NaN for 1 to the power of what is not finite.
  if is_number(a) and is_number(b) then return math.abs(a) == 1 and b - b or a ^ b end
  if foreign_in(a) or foreign_in(b) then return Foreign_operate("**", a, b) end
  fail("Cannot raise " .. kind_of(a) .. " to the power of " .. kind_of(b))
end

---@inline
function negate(a)
  if is_float(a) then return -a end
  return negate_other(a)
end

function negate_other(a)
  if foreign_in(a) then return Foreign_operate("negate", a) end
  fail("Cannot negate " .. kind_of(a))
end

---@inline
function is_less(a, b)
  if is_float(a) and is_float(b) then return a < b end
  if is_string(a) and is_string(b) then return a < b end
  return order_others("<", a, b)
end

---@inline
function is_at_most(a, b)
  if is_float(a) and is_float(b) then return a <= b end
  if is_string(a) and is_string(b) then return a <= b end
  return order_others("<=", a, b)
end

---@inline
function is_greater(a, b)
  if is_float(a) and is_float(b) then return a > b end
  if is_string(a) and is_string(b) then return a > b end
  return order_others(">", a, b)
end

---@inline
function is_at_least(a, b)
  if is_float(a) and is_float(b) then return a >= b end
  if is_string(a) and is_string(b) then return a >= b end
  return order_others(">=", a, b)
end

function order_others(operator, a, b)
  if foreign_in(a) or foreign_in(b) then return Foreign_operate(operator, a, b) end
  a, b = unstyled(a), unstyled(b)
  if not (is_string(a) and is_string(b)) then fail("Cannot compare " .. kind_of(a) .. " with " .. kind_of(b)) end
  if operator == "<" then return a < b end
  if operator == "<=" then return a <= b end
  if operator == ">" then return a > b end
  return a >= b
end
