-- `string.format`.

function String.format(_, template, ...)
  return formatted(template, ...)
end

---@class Specifier
---@field before string the text that leads up to it
---@field code string
---@field flags string
---@field width integer
---@field precision? integer
---@field for_lua? string what does the same in Lua's `string.format`, for an ordinary number

---@param template string
---@return Specifier[] specifiers with the text after the last as `rest`
function read_specifiers(template)
  local specifiers, before, at = {}, "", 1
  while true do
    local percent = string.find(template, "%", at, true)
    before = before .. string.sub(template, at, (percent or 0) - 1)
    if not percent then break end
    local flags, width, precision, code, after = string.match(template, "^([-+ #0]*)(%d*)(%.?%d*)(.?)()", percent + 1)
    if #width > 6 or #precision > 7 then fail("a width or precision is too large") end
    if code == "%" then
      before = before .. "%"
    else
      local whole = string.sub(template, percent, after - 1)
      specifiers[#specifiers + 1], before = {
        before = before, code = code, flags = flags, width = tonumber(width) or 0,
        precision = precision ~= "" and (tonumber(string.sub(precision, 2)) or 0) or nil,
        for_lua = #width < 3 and #precision < 4 and string.match(whole, "^%%[-+]?0?[1-9]?%d?%.?%d*[df]$"),
      }, ""
    end
    at = after
  end
  specifiers.rest = before
  return specifiers
end

FORMATS = new_cache(read_specifiers)

---@param specifier Specifier
---@param place integer the argument's number, for a message
---@return string
function formatted_argument(specifier, value, place)
  local code = specifier.code
  if specifier.for_lua and is_number(value) and math.abs(value) < 2 ^ 31 then
    return string.format(specifier.for_lua, code == "d" and truncated(value) or value)
  end
  local prefix, body, takes_zeros = formatted_value(code, specifier.flags, specifier.precision, value, place)
  return padded(prefix, body, specifier.flags, specifier.width, takes_zeros)
end

function formatted(template, ...)
  local specifiers, values, text = cached(FORMATS, text_argument(template, 1)), { ... }, ""
  for i, specifier in ipairs(specifiers) do
    text = text .. specifier.before .. formatted_argument(specifier, values[i], i + 1)
  end
  return text .. specifiers.rest
end

function has_flag(flags, flag)
  return flags ~= "" and string.find(flags, flag, 1, true) ~= nil
end

function padded(prefix, body, flags, width, takes_zeros)
  local missing = width - #prefix - #body
  if missing <= 0 then return prefix .. body end
  if has_flag(flags, "-") then return prefix .. body .. string.rep(" ", missing) end
  if takes_zeros and has_flag(flags, "0") then return prefix .. string.rep("0", missing) .. body end
  return string.rep(" ", missing) .. prefix .. body
end

function sign_text(is_negative, flags)
  return is_negative and "-" or has_flag(flags, "+") and "+" or has_flag(flags, " ") and " " or ""
end

function code_literal(text)
  local function escape(character)
    return string.byte(character) < 32 and string.format("\\%03d", string.byte(character)) or "\\" .. character
  end
  return "'" .. string.gsub(text, "[%c\\']", escape) .. "'"
end

RADIXES = { d = 10, i = 10, u = 10, o = 8, x = 16, X = 16, b = 2 }

---@return string prefix, string body, boolean takes_zeros
function formatted_value(code, flags, precision, value, place)
  if code == "s" then
    local is_shown = value == nil or is_boolean(value) or is_wide(value) or meta_field(value, "_tostring") ~= nil
    local text = is_shown and shown(value) or text_argument(value, place)
    return "", string.sub(text, 1, precision or -1), false
  end
  if code == "q" then return "", code_literal(text_argument(value, place)), false end
  if code == "c" then return "", string.char(whole_argument(value, place) % 256), false end
  if RADIXES[code] then return formatted_whole(code, flags, precision, value, place) end
  if code == "" or not string.find("eEfgG", code, 1, true) then fail("there is no format code '%" .. code .. "'") end
  local number = number_argument(value, place)
  local sign = sign_text(number < 0 or 1 / number < 0, flags)
  if not is_finite(number) then return sign, number_text(math.abs(number)), false end
  local specifier = (has_flag(flags, "#") and "%#." or "%.") .. math.min(precision or 6, 99) .. code
  return sign, string.format(specifier, math.abs(number)), true
end

function formatted_whole(code, flags, precision, value, place)
  local radix, prefix = RADIXES[code], ""
  local digits
  if meta_field(value, "_type") == "math.size64" then
    digits = string.match(value_text(value, radix + 0.0), "[^x]*$")
  elseif code == "d" or code == "i" then
    local number = number_argument(value, place)
    prefix = sign_text(number <= -1, flags)
    digits = is_finite(number) and string.format("%.0f", math.abs(number) // 1) or number_text(math.abs(number))
  else
    digits = digits_in_radix(as_unsigned(number_argument(value, place)), radix)
  end
  if has_flag(flags, "#") and digits ~= "0" then
    prefix = radix == 16 and "0" .. code or radix == 8 and "0" or prefix
  end
  if precision == 0 and digits == "0" then digits = "" end
  digits = string.rep("0", (precision or 0) - #digits) .. digits
  return prefix, code == "x" and string.lower(digits) or digits, not precision
end
