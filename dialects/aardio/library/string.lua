-- The part of `string` that needs no patterns. Positions count bytes unless a last argument says characters.

-- A member called `table` would be linked for every mention of that word.
String = { ["repeat"] = string_repeat, table = Pattern_fields }

String_library = String

function string_repeat(_, count, text)
  count, text = whole_argument(count, 1), text == nil and "\0" or text_argument(text, 2)
  if count * (#text + 0.0) >= MAX_BYTES then fail("the string would be too long") end
  return text == "" and "" or string.rep(text, count)
end

function slice(text, first, last, by_character)
  if not is_true(by_character) then return string.sub(text, first, last) end
  local count = count_code_points(text)
  first = math.max(position_argument(first, 2, nil, count), 1)
  last = math.min(position_argument(last, 3, nil, count), count)
  return first > last and "" or code_points_between(text, first - 1, last)
end

function string_slice(text, first, last, by_character)
  return slice(text_argument(text, 1), whole_argument(first, 2, 1), whole_argument(last, 3, -1), by_character)
end

function String.slice(_, text, first, last, by_character) return string_slice(text, first, last, by_character) end
function String.sub(_, text, first, last, by_character) return string_slice(text, first, last, by_character) end

function String.left(_, text, count, by_character)
  return slice(text_argument(text, 1), 1, whole_argument(count, 2), by_character)
end

function String.right(_, text, count, by_character)
  text, count = text_argument(text, 1), whole_argument(count, 2)
  return count == 0 and "" or slice(text, -count, -1, by_character)
end

function String.charAt(_, text, position)
  position = whole_argument(position, 2, 1)
  local character = slice(text_argument(text, 1), position, position, true)
  return character ~= "" and character or nil
end

function String.charCodeAt(_, text, position)
  position = whole_argument(position, 2, 1)
  return script_value(code_of(slice(text_argument(text, 1), position, position, true)))
end

function String.fromCharCode(_, ...)
  local codes = { ... }
  for i = 1, select("#", ...) do
    codes[i] = whole_argument(codes[i], i)
    if codes[i] < 0 or codes[i] > 0x10ffff then fail("no character has the code " .. number_text(codes[i])) end
  end
  return utf8_text(codes)
end

---The last text that `string.len` counted, which a loop's test may ask for in each turn.
COUNTED = { text = "", count = 0.0 }

---Text that is not UTF-8 has no characters.
function String.len(_, text, first, last)
  text = (first or last) and string_slice(text, first, last) or text_argument(text, 1)
  if text ~= COUNTED.text then COUNTED.text, COUNTED.count = text, (utf8.len(text) or 0) + 0.0 end
  return COUNTED.count
end

function String.bytes(_, text, count, first)
  text = string.sub(text_argument(text, 1), whole_argument(first, 3, 1))
  return utf8.len(text) and #slice(text, 1, whole_argument(count, 2), true) + 0.0 or 0.0
end

function String.upper(_, text) return string.upper(text_argument(text, 1)) end
function String.lower(_, text) return string.lower(text_argument(text, 1)) end

---@param text string
---@return string[]
function characters(text)
  local pieces = {}
  for character in string.gmatch(text, ".[\128-\191]*") do pieces[#pieces + 1] = character end
  return pieces
end

function String.reverse(_, text, by_character)
  if not is_true(by_character) then return string.reverse(text_argument(text, 1)) end
  local pieces = characters(text_argument(text, 1))
  reverse_items(pieces)
  return table.concat(pieces)
end

---@param bytes string|number several bytes, or the code of one
---@return table<integer, boolean>
function byte_set(bytes)
  if is_number(bytes) then return { [truncated(bytes)] = true } end
  local set = {}
  bytes = text_argument(bytes, 2)
  for at = 1, #bytes do set[string.byte(bytes, at)] = true end
  return set
end

BLANKS = byte_set(" \t\n\v\f\r")

function trimmed(text, bytes, from_start, from_end)
  text = text_argument(text, 1)
  local set, first, last = bytes == nil and BLANKS or byte_set(bytes), 1, #text
  while from_start and first <= last and set[string.byte(text, first)] do first = first + 1 end
  while from_end and first <= last and set[string.byte(text, last)] do last = last - 1 end
  return string.sub(text, first, last)
end

function String.trim(_, text, bytes) return trimmed(text, bytes, true, true) end
function String.trimleft(_, text, bytes) return trimmed(text, bytes, true, false) end
function String.trimright(_, text, bytes) return trimmed(text, bytes, false, true) end

function String.pack(_, first, ...)
  if is_number(first) and select("#", ...) == 0 then return string.char(whole_argument(first, 1) % 256) end
  return text_of_bytes(is_table(first) and first or { first, ... })
end

function String.unpack(_, text, first, last)
  text = string_slice(text, first, last or first or 1.0)
  local codes = {}
  for at = 1, #text do codes[at] = string.byte(text, at) + 0.0 end
  return spread(codes, 1, #text)
end

function String.join(_, items, separator, first, last)
  local count, pieces = #table_argument(items, 1), {}
  for i = position_argument(first, 3, 1, count), position_argument(last, 4, -1, count) do
    local item = rawget(items, i)
    pieces[#pieces + 1] = is_string(item) and item or is_number(item) and number_text(item) or bytes_of(item)
      or fail("item " .. i .. " must be a string, not " .. type_name(item))
  end
  return table.concat(pieces, separator == nil and "" or text_argument(separator, 2))
end

function before_zero(text)
  return string.sub(text, 1, (string.find(text, "\0", 1, true) or 0) - 1)
end

function String.concat(_, ...)
  local pieces, target = {}, ...
  for i = 1, select("#", ...) do
    local piece = select(i, ...)
    if piece ~= nil then pieces[#pieces + 1] = text_argument(piece, i) end
  end
  if #pieces == 0 then return end
  if type_name(target) ~= "buffer" then return table.concat(pieces) end
  for i, piece in ipairs(pieces) do pieces[i] = before_zero(piece) end
  store_text(target, table.concat(pieces) .. "\0", 0)
  return target
end

function String.split(_, text, separators, limit)
  text, limit = text == nil and "" or text_argument(text, 1), whole_argument(limit, 3, math.huge)
  if text == "" or separators == nil or separators == "" then return characters(text) end
  local whole = is_string(separators) and (#separators == 1 and separators or string.match(separators, "^<(.+)>$"))
  local set, pieces, first = not whole and byte_set(separators), {}, 1
  while #pieces + 1 < limit do
    local from, to
    if whole then from, to = string.find(text, whole, first, true) else from = first_in_set(text, set, first, 1) end
    if not from then break end
    pieces[#pieces + 1], first = string.sub(text, first, from - 1), (to or from) + 1
  end
  if first <= #text then pieces[#pieces + 1] = string.sub(text, first) end
  return pieces
end

function first_in_set(text, set, from, step)
  for at = from, step > 0 and #text or 1, step do
    if set[string.byte(text, at)] then return at end
  end
  return nil
end

function String.indexAny(_, text, bytes, from)
  text = text_argument(text, 1)
  return script_value(first_in_set(text, byte_set(bytes), math.max(position_argument(from, 3, 1, #text), 1), 1))
end

function String.lastIndexAny(_, text, bytes, from)
  text = text_argument(text, 1)
  return script_value(first_in_set(text, byte_set(bytes), math.min(position_argument(from, 3, -1, #text), #text), -1))
end

function String.indexOf(_, text, wanted, first, last)
  text = text_argument(text, 1)
  local from, to = string.find(text, text_argument(wanted, 2), whole_argument(first, 3, 1), true)
  if not from or to > position_argument(last, 4, -1, #text) then return nil end
  return from + 0.0, to + 0.0
end

function String.lastIndexOf(_, text, wanted, last)
  text, wanted = text_argument(text, 1), text_argument(wanted, 2)
  for at = math.min(position_argument(last, 3, -1, #text), #text) - #wanted + 1, 1, -1 do
    if string.sub(text, at, at + #wanted - 1) == wanted then return at + 0.0 end
  end
  return nil
end

function has_affix(text, affix, ignores_case, is_at_end)
  text, affix = text_argument(text, 1), text_argument(affix, 2)
  if #affix > #text then return false end
  local part = is_at_end and string.sub(text, #text - #affix + 1) or string.sub(text, 1, #affix)
  if is_true(ignores_case) then return string.lower(part) == string.lower(affix) end
  return part == affix
end

function String.startsWith(_, text, affix, ignores_case) return has_affix(text, affix, ignores_case, false) end
function String.startWith(_, text, affix, ignores_case) return has_affix(text, affix, ignores_case, false) end
function String.endsWith(_, text, affix, ignores_case) return has_affix(text, affix, ignores_case, true) end
function String.endWith(_, text, affix, ignores_case) return has_affix(text, affix, ignores_case, true) end

function text_order(a, b)
  return a == b and 0.0 or a < b and -1.0 or 1.0
end

function String.cmp(_, a, b, count)
  a, b, count = bytes_of(a), bytes_of(b), whole_argument(count, 3, -1)
  if not (a and b) then return a and 1.0 or -1.0 end
  a, b = string.sub(before_zero(a), 1, count), string.sub(before_zero(b), 1, count)
  return text_order(string.lower(a), string.lower(b))
end

function String.collate(_, a, b)
  return text_order(text_argument(a, 1), text_argument(b, 2))
end

function String.str(_, text, is_utf16)
  if not (is_wide(text) or is_true(is_utf16)) then return before_zero(text_argument(text, 1)) end
  local bytes, count = text_argument(text, 1), 0
  while count + 2 <= #bytes and string.sub(bytes, count + 1, count + 2) ~= "\0\0" do count = count + 2 end
  return wide_string(string.sub(bytes, 1, count))
end

---@param ending string|boolean? the line break to use; true for a bare line feed
---@param blank_lines number? how many to leave of each run
function String.crlf(_, text, ending, blank_lines)
  if text == nil then return nil end
  text = string.gsub(shown(text), "\r\n?", "\n")
  if blank_lines ~= nil then
    text = string.gsub(text, "\n%s*\n", string.rep("\n", whole_argument(blank_lines, 3) + 1))
  end
  ending = ending == true and "\n" or is_true(ending) and text_argument(ending, 2) or "\r\n"
  return (string.gsub(text, "\n", { ["\n"] = ending }))
end

function String.random(_, count, ...)
  if not is_number(count) then return (select(math.random(1, select("#", ...) + 1), count, ...)) end
  local alphabet = (...) or "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
  local choices, pieces = characters(text_argument(alphabet, 2)), {}
  for i = 1, #choices > 0 and truncated(count) or 0 do pieces[i] = choices[math.random(1, #choices)] end
  return table.concat(pieces)
end

---What the script has set, with false for what it has removed.
ENVIRONMENT = {}

function environment_variable(_, name)
  local value = ENVIRONMENT[text_argument(name, 1)]
  if value == nil then return os.getenv(text_argument(name, 1)) end
  return value or nil
end

function String.getenv(_, name)
  return environment_variable(nil, name)
end

function String.setenv(_, name, value)
  ENVIRONMENT[text_argument(name, 1)] = value ~= nil and text_argument(value, 2)
  return 1.0
end
