-- The string functions that older hosts have in another form.

---@hosts 5.1
---@arguments 3
function string_rep(text, count, separator)
  if not separator or count < 1 then return string.rep(text, count) end
  return string.rep(text .. separator, count - 1) .. text
end

-- This host's `%s` takes only strings and numbers, and stops at a zero byte.
---@hosts 5.1
function string_format(template, ...)
  local arguments, count = packed(...), 0
  return (string.gsub(template, "%%[-+ #%d.]*.?", function(specifier)
    if specifier == "%%" then return "%" end
    count = count + 1
    if count > arguments.n then bad_argument(count + 1, "format", "no value") end
    local value = arguments[count]
    if specifier == "%s" or specifier == "%q" and type(value) ~= "string" then return tostring(value) end
    if string.sub(specifier, -1) == "s" then value = tostring(value) end
    return string.format(specifier, value)
  end))
end

-- A pattern without zero bytes and `%g`, which these hosts do not know.
function older_pattern(pattern)
  if type(pattern) ~= "string" or not string.find(pattern, "[%zgG]") then return pattern end
  local parts, at, set_start = {}, 1, nil
  while at <= #pattern do
    local item = string.match(pattern, set_start and "^%%?." or "^%%b..", at) or string.match(pattern, "^%%?.", at)
    local replacement = item
    if item == "\0" or item == "%\0" then
      local is_range = set_start and string.find(pattern, "^%-[^%]]", at + #item)
      replacement = is_range and "%z\1" or "%z"
    elseif item == "%g" or item == "%G" then
      replacement = item == "%g" and "!-~" or "%z\1- \127-\255"
      if not set_start then replacement = "[" .. replacement .. "]" end
    elseif item == "[" and not set_start then
      set_start = at + (string.sub(pattern, at + 1, at + 1) == "^" and 2 or 1)
    elseif item == "]" and set_start and at > set_start then
      set_start = nil
    end
    parts[#parts + 1], at = replacement, at + #item
  end
  return table.concat(parts)
end

-- Each pattern is in a table of its own, so that the collector may drop it.
OLDER_PATTERNS = setmetatable({}, { __mode = "v" })

function host_pattern(pattern)
  return pattern
end

---@hosts 5.1 jit
---@mentions \0 charpattern
function host_pattern(pattern)
  if pattern == nil then return nil end
  local known = OLDER_PATTERNS[pattern] or { older_pattern(pattern) }
  OLDER_PATTERNS[pattern] = known
  return known[1]
end

---@hosts 5.1 jit
---@mentions \0 charpattern
function string_find(text, pattern, start, is_plain)
  return string.find(text, is_plain and pattern or host_pattern(pattern), start, is_plain)
end

---@hosts 5.1 jit
---@mentions \0 charpattern
function string_match(text, pattern, start)
  return string.match(text, host_pattern(pattern), start)
end

---@hosts 5.1 jit
---@mentions \0 charpattern
function string_gsub(text, pattern, replacement, limit)
  return string.gsub(text, host_pattern(pattern), replacement, limit)
end

-- Like `string.gmatch`, from a position on.
---@param start integer?
function matches_from(text, pattern, start)
  pattern = host_pattern(pattern)
  if not start then return string.gmatch(text, pattern) end
  if start > #text + 1 then return function() end end
  local skipped = start > 0 and start - 1 or start < 0 and math.max(#text + start, 0) or 0
  local step = string.gmatch(string.sub(text, skipped + 1), pattern)
  return function()
    local captures = packed(step())
    for index, capture in ipairs(captures) do
      if type(capture) == "number" then captures[index] = capture + skipped end
    end
    return unpack_list(captures, 1, captures.n)
  end
end

---@hosts 5.1 5.2 5.3 jit
---@arguments 3
string_gmatch = matches_from

---@hosts 5.1 jit
---@mentions \0 charpattern
string_gmatch = matches_from
