-- Floats as text, in the fewest digits that read back as the same number.

-- `ending` follows a whole number in plain notation.
function format_float(x, is_scientific, ending)
  if x ~= x then return "NaN" end
  if x < 0 or 1 / x < 0 then return "-" .. format_float(-x, is_scientific, ending) end
  if x == math.huge then return "inf" end
  if x == 0 then return "0" .. ending end
  local digits, exponent = shortest_digits(x)
  local whole = exponent + 1
  local scale = whole - #digits
  if is_scientific then
    return string.sub(digits, 1, 1) .. (#digits > 1 and "." or "") .. string.sub(digits, 2) .. "e" .. exponent
  end
  if scale >= 0 then return digits .. string.rep("0", scale) .. ending end
  if whole > 0 then return string.sub(digits, 1, whole) .. "." .. string.sub(digits, whole + 1) end
  return "0." .. string.rep("0", -whole) .. digits
end

-- The engine's limits are 1e13 and 1e-13 in single precision.
function display_float(x)
  if x == 0 then return "0.0" end
  local size = math.abs(x)
  return format_float(x, size > 9999999827968.0 or size < 9.9999998245167e-14, ".0")
end

function inspect_float(x)
  local size = math.abs(x)
  return format_float(x, size >= 1e16 or size < 1e-4, ".0")
end
