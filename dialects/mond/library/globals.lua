-- The global object, the console, parsing numbers, and operators as values.

GLOBAL = new_object()

--- `global` as a value. Only a script that uses it so can tell that it holds the library.
function whole_global()
  local layout = private_layout(GLOBAL)
  if layout.reserved then return GLOBAL end
  local library = {
    Char = Char, Json = Json, Math = Math, Random = global_Random, error = global_error,
    parseFloat = global_parseFloat, parseHex = global_parseHex, parseInt = global_parseInt, print = global_print,
    printLn = global_printLn, proxyCreate = global_proxyCreate, readLn = global_readLn, require = global_require,
    try = global_try,
    op_Ampersand = global_op_Ampersand, op_AmpersandAmpersand = global_op_AmpersandAmpersand,
    op_Asterisk = global_op_Asterisk, op_AsteriskAsterisk = global_op_AsteriskAsterisk, op_Bang = global_op_Bang,
    op_BangEquals = global_op_BangEquals, op_Caret = global_op_Caret, op_Dot = global_op_Dot,
    op_EqualsEquals = global_op_EqualsEquals, op_LeftAngle = global_op_LeftAngle,
    op_LeftAngleEquals = global_op_LeftAngleEquals, op_LeftAngleLeftAngle = global_op_LeftAngleLeftAngle,
    op_Minus = global_op_Minus, op_MinusMinus = global_op_MinusMinus, op_Percent = global_op_Percent,
    op_Pipe = global_op_Pipe, op_PipePipe = global_op_PipePipe, op_Plus = global_op_Plus,
    op_PlusPlus = global_op_PlusPlus, op_RightAngle = global_op_RightAngle,
    op_RightAngleEquals = global_op_RightAngleEquals, op_RightAngleRightAngle = global_op_RightAngleRightAngle,
    op_Slash = global_op_Slash, op_Tilde = global_op_Tilde,
  }
  for _, name in ipairs((keys_of(library_object(library)))) do put_member(GLOBAL, name, library[name]) end
  layout.reserved = library
  mark(GLOBAL)
  return GLOBAL
end

--- The first half of a surrogate pair, which waits for the next print.
CONSOLE = { pending = "" }

function write_text(text)
  if CONSOLE.pending ~= "" or string.find(text, "\237", 1, true) then
    text = CONSOLE.pending .. text
    CONSOLE.pending = string.match(text, "\237[\160-\175].$") or ""
    text = to_utf8(string.sub(text, 1, #text - #CONSOLE.pending))
  end
  io.write(text)
end

function global_print(...)
  local values = { ... }
  for index = 1, select("#", ...) do write_text(text_of(values[index])) end
end

function global_printLn(...)
  global_print(...)
  write_text("\n")
end

function global_readLn(...)
  accept("readLn", "", ...)
  io.stdout:flush()
  local line = io.read()
  return line and from_utf8((string.gsub(line, "\r$", ""))) or NULL
end

--- Digits with an optional point and exponent, and nothing else.
---@param text string
---@return number?
function decimal_value(text)
  local digits, exponent = string.match(text, "^([+-]?%d*%.?%d*)(.*)$")
  if not string.find(digits, "%d") or exponent ~= "" and not string.find(exponent, "^[eE][+-]?%d+$") then return nil end
  return tonumber(digits .. (exponent == "" and "e0" or exponent))
end

function global_parseFloat(...)
  local text = string.match(accept("parseFloat", "s", ...), "^%s*(.*%S)") or ""
  local sign, word = string.match(string.lower(text), "^([+-]?)(%a*)$")
  if word == "nan" then return 0.0 / 0.0 end
  if word == "infinity" then return sign == "-" and -math.huge or math.huge end
  return decimal_value(text)
end

--- The number must fit in 64 bits.
function global_parseInt(...)
  local sign, digits = string.match(accept("parseInt", "s", ...), "^%s*([+-]?)(%d+)%s*$")
  if not digits then return nil end
  digits = string.match(digits, "^0*(.+)$")
  local largest = sign == "-" and "9223372036854775808" or "9223372036854775807"
  if #digits > #largest or #digits == #largest and digits > largest then return nil end
  return decimal_value(sign .. digits) + 0.0
end

--- The highest of 64 bits is the sign.
function global_parseHex(...)
  local digits = string.match(accept("parseHex", "s", ...), "^%s*(%x+)%s*$")
  digits = digits and string.match(digits, "^0*(.+)$")
  if not digits or #digits > 16 then return nil end
  local high, low = tonumber("0" .. string.sub(digits, 1, -9), 16), tonumber(string.sub(digits, -8), 16)
  return wrap32(high) * 4294967296.0 + low
end

--- An operator as a function of one operand, or of two.
---@param name string
---@param of_one? function
---@param of_two? function
function operator_value(name, of_one, of_two)
  return function(...)
    local count = select("#", ...)
    local operator = count == 1 and of_one or count == 2 and of_two or mismatch(name)
    return operator(...)
  end
end

global_op_Ampersand = operator_value("op_Ampersand", nil, bit_and)
global_op_AmpersandAmpersand = operator_value("op_AmpersandAmpersand", nil, both_true)
global_op_Asterisk = operator_value("op_Asterisk", nil, multiply)
global_op_AsteriskAsterisk = operator_value("op_AsteriskAsterisk", nil, power)
global_op_Bang = operator_value("op_Bang", function(a) return not is_true(a) end)
global_op_BangEquals = operator_value("op_BangEquals", nil, unequal)
global_op_Caret = operator_value("op_Caret", nil, bit_xor)
global_op_Dot = operator_value("op_Dot", nil, get_item)
global_op_EqualsEquals = operator_value("op_EqualsEquals", nil, equal)
global_op_LeftAngle = operator_value("op_LeftAngle", nil, less)
global_op_LeftAngleEquals = operator_value("op_LeftAngleEquals", nil, less_or_equal)
global_op_LeftAngleLeftAngle = operator_value("op_LeftAngleLeftAngle", nil, shift_left)
global_op_Minus = operator_value("op_Minus", negate, subtract)
global_op_MinusMinus = operator_value("op_MinusMinus", function(a) return number_of(a) - 1.0 end)
global_op_Percent = operator_value("op_Percent", nil, remainder)
global_op_Pipe = operator_value("op_Pipe", nil, bit_or)
global_op_PipePipe = operator_value("op_PipePipe", nil, either_true)
global_op_Plus = operator_value("op_Plus", nil, add)
global_op_PlusPlus = operator_value("op_PlusPlus", function(a) return number_of(a) + 1.0 end)
global_op_RightAngle = operator_value("op_RightAngle", nil, greater)
global_op_RightAngleEquals = operator_value("op_RightAngleEquals", nil, greater_or_equal)
global_op_RightAngleRightAngle = operator_value("op_RightAngleRightAngle", nil, shift_right)
global_op_Slash = operator_value("op_Slash", nil, divide)
global_op_Tilde = operator_value("op_Tilde", bit_not)

--- As values, `&&` and `||` go on to combine the bits of both operands, which is what C# makes of them.
function both_true(a, b)
  if is_true(a) then return bit_and(a, b) end
  return a
end

function either_true(a, b)
  if is_true(a) then return a end
  return bit_or(a, b)
end
