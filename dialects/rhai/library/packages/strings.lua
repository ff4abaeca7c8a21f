-- Strings and characters. Positions count code points; in ASCII text those are bytes.

function slice_text(text, start, count)
  local length = count_code_points(text)
  local offset, size = clamp_span(length, start, count)
  if length == #text then return string.sub(text, offset + 1, offset + size) end
  return code_points_between(text, offset, offset + size)
end

--- Puts `part` in place of the characters from offset `first` up to `last`.
function splice_text(text, first, last, part)
  return slice_text(text, 0, first) .. part .. slice_text(text, last, #text)
end

function find_text(text, part, start)
  local length = count_code_points(text)
  local offset = clamp_position(length, start)
  local first = length == #text and offset + 1 or code_point_start(text, offset)
  local found = offset < length and string.find(text, part, first, true)
  if not found then return -1 end
  return length == #text and found - 1 or offset + utf8.len(text, first, found - 1)
end

function pad_text(text, length, filling)
  if length <= count_code_points(text) or filling == "" then return text end
  local lacking, width = length - count_code_points(text), utf8.len(filling)
  return text .. string.rep(filling, lacking // width) .. slice_text(filling, 0, lacking % width)
end

function replace_text(text, old, new)
  if text == "" or not string.find(text, old, 1, true) then return text end
  local parts = split_text(text, old, math.maxinteger)
  return table.concat(parts, new, 1, parts[0])
end

function is_space(code)
  if code < 128 then return code == 32 or (code >= 9 and code <= 13) end
  return host.has_property(code, "whitespace")
end

function trim_text(text)
  local first, after = 1, #text + 1
  while first < after and is_space(utf8.codepoint(text, first)) do first = utf8.offset(text, 2, first) end
  while first < after do
    local last = utf8.offset(text, -1, after)
    if not is_space(utf8.codepoint(text, last)) then break end
    after = last
  end
  return string.sub(text, first, after - 1)
end

-- At most `limit` parts. An empty separator lies at both ends and between all characters.
function split_text(text, separator, limit)
  local parts, count, first, from = {}, 1, 1, 1
  while count < limit and text ~= "" and from <= #text + 1 do
    local found, last = string.find(text, separator, from, true)
    if not found then break end
    parts[count] = string.sub(text, first, found - 1)
    count, first, from = count + 1, last + 1, last + 1
    if separator == "" then from = utf8.offset(text, 2, first) or #text + 2 end
  end
  parts[count], parts[0] = string.sub(text, first), count
  return parts
end

function reverse_text(text)
  local reversed = string.reverse(text)
  if utf8.len(text) == #text then return reversed end
  return (string.gsub(reversed, "[\128-\191]+.", string.reverse))
end

function split_text_backwards(text, separator, limit)
  local parts = split_text(reverse_text(text), reverse_text(separator), limit)
  for index = 1, parts[0] do parts[index] = reverse_text(parts[index]) end
  return parts
end

-- Position 0 counts from the end.
function split_text_at(text, position)
  local length = count_code_points(text)
  local offset = position == 0 and length or clamp_position(length, position)
  return { [0] = 2, slice_text(text, 0, offset), slice_text(text, offset, length) }
end

function split_1(at, x)
  if not is_string(x) then return missing(at, "split", x) end
  if x == "" then return { [0] = 1, x } end
  local words, count, first = {}, 0, nil
  for position, code in utf8.codes(x .. " ") do
    if not is_space(code) then
      first = first or position
    elseif first then
      count = count + 1
      words[count], first = string.sub(x, first, position - 1), nil
    end
  end
  words[0] = count
  return words
end

function split_3(at, x, separator, limit)
  if is_string(x) and text_of(separator) and is_integer(limit) then
    return split_text(x, text_of(separator), limit)
  end
  return missing(at, "split", x, separator, limit)
end

function split_rev_2(at, x, separator)
  if not is_string(x) or not text_of(separator) then return missing(at, "split_rev", x, separator) end
  return split_text_backwards(x, text_of(separator), math.maxinteger)
end

function split_rev_3(at, x, separator, limit)
  if is_string(x) and text_of(separator) and is_integer(limit) then
    return split_text_backwards(x, text_of(separator), limit)
  end
  return missing(at, "split_rev", x, separator, limit)
end

function to_chars_1(at, x)
  if not is_string(x) then return missing(at, "to_chars", x) end
  local characters, count = {}, 0
  for _, code in utf8.codes(x) do
    count = count + 1
    characters[count] = new_char(code)
  end
  characters[0] = count
  return characters
end

function bytes_1(at, x)
  return is_string(x) and #x or missing(at, "bytes", x)
end

function bytes_getter(at, x)
  return is_string(x) and #x or no_property(at, "bytes", x)
end

function starts_with_2(at, x, prefix)
  local part = is_string(x) and text_of(prefix) or missing(at, "starts_with", x, prefix)
  return string.sub(x, 1, #part) == part
end

function ends_with_2(at, x, suffix)
  local part = is_string(x) and text_of(suffix) or missing(at, "ends_with", x, suffix)
  return #part <= #x and string.sub(x, #x - #part + 1) == part
end

-- The part that a start or a range selects, or nil.
function select_text(x, which)
  if not is_string(x) then return nil end
  if is_integer(which) then return slice_text(x, which, #x) end
  local start, count = span_of(which)
  return start and slice_text(x, start, count)
end

function sub_string_2(at, x, which)
  return select_text(x, which) or missing(at, "sub_string", x, which)
end

function sub_string_3(at, x, start, count)
  if is_string(x) and is_integer(start) and is_integer(count) then return slice_text(x, start, count) end
  return missing(at, "sub_string", x, start, count)
end

function crop_2_replaces(at, x, which)
  return nil, select_text(x, which) or missing(at, "crop", x, which)
end

function crop_3_replaces(at, x, start, count)
  if is_string(x) and is_integer(start) and is_integer(count) then return nil, slice_text(x, start, count) end
  return missing(at, "crop", x, start, count)
end

function trim_1_replaces(at, x)
  if not is_string(x) then return missing(at, "trim", x) end
  return nil, trim_text(x)
end

function pop_2_replaces(at, x, count)
  if not is_string(x) or not is_integer(count) then return missing(at, "pop", x, count) end
  local kept = math.max(count_code_points(x) - math.max(count, 0), 0)
  return slice_text(x, kept, #x), slice_text(x, 0, kept)
end

function replace_3_replaces(at, x, old, new)
  if not is_string(x) or not text_of(old) or not text_of(new) then return missing(at, "replace", x, old, new) end
  return nil, replace_text(x, text_of(old), text_of(new))
end

-- A character stays as it is if its other case has several.
function change_case(x, convert)
  if is_string(x) then return convert(x) end
  if type_of(x) ~= "char" then return nil end
  local converted = convert(x.text)
  return utf8.len(converted) == 1 and new_char(utf8.codepoint(converted)) or x
end

function to_upper_1(at, x)
  return change_case(x, host.upper) or missing(at, "to_upper", x)
end

function to_lower_1(at, x)
  return change_case(x, host.lower) or missing(at, "to_lower", x)
end

function make_upper_1_replaces(at, x)
  return nil, change_case(x, host.upper) or missing(at, "make_upper", x)
end

function make_lower_1_replaces(at, x)
  return nil, change_case(x, host.lower) or missing(at, "make_lower", x)
end
