-- Positions in strings, which count code points.
--
-- Finding a code point in UTF-8 takes a scan, so the result is kept for the strings in use: `true` if one is
-- ASCII, or else the byte at which each character starts, followed by the byte past the end.

SCANNED = { starts = {}, bytes = 0, budget = 4000000 }

function scan(text)
  local scanned = SCANNED
  local size = #text + 32
  -- The budget leaves room for several of the largest string, which a loop may use in turn.
  scanned.budget = math.max(scanned.budget, 8 * size)
  if scanned.bytes + size > scanned.budget then scanned.starts, scanned.bytes = {}, 0 end
  local starts = true
  if string.find(text, "[\128-\255]") then
    local count = 1
    starts = { 1 }
    for at = 2, #text + 1 do
      local byte = string.byte(text, at) or 0
      if byte < 128 or byte >= 192 then
        count = count + 1
        starts[count] = at
      end
    end
  end
  scanned.starts[text], scanned.bytes = starts, scanned.bytes + size
  return starts
end

---@inline
---@return true|integer[]
function character_starts(text)
  local starts = SCANNED.starts[text]
  if starts then return starts end
  return scan(text)
end

--- Whether the value is a string that is known to be ASCII, with a character at this index.
---@inline
function is_ascii_index(text, index)
  if is_string(text) and index >= 0 and index < #text and SCANNED.starts[text] == true then return true end
  return false
end

function count_characters(text)
  -- Counting a short string costs less than remembering it.
  local count = #text <= 32 and utf8.len(text)
  if count then return count + 0.0 end
  local starts = character_starts(text)
  return starts == true and #text + 0.0 or #starts - 1.0
end

--- The characters from the offset `first` up to, but not including, `limit`. Both are within the text.
function characters_between(text, first, limit)
  local starts = character_starts(text)
  if starts == true then return string.sub(text, first + 1, limit) end
  return string.sub(text, starts[first + 1], starts[limit + 1] - 1)
end

--- The byte, from 1, at which the character at this offset starts.
function byte_at(text, offset)
  local starts = character_starts(text)
  return starts == true and offset + 1 or starts[offset + 1]
end

--- The reverse of `byte_at`.
function offset_at(text, byte)
  local starts = character_starts(text)
  if starts == true then return byte - 1.0 end
  local low, high = 1, #starts
  while low < high do
    local middle = (low + high) // 2
    if starts[middle] < byte then low = middle + 1 else high = middle end
  end
  return low - 1.0
end

function characters_of(text)
  local characters = new_array()
  for character in string.gmatch(text, ".[\128-\191]*") do append(characters, character) end
  return characters
end

--- What JavaScript counts as white space, beyond ASCII.
WIDE_SPACES = {
  ["\u{a0}"] = true, ["\u{1680}"] = true, ["\u{2000}"] = true, ["\u{2001}"] = true, ["\u{2002}"] = true,
  ["\u{2003}"] = true, ["\u{2004}"] = true, ["\u{2005}"] = true, ["\u{2006}"] = true, ["\u{2007}"] = true,
  ["\u{2008}"] = true, ["\u{2009}"] = true, ["\u{200a}"] = true, ["\u{2028}"] = true, ["\u{2029}"] = true,
  ["\u{202f}"] = true, ["\u{205f}"] = true, ["\u{3000}"] = true, ["\u{feff}"] = true,
}

--- The size in bytes of the space that starts at `at`, for a `step` of 1, or ends there, for -1.
function space_size(text, at, step)
  local byte = string.byte(text, at)
  if byte < 128 then return (byte == 32 or byte >= 9 and byte <= 13) and 1 end
  for size = 2, 3 do
    local first = step > 0 and at or at - size + 1
    if first > 0 and WIDE_SPACES[string.sub(text, first, first + size - 1)] then return size end
  end
  return false
end

function trimmed(text)
  local first, last = 1, #text
  while first <= last do
    local leading, trailing = space_size(text, first, 1), space_size(text, last, -1)
    if not (leading or trailing) then break end
    first, last = first + (leading or 0), last - (trailing or 0)
  end
  return string.sub(text, first, last)
end
