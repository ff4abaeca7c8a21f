-- Floating-point functions, and their namesakes for decimals.

function is_fractional(x)
  return is_float(x) or type_of(x) == "decimal"
end

function PI_0()
  return math.pi
end

function E_0()
  return 2.718281828459045
end

function round_toward_zero(x)
  return x < 0 and -(-x // 1) or x // 1
end

function round_half_away(x)
  local whole = round_toward_zero(x)
  if math.abs(x - whole) >= 0.5 then return x < 0 and whole - 1 or whole + 1 end
  return whole
end

function floor_1(at, x)
  if is_float(x) then return x // 1 end
  if type_of(x) == "decimal" then return Decimal_whole(x, x.is_negative) end
  return missing(at, "floor", x)
end

function floor_getter(at, x)
  if is_fractional(x) then return floor_1(at, x) end
  return no_property(at, "floor", x)
end

function ceiling_1(at, x)
  if is_float(x) then return -(-x // 1) end
  if type_of(x) == "decimal" then return Decimal_whole(x, not x.is_negative) end
  return missing(at, "ceiling", x)
end

function ceiling_getter(at, x)
  if is_fractional(x) then return ceiling_1(at, x) end
  return no_property(at, "ceiling", x)
end

function int_1(at, x)
  if is_float(x) then return round_toward_zero(x) end
  if type_of(x) == "decimal" then return Decimal_whole(x, false) end
  return missing(at, "int", x)
end

function int_getter(at, x)
  if is_fractional(x) then return int_1(at, x) end
  return no_property(at, "int", x)
end

function fraction_1(at, x)
  if is_float(x) then return x - round_toward_zero(x) end
  if type_of(x) == "decimal" then return Decimal_sum(x, Decimal_whole(x, false), true) end
  return missing(at, "fraction", x)
end

function fraction_getter(at, x)
  if is_fractional(x) then return fraction_1(at, x) end
  return no_property(at, "fraction", x)
end

function round_1(at, x)
  if is_float(x) then return round_half_away(x) end
  if type_of(x) == "decimal" then return Decimal_round(x, 0, "half even") end
  return missing(at, "round", x)
end

function round_getter(at, x)
  if is_fractional(x) then return round_1(at, x) end
  return no_property(at, "round", x)
end

function is_nan_1(at, x)
  if is_float(x) then return x ~= x end
  return missing(at, "is_nan", x)
end

function is_nan_getter(at, x)
  if is_float(x) then return is_nan_1(at, x) end
  return no_property(at, "is_nan", x)
end

function is_finite_1(at, x)
  if is_float(x) then return math.abs(x) < math.huge end
  return missing(at, "is_finite", x)
end

function is_finite_getter(at, x)
  if is_float(x) then return is_finite_1(at, x) end
  return no_property(at, "is_finite", x)
end

function is_infinite_1(at, x)
  if is_float(x) then return math.abs(x) == math.huge end
  return missing(at, "is_infinite", x)
end

function is_infinite_getter(at, x)
  if is_float(x) then return is_infinite_1(at, x) end
  return no_property(at, "is_infinite", x)
end

---@inline
function sqrt_1(at, x)
  if is_float(x) then return math.sqrt(x) end
  return other_square_root(at, x)
end

function other_square_root(at, x)
  if type_of(x) == "decimal" then return Decimal_sqrt(x) or decimal_error(at, "Error taking the square root of ", x) end
  return missing(at, "sqrt", x)
end

function exp_1(at, x)
  if is_float(x) then return math.exp(x) end
  if type_of(x) == "decimal" then return Decimal_exp(x) or decimal_error(at, "Exponential overflow: e ** ", x) end
  return missing(at, "exp", x)
end

function ln_1(at, x)
  if is_float(x) then return math.log(x) end
  if type_of(x) == "decimal" then return Decimal_ln(x) or decimal_error(at, "Error taking the natural log of ", x) end
  return missing(at, "ln", x)
end

function log_1(at, x)
  if is_float(x) then return math.log(x, 10) end
  if type_of(x) == "decimal" then return Decimal_log(x) or decimal_error(at, "Error taking the log of ", x) end
  return missing(at, "log", x)
end

function sin_1(at, x)
  if is_float(x) then return math.sin(x) end
  if type_of(x) == "decimal" then return Decimal_wave(x, true) end
  return missing(at, "sin", x)
end

function cos_1(at, x)
  if is_float(x) then return math.cos(x) end
  if type_of(x) == "decimal" then return Decimal_wave(x, false) end
  return missing(at, "cos", x)
end

function tan_1(at, x)
  if is_float(x) then return math.tan(x) end
  if type_of(x) == "decimal" then return Decimal_tan(x) or decimal_error(at, "Error taking the tangent of ", x) end
  return missing(at, "tan", x)
end

function asin_1(at, x)
  if is_float(x) then return math.asin(x) end
  return missing(at, "asin", x)
end

function acos_1(at, x)
  if is_float(x) then return math.acos(x) end
  return missing(at, "acos", x)
end

function atan_1(at, x)
  if is_float(x) then return math.atan(x) end
  return missing(at, "atan", x)
end

-- Lua lacks these functions. Where the target has no exact ones, formulas stand in.
function from_system(name, x, y)
  return host.math and host.math(name, x, y)
end

function sinh_1(at, x)
  if is_float(x) then return from_system("sinh", x) or (math.exp(x) - math.exp(-x)) / 2 end
  return missing(at, "sinh", x)
end

function cosh_1(at, x)
  if is_float(x) then return from_system("cosh", x) or (math.exp(x) + math.exp(-x)) / 2 end
  return missing(at, "cosh", x)
end

function tanh_1(at, x)
  if is_float(x) then return from_system("tanh", x) or 1 - 2 / (math.exp(2 * x) + 1) end
  return missing(at, "tanh", x)
end

function asinh_1(at, x)
  if is_float(x) then return from_system("asinh", x) or math.log(x + math.sqrt(x * x + 1)) end
  return missing(at, "asinh", x)
end

function acosh_1(at, x)
  if is_float(x) then return from_system("acosh", x) or math.log(x + math.sqrt(x * x - 1)) end
  return missing(at, "acosh", x)
end

function atanh_1(at, x)
  if is_float(x) then return from_system("atanh", x) or math.log((1 + x) / (1 - x)) / 2 end
  return missing(at, "atanh", x)
end

function to_radians_1(at, x)
  if is_float(x) then return x * (math.pi / 180) end
  return missing(at, "to_radians", x)
end

function to_degrees_1(at, x)
  if is_float(x) then return x * (180 / math.pi) end
  return missing(at, "to_degrees", x)
end

function log_2(at, x, base)
  if is_float(x) and is_float(base) then return math.log(x) / math.log(base) end
  return missing(at, "log", x, base)
end

function atan_2(at, y, x)
  if is_float(y) and is_float(x) then return math.atan(y, x) end
  return missing(at, "atan", y, x)
end

function hypot_2(at, x, y)
  if is_float(x) and is_float(y) then return from_system("hypot", x, y) or math.sqrt(x * x + y * y) end
  return missing(at, "hypot", x, y)
end

function decimal_error(at, message, x)
  fail(at, "ErrorArithmetic", message .. Decimal_text(x))
end

function round_to_places(at, name, x, places, rule)
  if type_of(x) ~= "decimal" or not is_integer(places) then return missing(at, name, x, places) end
  if places < 0 then fail(at, "ErrorArithmetic", "Invalid number of digits for rounding: " .. places) end
  return Decimal_round(x, places, rule)
end

function round_2(at, x, places)
  return round_to_places(at, "round", x, places, "half even")
end

function round_up_2(at, x, places)
  return round_to_places(at, "round_up", x, places, "up")
end

function round_down_2(at, x, places)
  return round_to_places(at, "round_down", x, places, "down")
end

function round_half_up_2(at, x, places)
  return round_to_places(at, "round_half_up", x, places, "half up")
end

function round_half_down_2(at, x, places)
  return round_to_places(at, "round_half_down", x, places, "half down")
end
