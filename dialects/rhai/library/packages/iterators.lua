-- Ranges, and the other things that exist only to be walked by `for`.

Steps = { name = "range", iterate = Steps_iterate }
Characters = { name = "range", iterate = Characters_iterate }
Bits = { name = "range", iterate = Bits_iterate }

function range_2(at, from, to)
  if is_integer(from) and is_integer(to) then return new_range(from, to, false) end
  if type_of(from) == "range" and from.from and is_integer(to) then return range_3(at, from.from, from.to, to) end
  return missing(at, "range", from, to)
end

-- Nil on overflow.
function step_from(value, step)
  if is_table(value) then return Decimal_sum(value, step) end
  local following = value + step
  if is_integer(value) and (following < value) ~= (step < 0) then return nil end
  return following
end

function comes_before(a, b)
  if is_table(a) then return Decimal_compare(a, b) < 0 end
  return a < b
end

function range_3(at, first, limit, step)
  local kind = type_of(first)
  if type_of(limit) ~= kind or type_of(step) ~= kind or (kind ~= "i64" and kind ~= "f64" and kind ~= "decimal") then
    return missing(at, "range", first, limit, step)
  end
  local second = step_from(first, step)
  if second == first or (second and kind == "decimal" and Decimal_compare(first, second) == 0) then
    local message = "step value cannot be zero\nin call to function 'range'"
    fail(at, "ErrorInFunctionCall", message, { ["function"] = "range", source = "" })
  end
  local rises = second and comes_before(first, limit) and comes_before(first, second)
  local falls = second and comes_before(limit, first) and comes_before(second, first)
  return setmetatable({ first = (rises or falls) and first or nil, limit = limit, step = step, rises = rises }, Steps)
end

-- An item whose successor would overflow is left out, as in the engine.
function Steps_iterate(steps)
  local upcoming, limit, step, rises = steps.first, steps.limit, steps.step, steps.rises
  if is_integer(upcoming) then return iterate_integers(upcoming, limit, step) end
  return function()
    local item = upcoming
    upcoming = item and step_from(item, step)
    if not upcoming then return nil end
    if not (rises and comes_before(upcoming, limit) or not rises and comes_before(limit, upcoming)) then
      upcoming = nil
    end
    return item
  end
end

function iterate_integers(upcoming, limit, step)
  return function()
    local item = upcoming
    if step > 0 and item >= limit or step < 0 and item <= limit or not sum_fits(item, step) then return nil end
    upcoming = item + step
    return item
  end
end

function Characters_iterate(characters)
  return iterate_text(characters.content)
end

function chars_1(at, x)
  return is_string(x) and setmetatable({ content = x }, Characters) or missing(at, "chars", x)
end

function chars_getter(at, x)
  return is_string(x) and chars_1(at, x) or no_property(at, "chars", x)
end

function chars_2(at, x, which)
  local start, count = which, math.maxinteger
  if not is_integer(which) then start, count = span_of(which, 0) end
  return start and is_string(x) and chars_3(at, x, start, count) or missing(at, "chars", x, which)
end

function chars_3(at, x, start, count)
  if is_string(x) and is_integer(start) and is_integer(count) then
    return chars_1(at, slice_text(x, start, count))
  end
  return missing(at, "chars", x, start, count)
end

function Bits_iterate(bits)
  local offset = -1
  return function()
    offset = offset + 1
    if offset < bits.count then return bits.value >> offset & 1 == 1 end
  end
end

function bits_1(at, x)
  return is_integer(x) and bits_3(at, x, 0, 64) or missing(at, "bits", x)
end

function bits_getter(at, x)
  return is_integer(x) and bits_3(at, x, 0, 64) or no_property(at, "bits", x)
end

function bits_2(at, x, which)
  local start, count = which, 64
  if not is_integer(which) then start, count = span_of(which, 0) end
  return start and is_integer(x) and bits_3(at, x, start, count) or missing(at, "bits", x, which)
end

function bits_3(at, x, start, count)
  if not (is_integer(x) and is_integer(start) and is_integer(count)) then
    return missing(at, "bits", x, start, count)
  end
  local offset = bit_offset(at, start)
  return setmetatable({ value = x >> offset, count = math.min(count, 64 - offset) }, Bits)
end

function start_1(at, x)
  if not span_of(x) then return missing(at, "start", x) end
  return x.from
end

function start_getter(at, x)
  if not span_of(x) then return no_property(at, "start", x) end
  return x.from
end

function end_1(at, x)
  if not span_of(x) then return missing(at, "end", x) end
  return x.to
end

function end_getter(at, x)
  if not span_of(x) then return no_property(at, "end", x) end
  return x.to
end

function is_inclusive_1(at, x)
  if not span_of(x) then return missing(at, "is_inclusive", x) end
  return type_of(x) == "range="
end

function is_inclusive_getter(at, x)
  if not span_of(x) then return no_property(at, "is_inclusive", x) end
  return is_inclusive_1(at, x)
end

function is_exclusive_1(at, x)
  if not span_of(x) then return missing(at, "is_exclusive", x) end
  return type_of(x) == "range"
end

function is_exclusive_getter(at, x)
  if not span_of(x) then return no_property(at, "is_exclusive", x) end
  return is_exclusive_1(at, x)
end
