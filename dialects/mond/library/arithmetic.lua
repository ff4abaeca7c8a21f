-- Arithmetic.

--- Uses the left operand's metamethod, or else converts the operand that is not a number.
---@param compute fun(a: number, b: number): number
---@param hook_name string
---@param operation string as an error calls it
function operate(a, b, compute, hook_name, operation)
  local hook = hook_of(a, hook_name)
  if hook then return hook(a, b) end
  if not is_float(a) and not is_float(b) then refuse_operands(operation, a, b) end
  return compute(number_of(a), number_of(b))
end

function refuse_operands(operation, a, b)
  fail("Cannot use " .. operation .. " operator on " .. type_name(a) .. " and " .. type_name(b))
end

--- The same for one operand.
function operate_on_one(value, compute, hook_name, operation)
  if not has_layout(value) then fail("Cannot use " .. operation .. " operator on " .. type_name(value)) end
  local hook = hook_of(value, hook_name)
  if hook then return hook(value) end
  return compute(number_of(value))
end

---@inline
function add(a, b)
  if is_float(a) and is_float(b) then return a + b end
  if is_string(a) and is_string(b) then return a .. b end
  return add_others(a, b)
end

function add_others(a, b)
  if is_string(a) or is_string(b) then return text_of(a) .. text_of(b) end
  local hook = known_member(a, "__add")
  if is_function(hook) then return (hook(a, b)) end
  return operate(a, b, add, "__add", "addition")
end

---@inline
function subtract(a, b)
  if is_float(a) and is_float(b) then return a - b end
  return subtract_others(a, b)
end

function subtract_others(a, b)
  local hook = known_member(a, "__sub")
  if is_function(hook) then return (hook(a, b)) end
  return operate(a, b, subtract, "__sub", "subtraction")
end

---@inline
function multiply(a, b)
  if is_float(a) and is_float(b) then return a * b end
  return multiply_others(a, b)
end

function multiply_others(a, b)
  local hook = known_member(a, "__mul")
  if is_function(hook) then return (hook(a, b)) end
  return operate(a, b, multiply, "__mul", "multiplication")
end

---@inline
function divide(a, b)
  if is_float(a) and is_float(b) then return a / b end
  return divide_others(a, b)
end

function divide_others(a, b)
  local hook = known_member(a, "__div")
  if is_function(hook) then return (hook(a, b)) end
  return operate(a, b, divide, "__div", "division")
end

---@inline
function remainder(a, b)
  if is_float(a) and is_float(b) then return math.fmod(a, b) end
  return operate(a, b, remainder, "__mod", "modulo")
end

---@inline
function power(a, b)
  if is_float(a) and is_float(b) then return a ^ b end
  return operate(a, b, power, "__pow", "exponent")
end

---@inline
function negate(value)
  if is_float(value) then return -value end
  return operate_on_one(value, negate, "__neg", "negation")
end
