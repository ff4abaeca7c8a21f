-- Comparison. Floats count as equal within a relative tolerance, so the inline forms settle only what
-- is far from that edge, and finite.

---@inline
function less(at, a, b)
  if is_integer(a) and is_integer(b) then return a < b end
  if is_number(a) and is_number(b) then
    local low, high = a * 1.0, b * 1.0
    if low >= high then return false end
    if high - low > (math.abs(low) + math.abs(high) + 1.0) * 1e-15 then return true end
  end
  if is_string(a) and is_string(b) then return a < b end
  return compare(at, "<", a, b)
end

---@inline
function greater(at, a, b)
  if is_integer(a) and is_integer(b) then return a > b end
  if is_number(a) and is_number(b) then
    local low, high = b * 1.0, a * 1.0
    if low >= high then return false end
    if high - low > (math.abs(low) + math.abs(high) + 1.0) * 1e-15 then return true end
  end
  if is_string(a) and is_string(b) then return a > b end
  return compare(at, ">", a, b)
end

---@inline
function at_most(at, a, b)
  if is_integer(a) and is_integer(b) then return a <= b end
  if is_number(a) and is_number(b) then
    local low, high = a * 1.0, b * 1.0
    if low <= high and high - low < 1e308 then return true end
    if low - high > (math.abs(low) + math.abs(high) + 1.0) * 1e-15 then return false end
  end
  if is_string(a) and is_string(b) then return a <= b end
  return compare(at, "<=", a, b)
end

---@inline
function at_least(at, a, b)
  if is_integer(a) and is_integer(b) then return a >= b end
  if is_number(a) and is_number(b) then
    local low, high = b * 1.0, a * 1.0
    if low <= high and high - low < 1e308 then return true end
    if low - high > (math.abs(low) + math.abs(high) + 1.0) * 1e-15 then return false end
  end
  if is_string(a) and is_string(b) then return a >= b end
  return compare(at, ">=", a, b)
end

---@inline
function equals(at, a, b)
  if is_integer(a) and is_integer(b) then return a == b end
  if is_string(a) and is_string(b) then return a == b end
  if is_table(a) and is_table(b) and getmetatable(a) == Char and getmetatable(b) == Char then
    return a.code == b.code
  end
  if is_float(a) and is_float(b) then
    if a - b == 0 then return true end
    if math.abs(a - b) > (math.abs(a) + math.abs(b) + 1.0) * 1e-15 then return false end
  end
  return compare(at, "==", a, b)
end

---@inline
function differs(at, a, b)
  if is_integer(a) and is_integer(b) then return a ~= b end
  if is_string(a) and is_string(b) then return a ~= b end
  if is_table(a) and is_table(b) and getmetatable(a) == Char and getmetatable(b) == Char then
    return a.code ~= b.code
  end
  if is_float(a) and is_float(b) then
    if a - b == 0 then return false end
    if math.abs(a - b) > (math.abs(a) + math.abs(b) + 1.0) * 1e-15 then return true end
  end
  return compare(at, "!=", a, b)
end

--- The code of a character, for comparing it with a literal one. Anything else gives nil.
---@inline
function char_code(x)
  if is_table(x) and getmetatable(x) == Char then return x.code end
  return nil
end

EPSILON = 2.220446049250313e-16

function compare_floats(operator, x, y)
  local scale = x * y == 0 and 1.0 or math.max(math.abs(x), math.abs(y))
  local excess = (x - y) / scale
  if operator == "==" then return math.abs(excess) <= EPSILON end
  if operator == "!=" then return math.abs(excess) > EPSILON end
  if operator == "<" then return -excess > EPSILON end
  if operator == ">" then return excess > EPSILON end
  if operator == "<=" then return -excess > -EPSILON end
  return excess > -EPSILON
end

function is_numeric(x)
  local kind = is_table(x) and getmetatable(x)
  return is_number(x) or kind and kind.is_number
end

---@return boolean
function compare(at, operator, a, b)
  if is_number(a) and is_number(b) then return compare_floats(operator, a * 1.0, b * 1.0) end
  local x, y = text_of(a), text_of(b)
  if x and y then return order_satisfies(operator, x == y and 0 or x < y and -1 or 1) end
  if is_boolean(a) and is_boolean(b) then return order_satisfies(operator, (a and 1 or 0) - (b and 1 or 0)) end
  if a == nil and b == nil then return operator == "==" end
  if is_foreign(a) or is_foreign(b) then return Foreign_compare(at, operator, a, b) end

  local left, right = type_of(a), type_of(b)
  if left == "blob" and right == "char" then return missing(at, operator, a, b) end
  local answer
  if getmetatable(a) ~= getmetatable(b) or left ~= right then
    local are_ranges = is_table(a) and is_table(b) and span_of(a) and span_of(b)
    if not (is_numeric(a) and is_numeric(b)) and (operator == "!=" or not are_ranges) then return operator == "!=" end
  elseif operator == "==" or operator == "!=" then
    answer = have_same_contents(at, a, b, items_equal)
    if answer ~= nil then return answer == (operator == "==") end
  end
  answer = operate_by_kind(at, operator, a, b)
  if answer == nil then return missing(at, operator, a, b) end
  return answer == true
end

--- For two values of one type. Nil unless they are collections or ranges.
function have_same_contents(at, a, b, are_same)
  if a[0] then
    if a[0] ~= b[0] then return false end
    for index = 1, a[0] do
      if not are_same(at, a[index], b[index]) then return false end
    end
    return true
  elseif not getmetatable(a) then
    if count_entries(a) ~= count_entries(b) then return false end
    for key, entry in next, a do
      if is_string(key) and (b[key] == nil or not are_same(at, from_entry(entry), from_entry(b[key]))) then
        return false
      end
    end
    return true
  elseif a.from then
    return a.from == b.from and a.to == b.to
  end
end

--- A literal of a `switch` arm matches only a value of its own type.
function matches_literal(at, x, literal)
  if type_of(x) ~= type_of(literal) or getmetatable(x) ~= getmetatable(literal) then return false end
  if not is_table(x) then return x == literal end
  return rawequal(x, literal) or have_same_contents(at, x, literal, matches_literal) == true
end

---@inline
function matches_integer(x, literal)
  return is_integer(x) and x == literal
end

---@inline
function matches_range(x, from, to, is_inclusive)
  if is_integer(x) then return x >= from and (x < to or is_inclusive and x == to) end
  return other_matches_range(x, from, to, is_inclusive)
end

function other_matches_range(x, from, to, is_inclusive)
  if is_float(x) then return x >= from * 1.0 and (x < to * 1.0 or is_inclusive and x == to * 1.0) end
  local kind = type_of(x)
  if kind == "decimal" then return at_least(0, x, from) and (is_inclusive and at_most or less)(0, x, to) end
  return kind == (is_inclusive and "range=" or "range") and x.from == from and x.to == to
end
