-- The primitives of a linked library that are no plain expressions, and its `host`.

MARKED = setmetatable({}, { __mode = "k" })

---@param object table
function base_mark(object)
  MARKED[object] = true
end

---@param object table
function base_is_marked(object)
  return MARKED[object] == true
end

---@param object table
function base_clone(object)
  local copy = {}
  for key, value in next, object do copy[key] = value end
  return setmetatable(copy, getmetatable(object))
end

function base_is_integer(value)
  return math.type(value) == "integer"
end

function base_is_float(value)
  return math.type(value) == "float"
end

---@hosts 5.1 5.2 jit
function base_is_integer(value)
  return type(value) == "number" and value % 1 == 0
end

---@hosts 5.1 5.2 jit
function base_is_float(value)
  return type(value) == "number"
end

---@param name string
function tester(name)
  return function(value) return type(value) == name end
end

base_is_number = tester("number")

base_is_string = tester("string")

base_is_boolean = tester("boolean")

base_is_table = tester("table")

base_is_function = tester("function")

function base_sum_fits(a, b)
  return (a + b < a) == (b < 0)
end

function base_difference_fits(a, b)
  return (a - b > a) == (b < 0)
end

function base_product_fits(a, b)
  local size = math.abs((a + 0.0) * b)
  if size < 2 ^ 63 - 4096 or size > 2 ^ 63 + 4096 then return size < 2 ^ 63 end
  -- So close to the limit, a product that wraps has the wrong sign.
  return (a * b < 0) == ((a < 0) ~= (b < 0))
end

---@hosts 5.3 5.4
function base_truncated_quotient(a, b)
  return (a - math.fmod(a, b)) // b
end

---@hosts 5.1 5.2 jit
function base_truncated_quotient(a, b)
  if math.abs(a) >= 2 ^ 53 then beyond_limit(a) end
  return (a - math.fmod(a, b)) / b + 0
end

function base_wrap32(number)
  return (number % 0x100000000 + 0x80000000) % 0x100000000 - 0x80000000
end

host_position = script_position

host_extern = host_global

OS = host_global("os")

-- Standard Lua has no finer clock than the processor's.
function host_now()
  if not OS or not OS.clock then fail("this host has no clock") end
  return OS.clock()
end

---@param seconds number
function host_sleep(seconds)
  local start = host_now()
  repeat until host_now() - start >= seconds
end

function host_is_terminal()
  return false
end

-- The logarithm of one more than the number, which stays precise near zero.
---@param number number
function log_of_next(number)
  local next_up = 1 + number
  if next_up == 1 or next_up == math.huge then return number end
  return math.log(next_up) * number / (next_up - 1)
end

-- Some builds of 5.3 and 5.4 lack the first three.
HYPERBOLIC = {
  sinh = math.sinh or function(x) return math.abs(x) < 1e-5 and x + x ^ 3 / 6 or (math.exp(x) - math.exp(-x)) / 2 end,
  cosh = math.cosh or function(x) return (math.exp(x) + math.exp(-x)) / 2 end,
  tanh = math.tanh or function(x) return math.abs(x) < 1e-5 and x - x ^ 3 / 3 or 1 - 2 / (math.exp(2 * x) + 1) end,
  asinh = function(x)
    local size = math.abs(x)
    local result = size > 1e150 and math.log(size) + math.log(2)
      or log_of_next(size + size * size / (1 + math.sqrt(size * size + 1)))
    return x < 0 and -result or result
  end,
  acosh = function(x) return x < 1 and 0 / 0 or math.log(x + math.sqrt(x - 1) * math.sqrt(x + 1)) end,
  atanh = function(x) return log_of_next(2 * x / (1 - x)) / 2 end,
  hypot = function(x, y)
    local size = math.max(math.abs(x), math.abs(y))
    local scale = size > 1e150 and 2 ^ 600 or size < 1e-150 and 2 ^ -600 or 1
    return math.sqrt((x / scale) ^ 2 + (y / scale) ^ 2) * scale
  end,
}

---@param name string
function host_math(name, x, y)
  return HYPERBOLIC[name](x, y)
end
