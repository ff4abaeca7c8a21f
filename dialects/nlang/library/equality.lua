-- Strict and loose equality.

--- `=`. Where no operand can be styled text or the host's, the front end compares directly.
---@inline
function is_same(a, b)
  if a == b then return true end
  if not is_table(a) and not is_table(b) then return false end
  return is_same_table(a, b)
end

function is_same_table(a, b)
  if foreign_in(a) and foreign_in(b) then return Foreign_operate("==", a, b) end
  return unstyled(a) == unstyled(b)
end

--- `is`
---@inline
function is_alike(a, b)
  if is_float(a) and is_float(b) then return a == b end
  if is_string(a) and is_string(b) then return a == b end
  if is_boolean(a) and is_boolean(b) then return a == b end
  return are_others_alike(a, b)
end

---@param open table<table, boolean>|nil the inner containers on the left that are being compared
function are_others_alike(a, b, open)
  a, b = unstyled(a), unstyled(b)
  if a == nil or b == nil then return a == b end
  if is_function(a) or is_function(b) then return false end
  if not is_table(a) and not is_table(b) then
    if type(a) == type(b) then return a == b end
    return coerce_to_number(a) == coerce_to_number(b)
  end
  local kind = kind_of(a)
  if kind ~= kind_of(b) or kind == "promise" then return false end
  if kind ~= "object" and not is_sequence(a) then return is_same(a, b) end
  return (kind == "object" and are_objects_alike or are_sequences_alike)(a, b, open)
end

---@param open table<table, boolean>|nil
---@return boolean
function are_members_alike(a, b, open)
  if not is_table(a) then return is_alike(a, b) end
  open = open or {}
  if open[a] then fail("Cannot compare data that contains itself") end
  open[a] = true
  local are_alike = are_others_alike(a, b, open)
  open[a] = nil
  return are_alike
end

function are_sequences_alike(a, b, open)
  if a[0] ~= b[0] then return false end
  for i = 1, a[0] do
    if not are_members_alike(a[i], b[i], open) then return false end
  end
  return true
end

function are_objects_alike(a, b, open)
  local keys, other_layout = keys_of(a), layout_of(b)
  if keys[0] ~= keys_of(b)[0] then return false end
  for i = 1, keys[0] do
    local key = keys[i]
    if not (other_layout[key] and are_members_alike(a[key], b[key], open)) then return false end
  end
  return true
end

function is_in(value, sequence)
  expect_sequence(sequence, "The right side of `is in`")
  for i = 1, sequence[0] do
    if is_alike(value, sequence[i]) then return true end
  end
  return false
end

RADIXES = { x = 16, o = 8, b = 2 }

--- JavaScript's `Number(value)`, for a number, boolean or string.
function coerce_to_number(value)
  if is_boolean(value) then return value and 1.0 or 0.0 end
  if not is_string(value) then return value end
  local text = trimmed(value)
  if text == "" then return 0.0 end
  if string.find(text, "^[+-]?Infinity$") then return string.byte(text) == 45 and -math.huge or math.huge end
  local prefix, digits = string.match(string.lower(text), "^0([xob])(%x+)$")
  if prefix then return parse_digits(digits, RADIXES[prefix]) end
  if string.find(text, "^[+-]?%d+$") then text = text .. ".0" end
  return string.find(text, "^[%d.eE+-]+$") and tonumber(text) or 0.0 / 0.0
end

function parse_digits(digits, radix)
  local total = 0.0
  for i = 1, #digits do
    local digit = tonumber(string.sub(digits, i, i), 16)
    if digit >= radix then return 0.0 / 0.0 end
    total = total * radix + digit
  end
  return total
end
