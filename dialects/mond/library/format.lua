-- Composite formatting, as in .NET: `{index,width:specifier}`.

function refuse_format(problem)
  fail("String.format: " .. problem)
end

--- A whole number counts as a 32-bit integer.
---@param number number
---@param specifier string
function format_number(number, specifier)
  if number ~= number or math.abs(number) == math.huge then return number_text(number) end
  local is_whole = number // 1.0 == number
  if is_whole then number = int32(number) + 0.0 end
  if specifier == "" then return number_text(number) end
  local letter, precision = string.match(specifier, "^([DdFfXx])(%d?%d?)$")
  if not letter then refuse_format("the specifier '" .. specifier .. "' needs .NET; koinec has D, F, X and x") end
  precision = tonumber(precision)
  if letter == "F" or letter == "f" then return string.format("%." .. (precision or 2) .. "f", number) end
  if not is_whole then refuse_format("the specifier '" .. specifier .. "' needs a whole number") end
  local sign = ""
  local digits
  if letter == "D" or letter == "d" then
    sign, digits = number < 0 and "-" or sign, number_text(math.abs(number))
  else
    digits = string.format("%" .. letter, number % 4294967296.0)
  end
  return sign .. string.rep("0", (precision or 0) - #digits) .. digits
end

--- The text for what stands between a pair of braces.
function format_item(item, values, count)
  local index, rest = string.match(item, "^(%d+) *(.*)$")
  local width, after = string.match(rest or "", "^, *(%-?%d+) *(.*)$")
  local specifier = after or rest
  width = tonumber(width or 0)
  if not index or specifier ~= "" and string.sub(specifier, 1, 1) ~= ":" or math.abs(width) >= 1e7 then
    refuse_format("'{" .. item .. "}' is not a valid placeholder")
  end
  if tonumber(index) >= count then refuse_format("there is no argument for '{" .. item .. "}'") end
  local text = values[tonumber(index) + 1]
  if is_float(text) then text = format_number(text, string.sub(specifier, 2)) end
  if width == 0 then return text end
  local padding = string.rep(" ", math.abs(width) - count_code_points(text))
  return width < 0 and text .. padding or padding .. text
end

function StringPrototype.format(template, ...)
  local values, count = { ... }, select("#", ...)
  for index = 1, count do
    if not is_float(values[index]) then values[index] = text_of(values[index]) end
  end
  template = text_of(template)
  local parts, from = {}, 1
  while true do
    local plain, brace, after = string.match(template, "^([^{}]*)(.?)()", from)
    parts[#parts + 1] = plain
    if brace == "" then break end
    if string.sub(template, after, after) == brace then
      parts[#parts + 1], from = brace, after + 1
    else
      local item, rest = string.match(template, "^{([^{}]*)}()", after - 1)
      if not item then refuse_format("a lone '" .. brace .. "' must be doubled") end
      parts[#parts + 1], from = format_item(item, values, count), rest
    end
  end
  return table.concat(parts)
end
