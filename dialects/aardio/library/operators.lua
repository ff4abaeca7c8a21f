-- Arithmetic, bits, order, joining and length. Each inline function holds the common cases.

---The left operand's metamethod, or else the right one's.
function either_handler(a, b, name)
  local handler = meta_field(a, name)
  if handler == nil then return meta_field(b, name) end
  return handler
end

function bad_operand(symbol, value)
  local kind = is_string(value) and "a string that is not a number" or type_name(value)
  fail("cannot apply " .. symbol .. " to " .. kind)
end

---@param plain fun(a: number, b: number): number the operator itself, for strings once they are numbers
function operate(plain, name, symbol, a, b)
  local handler = either_handler(a, b, name)
  if handler ~= nil then return (handler(a, b)) end
  local x, y = coerced_number(a), coerced_number(b)
  if not x then bad_operand(symbol, a) end
  if not y then bad_operand(symbol, b) end
  return plain(x, y)
end

---@inline
function add(a, b)
  if is_float(a) and is_float(b) then return a + b end
  return add_others(a, b)
end

function add_others(a, b)
  if is_string(a) and is_string(b) and not (coerced_number(a) and coerced_number(b)) then
    return a .. b
  end
  return operate(add, "_add", "+", a, b)
end

---@inline
function subtract(a, b)
  if is_float(a) and is_float(b) then return a - b end
  return operate(subtract, "_sub", "-", a, b)
end

---@inline
function multiply(a, b)
  if is_float(a) and is_float(b) then return a * b end
  return operate(multiply, "_mul", "*", a, b)
end

---@inline
function divide(a, b)
  if is_float(a) and is_float(b) then return a / b end
  return operate(divide, "_div", "/", a, b)
end

---@inline
function modulo(a, b)
  if is_float(a) and is_float(b) then return a % b end
  return operate(modulo, "_mod", "%", a, b)
end

---@inline
function power(a, b)
  if is_float(a) and is_float(b) then return a ^ b end
  return operate(power, "_pow", "**", a, b)
end

---@inline
function negate(a)
  if is_float(a) then return -a end
  return negate_other(a)
end

function negate_other(a)
  local handler = meta_field(a, "_unm")
  if handler ~= nil then return (handler(a)) end
  return -(coerced_number(a) or bad_operand("-", a))
end

---The low 32 bits of an operand's whole part, unsigned.
---@inline
function bits_of(value, symbol)
  if is_float(value) then
    local whole = math.tointeger(value)
    if whole then return whole & 0xffffffff end
  end
  return bits_of_other(value, symbol)
end

function bits_of_other(value, symbol)
  local number = coerced_number(value) or bad_operand(symbol, value)
  return truncated(math.fmod(number, 2 ^ 32)) & 0xffffffff
end

---@inline
function bit_and(a, b)
  return wrap32(bits_of(a, "&") & bits_of(b, "&")) + 0.0
end

---@inline
function bit_or(a, b)
  return wrap32(bits_of(a, "|") | bits_of(b, "|")) + 0.0
end

---@inline
function bit_xor(a, b)
  return wrap32(bits_of(a, "^") ~ bits_of(b, "^")) + 0.0
end

---@inline
function bit_not(a)
  return wrap32(0xffffffff - bits_of(a, "~")) + 0.0
end

---@inline
function shift_left(a, b)
  if is_float(a) and is_float(b) then
    local count = bits_of(b, "<<") & 31
    return wrap32((bits_of(a, "<<") & (0xffffffff >> count)) << count) + 0.0
  end
  return operate(shift_left, "_lshift", "<<", a, b)
end

---@inline
function shift_right(a, b)
  if is_float(a) and is_float(b) then
    local count = bits_of(b, ">>") & 31
    return ((bits_of(a, ">>") ~ 0x80000000) >> count) - (0x80000000 >> count) + 0.0
  end
  return operate(shift_right, "_rshift", ">>", a, b)
end

---@inline
function shift_right_unsigned(a, b)
  return (bits_of(a, ">>>") >> (bits_of(b, ">>>") & 31)) + 0.0
end

---@inline
function less(a, b)
  if is_float(a) and is_float(b) then return a < b end
  if is_string(a) and is_string(b) then return a < b end
  return less_others(a, b)
end

function less_others(a, b)
  local compare = shared_handler(a, b, "_lt")
  if compare == nil then fail("cannot order " .. type_name(a) .. " and " .. type_name(b)) end
  return is_true((compare(a, b)))
end

---@inline
function at_most(a, b)
  if is_float(a) and is_float(b) then return a <= b end
  if is_string(a) and is_string(b) then return a <= b end
  return at_most_others(a, b)
end

function at_most_others(a, b)
  local compare = shared_handler(a, b, "_le")
  if compare ~= nil then return is_true((compare(a, b))) end
  return type_name(a) == type_name(b) and not less_others(b, a)
end

---@inline
function join(a, b)
  if is_string(a) and is_string(b) then return a .. b end
  return join_others(a, b)
end

---What Lua can join as it is, if the value is such.
---@inline
function ready_to_join(value)
  if is_string(value) then return value end
  return is_number(value) and short_integer(value)
end

function join_three(a, b, c)
  local left, middle, right = ready_to_join(a), ready_to_join(b), ready_to_join(c)
  if left and middle and right then return left .. middle .. right end
  return join(a, join(b, c))
end

function join_others(a, b)
  local left, right = ready_to_join(a), ready_to_join(b)
  if left and right then return left .. right end
  if is_table(a) or is_table(b) then
    local handler = either_handler(a, b, "_concat")
    if handler ~= nil then return (handler(a, b)) end
    if is_wide(a) and is_wide(b) then return Wide_join(a, b) end
  end
  return joinable(a) .. joinable(b)
end

function joinable(value)
  if is_string(value) then return value end
  if is_number(value) then return number_text(value) end
  if is_wide(value) then return value_text(value) end
  fail("cannot apply ++ to " .. type_name(value))
end

---@inline
function length(value)
  if is_table(value) and not is_marked(value) then return #value + 0.0 end
  if is_string(value) then return #value + 0.0 end
  return length_of_other(value)
end

function length_of_other(value)
  if value == nil then return 0.0 end
  local kind = type_name(value)
  if kind == "table" or kind == "class" then return #value + 0.0 end
  local measure = meta_field(value, "_len")
  if measure ~= nil then return (measure(value)) end
  return is_table(value) and getmetatable(value).size or fail("cannot apply # to " .. kind)
end
