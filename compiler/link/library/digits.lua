-- Decimal digits of floats.

--- The fewest digits that read back as `number`, which is positive and finite.
---@param number number
---@return string digits with no zeros at the end
---@return integer exponent of the first digit: 0 for 1.5, and -2 for 0.01
function shortest_digits(number)
  -- Only native programs have this, which is many times faster.
  if host.digits then return host.digits(number) end
  local text
  -- A subnormal number has too few bits for fifteen digits to be its shortest with zeros added.
  for decimals = number < 2.3e-308 and 0 or 14, 16 do
    text = string.format("%." .. decimals .. "e", number)
    if tonumber(text) == number then break end
  end
  local first, others, exponent = string.match(text, "^(%d)%p?(%d-)0*e%+?(.+)$")
  return first .. others, tonumber(exponent)
end

--- Lays out what `shortest_digits` gives, with no exponent, and no point in a whole number.
---@param digits string
---@param exponent integer
---@return string
function positional_digits(digits, exponent)
  local whole = exponent + 1
  if whole <= 0 then return "0." .. string.rep("0", -whole) .. digits end
  if whole >= #digits then return digits .. string.rep("0", whole - #digits) end
  return string.sub(digits, 1, whole) .. "." .. string.sub(digits, whole + 1)
end
