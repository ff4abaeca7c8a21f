-- Positions in UTF-8 text that count code points. Surrogates count, and in other text a character starts at the first
-- byte and at each that is no continuation.
--
-- Finding a code point takes a scan, so a *survey* is kept of the strings in use: `true` if one is ASCII, or else a
-- table. That lists the `starts` only once scans have cost as much, so one that a loop grows or consumes gets none.

---@alias Survey true|{ count: integer, scanned: number, starts: integer[]? }

SURVEYS = { known = {}, bytes = 0, budget = 4000000 }

--- Counting this many bytes costs less than remembering the count.
SHORT_TEXT = 32

---@param text string
---@return Survey
function new_survey(text)
  local surveys, size = SURVEYS, #text + SHORT_TEXT
  -- The budget leaves room for several of the largest string, which a loop may use in turn.
  surveys.budget = math.max(surveys.budget, 8 * size)
  if surveys.bytes + size > surveys.budget then surveys.known, surveys.bytes = {}, 0 end
  local count = utf8.len(text, 1, -1, true)
  local survey = count == #text or { count = count, scanned = 0, starts = nil }
  if not count then survey.count = #list_starts(text, survey) - 1 end
  surveys.known[text], surveys.bytes = survey, surveys.bytes + size
  return survey
end

---@param text string
---@param survey Survey
---@return integer[] starts the byte at which each code point starts, then the byte past the end
function list_starts(text, survey)
  local starts, count = { 1 }, 1
  for at = 2, #text + 1 do
    local byte = string.byte(text, at) or 0
    if byte < 128 or byte >= 192 then
      count = count + 1
      starts[count] = at
    end
  end
  survey.starts = starts
  return starts
end

--- Notes a scan of this many code points, or gives the list that makes it needless.
---@param text string
---@param survey Survey
---@param distance number
---@return integer[]? starts
function starts_for_scan(text, survey, distance)
  if survey.starts then return survey.starts end
  survey.scanned = survey.scanned + distance + 8
  if survey.scanned > 4 * survey.count then return list_starts(text, survey) end
  return nil
end

---@inline
---@param text string
---@return Survey
function survey_of(text)
  local survey = SURVEYS.known[text]
  if survey then return survey end
  return new_survey(text)
end

--- Whether the value is a string that is known to be ASCII, with a character at this offset.
---@inline
---@param offset number
---@return boolean
function is_ascii_offset(text, offset)
  if is_string(text) and offset >= 0 and offset < #text and SURVEYS.known[text] == true then return true end
  return false
end

---@param text string
---@return integer
function count_code_points(text)
  local count = #text <= SHORT_TEXT and utf8.len(text, 1, -1, true)
  if count then return count end
  local survey = survey_of(text)
  return survey == true and #text or survey.count
end

---@param text string
---@param offset number whole, from 0 to the count
---@return number byte from 1
function code_point_start(text, offset)
  local survey = survey_of(text)
  if survey == true or offset == 0 then return offset + 1 end
  if offset == survey.count then return #text + 1 end
  local starts = starts_for_scan(text, survey, offset)
  return starts and starts[offset + 1] or utf8.offset(text, offset + 1)
end

--- The text from the offset `first` up to, but without, `limit`. Both are from 0 to the count.
---@param text string
---@param first number
---@param limit number
---@return string
function code_points_between(text, first, limit)
  local survey = survey_of(text)
  if survey == true then return string.sub(text, first + 1, limit) end
  local starts = survey.starts
  if starts then return string.sub(text, starts[first + 1], starts[limit + 1] - 1) end
  return string.sub(text, code_point_start(text, first), code_point_start(text, limit) - 1)
end

--- How many code points start before this byte.
---@param text string
---@param byte integer from 1 to the byte past the end
---@return integer
function code_points_before(text, byte)
  local count = byte <= SHORT_TEXT and utf8.len(text, 1, byte - 1, true)
  if count then return count end
  local survey = survey_of(text)
  if survey == true then return byte - 1 end
  local starts = starts_for_scan(text, survey, byte)
  if not starts then return (utf8.len(text, 1, byte - 1, true)) end
  local low, high = 1, #starts
  while low < high do
    local middle = (low + high) // 2
    if starts[middle] < byte then low = middle + 1 else high = middle end
  end
  return low - 1
end
