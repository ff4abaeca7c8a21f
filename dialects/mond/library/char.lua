-- The Char library. Most members take a string and an index, which is 0 if it is left out.

Char = library_object({}, ObjectPrototype)

function is_high_surrogate(unit)
  return unit >= 0xd800 and unit < 0xdc00
end

function is_low_surrogate(unit)
  return unit >= 0xdc00 and unit < 0xe000
end

--- The character at the index, which may be a surrogate pair, and its first unit.
---@return integer code
---@return integer unit
function character_argument(name, ...)
  local text, index = accept_optional(name, "si", 1, ...)
  local unit = unit_at(text, index or 0) or fail(name .. ": index out of bounds")
  local low = is_high_surrogate(unit) and unit_at(text, (index or 0) + 1)
  return low and is_low_surrogate(low) and paired_code(unit, low) or unit, unit
end

function unit_argument(name, ...)
  return (select(2, character_argument(name, ...)))
end

--- The runs of UNICODE_CATEGORIES, which are read when one is first needed.
CATEGORY_RUNS = { starts = {}, names = {}, known = {} }

---@return string category two letters, such as "Lu"
function category_of(code)
  local starts, names, known = CATEGORY_RUNS.starts, CATEGORY_RUNS.names, CATEGORY_RUNS.known
  if known[code] then return known[code] end
  if #starts == 0 then
    local next_start = 0
    for name, count in string.gmatch(UNICODE_CATEGORIES, "(%a%a)(%d*)") do
      starts[#starts + 1], names[#names + 1] = next_start, name
      next_start = next_start + (tonumber(count) or 1)
    end
  end
  local low, high = 1, #starts
  while low < high do
    local middle = (low + high + 1) // 2
    if starts[middle] <= code then low = middle else high = middle - 1 end
  end
  known[code] = names[low]
  return names[low]
end

--- Whether the character's category starts so.
function is_in_category(name, prefix, ...)
  return string.sub(category_of((character_argument(name, ...))), 1, #prefix) == prefix
end

function Char.isControl(...) return is_in_category("Char.isControl", "Cc", ...) end
function Char.isDigit(...) return is_in_category("Char.isDigit", "Nd", ...) end
function Char.isLetter(...) return is_in_category("Char.isLetter", "L", ...) end
function Char.isLower(...) return is_in_category("Char.isLower", "Ll", ...) end
function Char.isNumber(...) return is_in_category("Char.isNumber", "N", ...) end
function Char.isPunctuation(...) return is_in_category("Char.isPunctuation", "P", ...) end
function Char.isSeparator(...) return is_in_category("Char.isSeparator", "Z", ...) end
function Char.isSymbol(...) return is_in_category("Char.isSymbol", "S", ...) end
function Char.isUpper(...) return is_in_category("Char.isUpper", "Lu", ...) end
function Char.isHighSurrogate(...) return is_high_surrogate(unit_argument("Char.isHighSurrogate", ...)) end
function Char.isLowSurrogate(...) return is_low_surrogate(unit_argument("Char.isLowSurrogate", ...)) end
function Char.isSurrogatePair(...) return character_argument("Char.isSurrogatePair", ...) > 0xffff end
function Char.isWhiteSpace(...) return is_space(unit_argument("Char.isWhiteSpace", ...)) end

function Char.isLetterOrDigit(...)
  local category = category_of((character_argument("Char.isLetterOrDigit", ...)))
  return category == "Nd" or string.sub(category, 1, 1) == "L"
end

function Char.isSurrogate(...)
  local unit = unit_argument("Char.isSurrogate", ...)
  return is_high_surrogate(unit) or is_low_surrogate(unit)
end

--- The number is a signed 16-bit one.
function Char.toNumber(...)
  return (unit_argument("Char.toNumber", ...) + 0x8000) % 0x10000 - 32768.0
end

function Char.fromNumber(...)
  return encode(accept("Char.fromNumber", "i", ...) % 0x10000)
end

function is_scalar(code)
  return code >= 0 and code < 0xd800 or code >= 0xe000 and code <= 0x10ffff
end

function Char.convertFromUtf32(...)
  local code = accept("Char.convertFromUtf32", "i", ...)
  return is_scalar(code) and encode(code) or fail("Char.convertFromUtf32: not a Unicode character")
end

function Char.convertToUtf32(...)
  local code = character_argument("Char.convertToUtf32", ...)
  return is_scalar(code) and code + 0.0 or fail("Char.convertToUtf32: found half of a surrogate pair")
end

function Char.getNumericValue(...)
  local code = character_argument("Char.getNumericValue", ...)
  for first, count, numerator, denominator in string.gmatch(UNICODE_NUMBERS, "(%x+)%+(%d+)=([-%d]+)/?(%d*)") do
    local offset = code - tonumber(first, 16)
    if offset < 0 then break end
    if offset < tonumber(count) then return (tonumber(numerator) + offset) / (tonumber(denominator) or 1) end
  end
  return -1.0
end

CATEGORY_NAMES = {
  Lu = "UppercaseLetter", Ll = "LowercaseLetter", Lt = "TitlecaseLetter", Lm = "ModifierLetter", Lo = "OtherLetter",
  Mn = "NonSpacingMark", Mc = "SpacingCombiningMark", Me = "EnclosingMark", Nd = "DecimalDigitNumber",
  Nl = "LetterNumber", No = "OtherNumber", Zs = "SpaceSeparator", Zl = "LineSeparator", Zp = "ParagraphSeparator",
  Cc = "Control", Cf = "Format", Cs = "Surrogate", Co = "PrivateUse", Cn = "OtherNotAssigned",
  Pc = "ConnectorPunctuation", Pd = "DashPunctuation", Ps = "OpenPunctuation", Pe = "ClosePunctuation",
  Pi = "InitialQuotePunctuation", Pf = "FinalQuotePunctuation", Po = "OtherPunctuation", Sm = "MathSymbol",
  Sc = "CurrencySymbol", Sk = "ModifierSymbol", So = "OtherSymbol",
}

function Char.getUnicodeCategory(...)
  return CATEGORY_NAMES[category_of((character_argument("Char.getUnicodeCategory", ...)))]
end
