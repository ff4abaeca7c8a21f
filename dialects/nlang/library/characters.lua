-- The characters of a string, which are code points.

---@param text string
---@return number
function count_characters(text)
  return count_code_points(text) + 0.0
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
