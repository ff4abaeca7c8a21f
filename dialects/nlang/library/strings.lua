-- The methods of strings.

--- JavaScript engines stop at about this many characters too.
LONGEST_REPETITION = 2 ^ 29

function string_receiver(receiver, name)
  receiver = unstyled(receiver)
  if not is_string(receiver) then fail_on_method(receiver, name) end
  return receiver
end

--- A position that does not count from the end, as an offset within the text.
function offset_argument(text, position, default)
  return clamp(whole_argument(position, default), count_characters(text))
end

--- The byte at which a search from this position starts.
---@param text string
---@return number
function search_start(text, position)
  return position == nil and 1 or code_point_start(text, offset_argument(text, position))
end

---@param text string
---@return integer|nil byte
function find_byte(text, wanted, first)
  return (string.find(text, display(wanted), search_start(text, first), true))
end

---@param text string
---@return number offset or -1
function find_text(text, wanted, first)
  local at = find_byte(text, wanted, first)
  return at and code_points_before(text, at) + 0.0 or -1.0
end

function find_last_text(text, wanted, last)
  wanted = display(wanted)
  for offset = offset_argument(text, last, math.huge), 0, -1 do
    local at = code_point_start(text, offset)
    if string.sub(text, at, at + #wanted - 1) == wanted then return offset end
  end
  return -1.0
end

---@inline
function method_charAt(receiver, index)
  if is_float(index) and is_ascii_offset(receiver, index) and index % 1.0 == 0.0 then
    return string.sub(receiver, index + 1.0, index + 1.0)
  end
  return other_character_at(receiver, index)
end

---@return string
function other_character_at(receiver, index)
  local text, offset = string_receiver(receiver, "charAt"), whole_argument(index, 0.0)
  return offset >= 0 and offset < count_characters(text) and code_points_between(text, offset, offset + 1) or ""
end

function method_substring(receiver, first, limit)
  local text = string_receiver(receiver, "substring")
  first, limit = offset_argument(text, first, 0.0), offset_argument(text, limit, math.huge)
  return code_points_between(text, math.min(first, limit), math.max(first, limit))
end

function method_trim(receiver)
  return trimmed(string_receiver(receiver, "trim"))
end

function method_startsWith(receiver, prefix, first)
  local text = string_receiver(receiver, "startsWith")
  local at = search_start(text, first)
  prefix = display(prefix)
  return string.sub(text, at, at + #prefix - 1) == prefix
end

function method_endsWith(receiver, suffix, limit)
  local text = string_receiver(receiver, "endsWith")
  local last = limit == nil and #text or code_point_start(text, offset_argument(text, limit)) - 1
  suffix = display(suffix)
  return #suffix <= last and string.sub(text, last - #suffix + 1, last) == suffix
end

function method_repeat(receiver, times)
  local text = string_receiver(receiver, "repeat")
  times = whole_argument(times, 0.0)
  if times < 0 or times == math.huge or #text * times > LONGEST_REPETITION then
    fail("Cannot repeat a string " .. number_text(times) .. " times")
  end
  return text == "" and text or string.rep(text, times)
end

function method_toUpperCase(receiver)
  return string.upper(string_receiver(receiver, "toUpperCase"))
end

function method_toLowerCase(receiver)
  return string.lower(string_receiver(receiver, "toLowerCase"))
end

function split_at(text, separator)
  local parts, first = new_array(), 1
  repeat
    local at = string.find(text, separator, first, true)
    append(parts, string.sub(text, first, at and at - 1 or #text))
    first = at and at + #separator
  until not at
  return parts
end

function method_split(receiver, separator, most)
  local text = string_receiver(receiver, "split")
  separator = separator == nil and "" or display(separator)
  local parts = separator == "" and characters_of(text) or split_at(text, separator)
  most = whole_argument(most, -1)
  return most < 0 and parts or slice(parts, 0.0, most)
end

function method_replace(receiver, old, new)
  local text = string_receiver(receiver, "replace")
  local first, last = string.find(text, display(old), 1, true)
  return first and string.sub(text, 1, first - 1) .. display(new) .. string.sub(text, last + 1) or text
end
