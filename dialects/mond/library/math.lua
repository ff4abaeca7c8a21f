-- The Math library. The front end calls `math_NAME` where it can, and the members check their arguments first.

Math = library_object({ PI = math.pi, E = 2.718281828459045 }, ObjectPrototype)

function call_math(name, ...)
  return Math[name](...)
end

---@inline
function math_abs(x)
  if is_float(x) then return math.abs(x) end
  return call_math("abs", x)
end

function Math.abs(...) return math_abs(accept("Math.abs", "n", ...)) end

---@inline
function math_ceiling(x)
  if is_float(x) then return -(-x // 1.0) end
  return call_math("ceiling", x)
end

function Math.ceiling(...) return math_ceiling(accept("Math.ceiling", "n", ...)) end

---@inline
function math_floor(x)
  if is_float(x) then return x // 1.0 end
  return call_math("floor", x)
end

function Math.floor(...) return math_floor(accept("Math.floor", "n", ...)) end

---@inline
function math_truncate(x)
  if is_float(x) then return x < 0.0 and -(-x // 1.0) or x // 1.0 end
  return call_math("truncate", x)
end

function Math.truncate(...) return math_truncate(accept("Math.truncate", "n", ...)) end

---@inline
function math_round(x)
  if is_float(x) then
    -- From here up floats are whole, so adding it rounds, with halves going to even.
    local WHOLE = 4503599627370496.0
    if x > 0.0 and x < WHOLE then return x + WHOLE - WHOLE end
    if x < 0.0 and x > -WHOLE then return -(WHOLE - x - WHOLE) end
    return x
  end
  return call_math("round", x)
end

function Math.round(...) return math_round(accept("Math.round", "n", ...)) end

---@inline
function math_max(a, b)
  if is_float(a) and is_float(b) then
    if a > b then return a end
    if b > a or a == b and a ~= 0.0 then return b end
    -- A NaN wins, and 0 is above -0.
    return a + b
  end
  return call_math("max", a, b)
end

function Math.max(...) return math_max(accept("Math.max", "nn", ...)) end

---@inline
function math_min(a, b)
  if is_float(a) and is_float(b) then
    if a < b then return a end
    if b < a or a == b and a ~= 0.0 then return b end
    return -(-a - b)
  end
  return call_math("min", a, b)
end

function Math.min(...) return math_min(accept("Math.min", "nn", ...)) end

---@inline
function math_pow(a, b)
  if is_float(a) and is_float(b) then return a ^ b end
  return call_math("pow", a, b)
end

function Math.pow(...) return math_pow(accept("Math.pow", "nn", ...)) end

---@inline
function math_sqrt(x)
  if is_float(x) then return math.sqrt(x) end
  return call_math("sqrt", x)
end

function Math.sqrt(...) return math_sqrt(accept("Math.sqrt", "n", ...)) end

---@inline
function math_sin(x)
  if is_float(x) then return math.sin(x) end
  return call_math("sin", x)
end

function Math.sin(...) return math_sin(accept("Math.sin", "n", ...)) end

---@inline
function math_cos(x)
  if is_float(x) then return math.cos(x) end
  return call_math("cos", x)
end

function Math.cos(...) return math_cos(accept("Math.cos", "n", ...)) end

function Math.acos(...) return math.acos((accept("Math.acos", "n", ...))) end
function Math.asin(...) return math.asin((accept("Math.asin", "n", ...))) end
function Math.atan(...) return math.atan((accept("Math.atan", "n", ...))) end
function Math.exp(...) return math.exp((accept("Math.exp", "n", ...))) end
function Math.tan(...) return math.tan((accept("Math.tan", "n", ...))) end
function Math.sinh(...) return host.math("sinh", (accept("Math.sinh", "n", ...))) end
function Math.cosh(...) return host.math("cosh", (accept("Math.cosh", "n", ...))) end
function Math.tanh(...) return host.math("tanh", (accept("Math.tanh", "n", ...))) end
function Math.log10(...) return math.log(accept("Math.log10", "n", ...), 10) end

function Math.atan2(...)
  local y, x = accept("Math.atan2", "nn", ...)
  return math.atan(y, x)
end

function Math.log(...)
  local x, base = accept_optional("Math.log", "nn", 1, ...)
  if not base then return math.log(x) end
  if base == 1 or x ~= 1 and (base == 0 or base == math.huge) then return 0.0 / 0.0 end
  return math.log(x) / math.log(base)
end

function Math.clamp(...)
  local x, least, most = accept("Math.clamp", "nnn", ...)
  return x < least and least or x > most and most or x
end

function Math.sign(...)
  local x = accept("Math.sign", "n", ...)
  if x ~= x then fail("Math.sign: NaN has no sign") end
  return x > 0 and 1.0 or x < 0 and -1.0 or 0.0
end
