-- Compiles and runs patterns. Each part becomes a function that matches at a position and then calls
-- the rest. Repetition is a loop, so the stack grows with the pattern and never with the text.
--
-- The front end mentions `Pattern` for a script that names a function with a pattern argument.

Pattern = new_cache(compile_pattern)

---@return table parts each an `item` with its `least`, `most` and `is_lazy`, or the `marks` of a capture
function read_parts(reader)
  local parts, open = {}, {}
  while peek(reader) ~= "" do
    if take(reader, "%(") then
      reader.captures = reader.captures + 1
      open[#open + 1], reader.is_open[reader.captures] = reader.captures, true
      reader.is_position[reader.captures] = peek(reader) == ")"
      parts[#parts + 1] = { marks = reader.starts, capture = reader.captures }
    elseif take(reader, "%)") then
      local capture = table.remove(open) or bad_pattern(reader, "has a ')' too many")
      reader.is_open[capture] = false
      parts[#parts + 1] = { marks = reader.stops, capture = capture }
    elseif #parts == #open and peek(reader, 1) ~= "|" and take(reader, "%^") then
      reader.is_anchored = true
    else
      local part = { item = read_item(reader, false) }
      if not part.item.is_reference then part.item, part.least, part.most = read_repetition(reader, part.item) end
      part.is_lazy = part.least and take(reader, "%?")
      parts[#parts + 1] = part
    end
  end
  if #open > 0 then bad_pattern(reader, "lacks a ')'") end
  return parts
end

function greedy_bytes(set, least, most, rest)
  return function(text, at)
    local after, limit = at, math.min(#text + 1, at + most)
    while after < limit and set[string.byte(text, after)] do after = after + 1 end
    for stop = after, at + least, -1 do
      local finished = rest(text, stop)
      if finished then return finished end
    end
    return nil
  end
end

function greedy_items(step, least, most, rest)
  return function(text, at)
    local stops, count = { [0] = at }, 0
    while count < most do
      local after = step(text, stops[count])
      if not after or after == stops[count] and count >= least then break end
      count = count + 1
      stops[count] = after
    end
    for taken = count, least, -1 do
      local finished = rest(text, stops[taken])
      if finished then return finished end
    end
    return nil
  end
end

function lazy_items(step, least, most, rest)
  return function(text, at)
    local count = 0
    while true do
      local finished = count >= least and rest(text, at)
      if finished then return finished end
      local after = count < most and step(text, at)
      if not after or after == at and count >= least then return nil end
      at, count = after, count + 1
    end
  end
end

function one_of_items(choices, rest)
  return function(text, at)
    for i = 1, #choices do
      local after = choices[i].step(text, at)
      local finished = after and rest(text, after)
      if finished then return finished end
    end
    return nil
  end
end

function matcher_of(part, rest)
  local item, marks, capture = part.item, part.marks, part.capture
  if marks then
    return function(text, at)
      marks[capture] = at
      return rest(text, at)
    end
  end
  if part.is_lazy then return lazy_items(item.step, part.least, part.most, rest) end
  if part.least and item.set then return greedy_bytes(item.set, part.least, part.most, rest) end
  if part.least then return greedy_items(item.step, part.least, part.most, rest) end
  if item.choices then return one_of_items(item.choices, rest) end
  local step = item.step
  return function(text, at)
    local after = step(text, at)
    return after and rest(text, after)
  end
end

function compile_pattern(source)
  local pattern = { source = source, at = 1, captures = 0, starts = {}, stops = {}, is_open = {}, is_position = {} }
  local marks, raw = string.match(source, "^(@@?)(.+)$")
  local parts = marks and { { item = text_item(raw, marks == "@@") } } or read_parts(pattern)
  pattern.is_raw = marks ~= nil
  pattern.exact = marks == "@" and raw or string.match(source, "^[%w_ ,;=/\128-\255]+$")
  pattern.run = function(_, at) return at end
  local leading
  for i = #parts, 1, -1 do
    pattern.run, leading = matcher_of(parts[i], pattern.run), parts[i].item and parts[i] or leading
  end
  local set = leading and leading.item.set
  if set and leading.least ~= 0 then pattern.first_bytes = set end
  -- If `p+ rest` fails, it fails all along that run of `p`. Skipping the run keeps the search linear.
  if set and leading.most == math.huge and not pattern.has_references then pattern.run_bytes = set end
  return pattern
end

function Pattern_named(source)
  return cached(Pattern, source)
end

function pattern_argument(source, place)
  if not Pattern_named then fail("koinec left out patterns, as the script spells out no function that takes one") end
  return Pattern_named(text_argument(source, place))
end

---@return integer? first, integer? after
function search_pattern(pattern, text, at)
  local last = #text + 1
  if at > last then return nil end
  if pattern.exact then
    local first, stop = string.find(text, pattern.exact, at, true)
    return first, stop and stop + 1
  end
  local run, first_bytes, run_bytes = pattern.run, pattern.first_bytes, pattern.run_bytes
  if pattern.is_anchored then last, first_bytes = at, nil end
  while at <= last do
    while first_bytes and at < last and not first_bytes[string.byte(text, at)] do at = at + 1 end
    local after = run(text, at)
    if after then return at, after end
    while run_bytes and at < last and run_bytes[string.byte(text, at)] do at = at + 1 end
    at = at + 1
  end
  return nil
end

---The captures of the latest match, from this one on.
function captured(pattern, text, number)
  if number > pattern.captures then return end
  local first = pattern.starts[number]
  local value = pattern.is_position[number] and first + 0.0 or string.sub(text, first, pattern.stops[number] - 1)
  return value, captured(pattern, text, number + 1)
end

---The captures, or the whole match if there are none.
function matched(pattern, text, first, after)
  if pattern.captures == 0 then return string.sub(text, first, after - 1) end
  return captured(pattern, text, 1)
end
