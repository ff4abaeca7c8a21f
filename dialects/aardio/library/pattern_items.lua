-- Reads the items of a pattern: what an operator can apply to. An item never backtracks. It has
--
--   step(text, at)  the position after what it matches there, or nil
--   set             the bytes that it matches, if it always matches one
--   width           how many bytes it matches at least
--   is_literal      whether it is one plain character
--
-- A reader has the pattern's `source`, its position `at`, and the `starts` and `stops` of captures.

CLASSES = {
  a = "%a", c = "%c", d = "%d", i = "[^\128-\255]", l = "%l", p = "%p", s = "%s", u = "%u", w = "[%w_]", x = "%x",
  n = "\n", r = "\r", t = "\t", v = "\v", f = "\f", z = "[^\1-\255]",
}

CLASS_SETS = {}

---@return table<integer, boolean>? nothing if the letter names no class
function class_set(letter)
  local class = CLASSES[string.lower(letter)]
  if class and not CLASS_SETS[letter] then
    local set, is_negated = {}, letter ~= string.lower(letter)
    for byte = 0, 255 do
      local is_member = (byte < 128 and string.find(string.char(byte), class)) and true or false
      set[byte] = is_member ~= is_negated
    end
    CLASS_SETS[letter] = set
  end
  return CLASS_SETS[letter]
end

function range_set(low, high)
  local set = {}
  for byte = 0, 255 do set[byte] = byte >= low and byte <= high end
  return set
end

function set_item_of(set, is_literal)
  local function step(text, at)
    if set[string.byte(text, at) or 256] then return at + 1 end
    return nil
  end
  return { set = set, step = step, width = 1, is_literal = is_literal }
end

function text_item(wanted, ignores_case)
  if ignores_case then wanted = string.lower(wanted) end
  local function step(text, at)
    local found = string.sub(text, at, at + #wanted - 1)
    if (ignores_case and string.lower(found) or found) == wanted then return at + #wanted end
    return nil
  end
  return { step = step, width = #wanted }
end

function step_multibyte(text, at)
  if (string.byte(text, at) or 0) < 192 then return nil end
  local after = at + 1
  while (string.byte(text, after) or 0) // 64 == 2 do after = after + 1 end
  return after > at + 1 and after or nil
end

function peek(reader, offset)
  local at = reader.at + (offset or 0)
  return string.sub(reader.source, at, at)
end

---Moves past what the Lua pattern matches, and gives its captures.
function take(reader, wanted)
  local found = { string.find(reader.source, "^" .. wanted, reader.at) }
  if not found[1] then return nil end
  reader.at = found[2] + 1
  return found[3] or true, found[4], found[5]
end

function bad_pattern(reader, problem)
  fail("the pattern \"" .. reader.source .. "\" " .. problem)
end

function read_set(reader)
  local is_negated, set, steps = take(reader, "%^"), range_set(1, 0), {}
  repeat
    if peek(reader) == "" then bad_pattern(reader, "lacks a ']'") end
    local class = peek(reader) == "\\" and class_set(peek(reader, 1))
    local character = take(reader, "([\192-\255][\128-\191]+)")
    if character or take(reader, ":") then
      steps[#steps + 1] = character and text_item(character).step or step_multibyte
    elseif class then
      reader.at = reader.at + 2
    else
      local low = take(reader, "\\?(.)")
      class = range_set(string.byte(low), string.byte(take(reader, "%-\\(%p)") or take(reader, "%-([^%]\\])") or low))
    end
    for byte = 0, class and 255 or -1 do set[byte] = set[byte] or class[byte] end
  until take(reader, "%]")
  for byte = 0, is_negated and 255 or -1 do set[byte] = not set[byte] end
  local single = set_item_of(set)
  if #steps == 0 then return single end
  local function step(text, at)
    for i = 1, #steps do
      local after = steps[i](text, at)
      if after then return not is_negated and after or nil end
    end
    return single.step(text, at)
  end
  return { step = step, width = 1 }
end

function reference_item(reader, number)
  if number < 1 or number > reader.captures or reader.is_open[number] then
    bad_pattern(reader, "refers to no finished capture with \\" .. number)
  end
  reader.has_references = true
  local starts, stops = reader.starts, reader.stops
  local function step(text, at)
    local size = stops[number] - starts[number]
    if string.sub(text, at, at + size - 1) == string.sub(text, starts[number], stops[number] - 1) then
      return at + size
    end
    return nil
  end
  return { step = step, width = 0, is_reference = true }
end

function step_start(_, at) return at == 1 and at or nil end
function step_end(text, at) return at > #text and at or nil end

---One byte or class, a set, or a group.
function read_atom(reader, is_in_group)
  local previous = peek(reader, -1)
  if take(reader, "%[") then return read_set(reader) end
  if peek(reader) == "<" then return read_group(reader) end
  if take(reader, "%.") then return set_item_of(range_set(0, 255)) end
  if take(reader, ":") then return { step = step_multibyte, width = 2 } end
  local is_alternative = previous == "|" or peek(reader, 1) == "|"
  if is_alternative and take(reader, "%^") then return { step = step_start, width = 0 } end
  local is_last = string.find(reader.source, is_in_group and "^%$>" or "^%$%)*$", reader.at)
  if (is_alternative or is_last) and take(reader, "%$") then return { step = step_end, width = 0 } end
  local character = is_in_group and take(reader, "([\192-\255][\128-\191]+)")
  if character then return text_item(character) end
  local escaped = take(reader, "\\(.)")
  if escaped and class_set(escaped) then return set_item_of(class_set(escaped)) end
  if escaped and tonumber(escaped) then return reference_item(reader, tonumber(escaped)) end
  local low = string.byte(escaped or take(reader, "(.)") or bad_pattern(reader, "ends too soon"))
  local high = is_in_group and peek(reader) == "-" and string.byte(peek(reader, 1))
  if high and high > low and digit_value(low) < 36 and digit_value(high) < 36 then
    reader.at = reader.at + 2
    return set_item_of(range_set(low, high))
  end
  return set_item_of(range_set(low, low), not escaped)
end

function balanced_item(open, close, is_innermost)
  local function step(text, at)
    local depth = 1
    at = open.step(text, at)
    while at and at <= #text do
      local closed = close.step(text, at)
      local opened = not closed and open.step(text, at)
      if closed and depth == 1 then return closed end
      if opened and is_innermost then return nil end
      depth = depth + (closed and -1 or opened and 1 or 0)
      at = math.max(closed or opened or 0, at + 1)
    end
    return nil
  end
  return { step = step, width = open.width + close.width }
end

---Matches no bytes, where `item` does not match just before and does match just after.
function boundary_item(item)
  local function step(text, at)
    if at <= #text and not item.step(text, at) then return nil end
    for before = at - 1, math.max(at - (item.set and 1 or math.max(item.width, 4)), 1), -1 do
      if (item.step(text, before) or 0) >= at then return nil end
    end
    return at
  end
  return { step = step, width = 0 }
end

function read_operand(reader, is_in_group)
  local ending = is_in_group and ">" or ""
  if peek(reader) == "!" and peek(reader, 1) ~= ending then
    reader.at = reader.at + 1
    return boundary_item(read_atom(reader, is_in_group))
  end
  if peek(reader) == "%" and peek(reader, 1) ~= ending and peek(reader, 2) ~= ending then
    reader.at = reader.at + 1
    local open, close = read_atom(reader, is_in_group), read_atom(reader, is_in_group)
    return balanced_item(open, close, take(reader, "%?"))
  end
  return read_atom(reader, is_in_group)
end

function either_item(first, second)
  local function step(text, at) return first.step(text, at) or second.step(text, at) end
  local choices = first.choices or { first }
  choices[#choices + 1] = second
  return { step = step, width = math.min(first.width, second.width), choices = choices }
end

function both_item(first, second)
  local function step(text, at)
    local one, other = first.step(text, at), second.step(text, at)
    return one and other and math.max(one, other)
  end
  return { step = step, width = math.max(first.width, second.width) }
end

---An operand, with those that `|` and `&` join to it.
function read_item(reader, is_in_group)
  local item = read_operand(reader, is_in_group)
  if item.is_reference and not is_in_group then return item end
  while true do
    local before = reader.at
    local operator = take(reader, is_in_group and "(|)[^>]" or "([|&])[^()]")
    if not operator then return item end
    reader.at = before + 1
    local other = read_operand(reader, is_in_group)
    if item.is_literal and other.is_literal then
      reader.at = before
      return item
    end
    item = operator == "|" and either_item(item, other) or both_item(item, other)
  end
end

---@return table item which is a new one for a look-ahead
---@return integer? least, number? most
function read_repetition(reader, item)
  local assertion = take(reader, "%?([=!])")
  if assertion then
    local function step(text, at) return (item.step(text, at) ~= nil) == (assertion == "=") and at or nil end
    return { step = step, width = 0 }
  end
  local sign = take(reader, "([+*?])")
  if sign then return item, sign == "+" and 1 or 0, sign == "?" and 1 or math.huge end
  if peek(reader, 1) == "}" then return item end
  local least, comma, most = take(reader, "{(%d*)(,?)(%d*)}")
  if not least then return item end
  return item, tonumber(least) or 0, tonumber(comma == "" and least or most) or math.huge
end

---Takes as many as there are, and never gives one back.
function possessive_item(item, least, most)
  local once = item.step
  local function step(text, at)
    local count = 0
    while count < most do
      local after = once(text, at)
      if after == at then return at end
      if not after then break end
      at, count = after, count + 1
    end
    return count >= least and at or nil
  end
  return { step = step, width = item.width * least }
end

function read_group(reader)
  local marks, raw = take(reader, "<(@@?)(.-)@>")
  if marks then return text_item(raw, marks == "@@") end
  reader.at = reader.at + 1
  local is_negated, steps, width = take(reader, "%^"), {}, 0
  while not take(reader, ">") do
    if peek(reader) == "" then bad_pattern(reader, "lacks a '>'") end
    local item, least, most = read_repetition(reader, read_item(reader, true))
    if least then item = possessive_item(item, least, most) end
    steps[#steps + 1], width = item.step, width + item.width
  end
  local function step(text, at)
    for i = 1, #steps do
      at = steps[i](text, at)
      if not at then return nil end
    end
    return at
  end
  if not is_negated then return { step = step, width = width } end
  width = math.max(width, 1)
  local function step_negated(text, at)
    return at + width <= #text + 1 and not step(text, at) and at + width or nil
  end
  return { step = step_negated, width = width }
end
