-- Ranges, and what `for` walks.

function new_range(from, to, is_inclusive)
  return setmetatable({ from = from, to = to }, is_inclusive and InclusiveRange or Range)
end

--- Either end of a range may be `()`, which leaves it open.
---@param operator string for the error
---@inline
function range_start(at, operator, from, to)
  if is_integer(from) and is_integer(to) then return from end
  return open_range_start(at, operator, from, to)
end

function open_range_start(at, operator, from, to)
  if operator ~= "range" and is_integer(from) and to == nil then return from end
  if operator ~= "range" and from == nil and is_integer(to) then return 0 end
  return missing(at, operator, from, to)
end

--- Follows `range_start`, which has checked the types.
---@inline
function range_end(to)
  if is_integer(to) then return to end
  return 0x7fffffffffffffff
end

function iterate_range(range)
  local upcoming, last = range.from, range.to
  if getmetatable(range).name == "range" then
    if upcoming >= last then upcoming = nil end
    last = last - 1
  elseif upcoming > last then
    upcoming = nil
  end
  return function()
    local item = upcoming
    upcoming = item and item < last and item + 1 or nil
    return item
  end
end

function iterate_text(text)
  local position = 1
  return function()
    local code = string.byte(text, position)
    if not code then return nil end
    local character = new_char(code < 128 and code or utf8.codepoint(text, position))
    position = position + #character.text
    return character
  end
end

function Blob_iterate(blob)
  local index = 0
  return function()
    index = index + 1
    return blob[index] and new_byte(blob[index])
  end
end

--- An array as it is. For anything else, a function that gives each item and then nil.
function walk(at, x)
  if is_string(x) then return iterate_text(x) end
  local kind = is_table(x) and getmetatable(x)
  if kind == nil and x[0] then return x end
  if kind and kind.iterate then return kind.iterate(x) end
  fail(at, "ErrorFor", "For loop expects iterable type")
end

---@inline
function most_rounds(items)
  if is_table(items) then return items[0] end
  return 0x7fffffffffffffff
end
