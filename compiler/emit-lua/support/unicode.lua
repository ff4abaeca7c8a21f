-- Case and properties by Unicode. The tables are text until a character beyond ASCII needs them.

DECODED = {}

-- Reads runs of `FIRST,COUNT,STEP:` and the codes that the first character becomes.
---@param runs string
---@return table<string, string>
function case_table(runs)
  if DECODED[runs] then return DECODED[runs] end
  local changes = {}
  for first, count, step, code, others in string.gmatch(runs, "(%d+),(%d+),(%d+):(%d+)(%S*)") do
    local tail = string.gsub(others, ",(%d+)", function(other) return encode_character(tonumber(other)) end)
    for distance = 0, (tonumber(count) - 1) * tonumber(step), tonumber(step) do
      changes[encode_character(tonumber(first) + distance)] = encode_character(tonumber(code) + distance) .. tail
    end
  end
  DECODED[runs] = changes
  return changes
end

---@param text string
---@param runs string
function change_case(text, runs)
  if not string.find(text, "[\194-\244]") then return text end
  return (string.gsub(text, "[\194-\244][\128-\191]*", case_table(runs)))
end

---@param text string
function host_upper(text)
  return change_case(string.upper(text), UPPER)
end

-- A sigma has a form of its own at the end of a word.
---@param text string
function host_lower(text)
  local lower = change_case(string.lower(text), LOWER)
  if not string.find(text, "Σ", 1, true) then return lower end
  local letter = "[%a\195-\214\225][\128-\191]*"
  lower = string.gsub(text, "()Σ()", function(start, after)
    local is_last = string.find(string.sub(text, 1, start - 1), letter .. "$")
      and not string.find(text, "^" .. letter, after)
    return is_last and "ς" or "σ"
  end)
  return change_case(string.lower(lower), LOWER)
end

-- Whether the code is in every second one of the runs that have these lengths.
---@param lengths string
---@param code integer
function is_in_runs(lengths, code)
  local ends = DECODED[lengths]
  if not ends then
    ends = {}
    for length in string.gmatch(lengths, "%d+") do ends[#ends + 1] = (ends[#ends] or 0) + tonumber(length) end
    DECODED[lengths] = ends
  end
  local low, high = 0, #ends
  while low < high do
    local middle = math.ceil((low + high) / 2)
    if ends[middle] <= code then low = middle else high = middle - 1 end
  end
  return low % 2 == 1
end

PROPERTIES = {
  alphabetic = ALPHABETIC, numeric = NUMERIC, lowercase = LOWERCASE, uppercase = UPPERCASE, whitespace = WHITESPACE,
}

---@param code integer
---@param name string
function host_has_property(code, name)
  return is_in_runs(PROPERTIES[name], code)
end
