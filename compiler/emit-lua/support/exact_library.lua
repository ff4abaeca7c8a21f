-- The functions of Lua's library that can tell an integer from a float, where whole floats are boxed.

function exact_base_type(value)
  return getmetatable(value) == Float and "number" or type(value)
end

function exact_base_getmetatable(value)
  local metatable = getmetatable(value)
  if metatable == Float then return nil end
  return metatable
end

function exact_math_type(value)
  if type(value) == "number" then return value % 1 == 0 and "integer" or "float" end
  return getmetatable(value) == Float and "float" or nil
end

function exact_base_is_float(value)
  return exact_math_type(value) == "float"
end

function exact_base_is_number(value)
  return exact_base_type(value) == "number"
end

function exact_base_is_table(value)
  return exact_base_type(value) == "table"
end

function exact_base_rawequal(a, b)
  return rawequal(plain(a), plain(b))
end

function exact_base_rawget(object, key)
  return rawget(object, plain(key))
end

function exact_base_rawset(object, key, value)
  return rawset(object, plain(key), value)
end

function exact_base_tostring(value)
  return tostring(spelled(value))
end

function exact_base_tonumber(value, base)
  if type(value) ~= "string" then return exact_math_type(value) and value or nil end
  local number = tonumber(value, base)
  if not number or not base and string.find(value, "[nN]") then return nil end
  local is_whole = base or string.find(value, "^%s*[-+]?0[xX]%x+%s*$")
    or string.find(value, "^%s*[-+]?%d+%s*$") and math.abs(number) <= 2 ^ 63
  return is_whole and integer(number) or float(number)
end

function exact_base_product_fits(a, b)
  return math.abs(a * b) <= 2 ^ 63
end

-- A library only compares with these, and for that they are close enough.
exact_math_maxinteger = 2 ^ 63

exact_math_mininteger = -2 ^ 63

function exact_math_tointeger(value)
  local number = math_tointeger(plain(value))
  return number and integer(number)
end

---@param round fun(number: number): number
function rounding(round)
  return function(value)
    local number = round(plain(value))
    return math_tointeger(number) and integer(number) or float(number)
  end
end

exact_math_floor = rounding(math.floor)

exact_math_ceil = rounding(math.ceil)

function exact_math_abs(value)
  if getmetatable(value) == Float then return float(math.abs(value[1])) end
  return math.abs(value)
end

function exact_math_fmod(a, b)
  if not are_integers(a, b) then return float(math.fmod(plain(a), plain(b))) end
  if b == 0 then bad_argument(2, "fmod", "zero") end
  return integer(math.fmod(integer(a), b))
end

function exact_math_modf(value)
  local whole, fraction = math.modf(plain(value))
  return float(whole), float(fraction)
end

---@param sign number 1 for the greatest, and -1 for the least
function extreme(sign)
  return function(best, ...)
    for _, value in ipairs({ ... }) do
      if sign * plain(value) > sign * plain(best) then best = value end
    end
    return best
  end
end

exact_math_max = extreme(1)

exact_math_min = extreme(-1)

---@param operation function
function giving_float(operation)
  return function(a, b)
    if b == nil then return float(operation(plain(a))) end
    return float(operation(plain(a), plain(b)))
  end
end

exact_math_sqrt = giving_float(math.sqrt)

exact_math_exp = giving_float(math.exp)

exact_math_log = giving_float(math.log)

---@hosts 5.1
exact_math_log = giving_float(math_log)

exact_math_sin = giving_float(math.sin)

exact_math_cos = giving_float(math.cos)

exact_math_tan = giving_float(math.tan)

exact_math_asin = giving_float(math.asin)

exact_math_acos = giving_float(math.acos)

exact_math_atan = giving_float(math_atan)

exact_math_deg = giving_float(math.deg)

exact_math_rad = giving_float(math.rad)

exact_host_now = giving_float(host_now)

function exact_host_sleep(seconds)
  host_sleep(plain(seconds))
end

function exact_math_random(...)
  if select("#", ...) == 0 then return float(math.random()) end
  return math.random(...)
end

function exact_string_format(template, ...)
  local arguments, count = { ... }, 0
  return (string.gsub(template, "%%[-+ #%d.]*.?", function(specifier)
    if specifier == "%%" then return "%" end
    count = count + 1
    local value, conversion = arguments[count], string.sub(specifier, -1)
    if specifier == "%s" then return exact_base_tostring(value) end
    if conversion == "s" then return string.format(specifier, exact_base_tostring(value)) end
    if not string.find(conversion, "[dixXo]") then return string.format(specifier, plain(value)) end
    local number = exact_math_tointeger(value)
      or bad_argument(count + 1, "format", "number has no integer representation")
    if number >= 0 or string.find(conversion, "[di]") then return string.format(specifier, number) end
    -- The digits of a negative number are those of its 64 bits.
    if conversion == "o" then
      return string.format("%o%010o", math.floor(number / 2 ^ 30) % 2 ^ 34, number % 2 ^ 30)
    end
    return string.format("%08" .. conversion .. "%08" .. conversion, halves(number))
  end))
end

function exact_string_pack(format, ...)
  local values = packed(...)
  for index = 1, values.n do values[index] = plain(values[index]) end
  return string_pack(format, unpack_list(values, 1, values.n))
end

function exact_string_unpack(format, text, start)
  return unpacked(float, format, text, start)
end

function exact_table_concat(list, separator, first, last)
  local parts = {}
  first, last = first or 1, last or #list
  for index = first, last do parts[index] = spelled(list[index]) end
  return table.concat(parts, separator, first, last)
end

function exact_host_math(name, x, y)
  return float(host_math(name, plain(x), plain(y)))
end
