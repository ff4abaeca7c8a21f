-- The part of `string` that takes patterns.

function search_start(position, text)
  return math.max(position_argument(position, 3, 1, #text), 1)
end

function String.find(_, text, source, position, by_character)
  local pattern = pattern_argument(source, 2)
  text = text_argument(text, 1)
  local first, after = search_pattern(pattern, text, search_start(position, text))
  if not first then return nil end
  if is_true(by_character) then
    first, after = code_points_before(text, first) + 1, code_points_before(text, after) + 1
  end
  return first + 0.0, after - 1.0, captured(pattern, text, 1)
end

function first_match(text, source, position)
  local pattern = pattern_argument(source, 2)
  text = text_argument(text, 1)
  local first, after = search_pattern(pattern, text, search_start(position, text))
  if not first then return nil end
  return matched(pattern, text, first, after)
end

function String.match(_, text, source, position)
  return first_match(text, source, position)
end

---@param gives_places boolean whether each match comes as from `find`, and not as from `match`
function each_match(text, source, at, gives_places)
  local pattern = pattern_argument(source, 2)
  text = text_argument(text, 1)
  return function()
    local first, after = search_pattern(pattern, text, at)
    if not first then return nil end
    at = math.max(after, first + 1)
    if gives_places then return first + 0.0, after - 1.0, captured(pattern, text, 1) end
    return matched(pattern, text, first, after)
  end
end

function String.gmatch(_, text, source) return each_match(text, source, 1, false) end
function String.gfind(_, text, source, skipped)
  return each_match(text, source, whole_argument(skipped, 3, 0) + 1, true)
end
function String.matches(_, text, source) return declared_array(collected(each_match(text, source, 1, false))) end

---@param template string
---@return (string|integer)[] parts text, and the numbers of captures
function replacement_parts(template)
  local parts, at = {}, 1
  for plain, character, after in string.gmatch(template, "(.-)\\(.)()") do
    parts[#parts + 1] = plain ~= "" and plain or nil
    parts[#parts + 1], at = tonumber(character) or character, after
  end
  parts[#parts + 1] = at <= #template and string.sub(template, at) or nil
  return parts
end

REPLACEMENTS = new_cache(replacement_parts)

function filled_template(template, pattern, text, first, after)
  local filled = ""
  for _, part in ipairs(cached(REPLACEMENTS, template)) do
    if part == 0 or part == 1 and pattern.captures == 0 then
      part = string.sub(text, first, after - 1)
    elseif is_number(part) then
      part = joinable(captured(pattern, text, part) or bad_pattern(pattern, "has no capture " .. part))
    end
    filled = filled .. part
  end
  return filled
end

function replacement_for(replacement, pattern, text, first, after)
  if is_string(replacement) then return filled_template(replacement, pattern, text, first, after) end
  if not is_function(replacement) then replacement = get_item(replacement, (matched(pattern, text, first, after))) end
  if is_function(replacement) then replacement = replacement(text, matched(pattern, text, first, after)) end
  if not replacement then return string.sub(text, first, after - 1) end
  return is_number(replacement) and number_text(replacement) or bytes_of(replacement)
    or fail("a replacement must be a string, not " .. type_name(replacement))
end

function replaced(text, source, replacement, limit)
  local pattern = pattern_argument(source, 2)
  text, limit = text_argument(text, 1), whole_argument(limit, 4, math.huge)
  if not (is_function(replacement) or is_script_table(replacement)) then replacement = text_argument(replacement, 3) end
  local is_fixed = is_string(replacement) and (pattern.is_raw or not string.find(replacement, "\\", 1, true))
  local pieces, copied, at, count = {}, 1, 1, 0.0
  while count < limit and not (pattern.is_anchored and count > 0) do
    local first, after = search_pattern(pattern, text, at)
    if not first then break end
    local piece = is_fixed and replacement or replacement_for(replacement, pattern, text, first, after)
    pieces[#pieces + 1] = string.sub(text, copied, first - 1)
    pieces[#pieces + 1] = piece
    copied, at, count = after, math.max(after, first + 1), count + 1
  end
  pieces[#pieces + 1] = string.sub(text, copied)
  return table.concat(pieces), count
end

function String.replace(_, text, source, replacement, limit)
  return replaced(text, source, replacement, limit)
end

function String.repline(_, text, source, replacement, limit)
  return (replaced(text, "\\N+", function(_, line) return replaced(line, source, replacement, limit) end))
end

function replaced_outside(text, source, replacement, kept, ...)
  if kept == nil then return replaced(text, source, replacement) end
  local pieces, at, total = {}, 1, 0.0
  local next_kept = each_match(text, kept, 1, true)
  repeat
    local first, last = next_kept()
    local piece, count = replaced_outside(string.sub(text, at, (first or 0) - 1), source, replacement, ...)
    pieces[#pieces + 1] = piece .. (first and string.sub(text, first, last) or "")
    at, total = last and last + 1, total + count
  until not first
  return table.concat(pieces), total
end

function String.replaceUnmatched(_, text, ...)
  return replaced_outside(text_argument(text, 1), ...)
end

function String.expand(_, text, source, look_up)
  if source == nil then source, look_up = "\\%([^%]+)\\%", environment_variable end
  for _ = 1, MAX_CHAIN do
    local before = text
    text = replaced(text, source, function(_, name) return look_up(nil, name) end)
    if text == before then return text ~= "" and text or nil end
  end
  fail("the expansion has no end")
end

---Gives each piece between separators. A `^` before the pattern joins a separator's first capture to
---the next piece, and a `$` after it to the last. With both it is a piece, which comes with true.
function each_piece(text, source, limit, position)
  if length(text) == 0 then return no_turns end
  text, source = text_argument(text, 1), source == nil and "<\\r*\\n>|\\r" or text_argument(source, 2)
  local leads, inner, trails = string.match(source, "^(%^?)(.-)(%$?)$")
  if string.find(inner, "^.*[^\\]\\$") or inner == "\\" then inner, trails = inner .. trails, "" end
  local next_separator = each_match(text, inner, whole_argument(position, 4, 0) + 1, true)
  local at, count, held = 1, 0, nil
  return function()
    local separator = held
    held = nil
    if separator and leads ~= "" and trails ~= "" then return separator, true end
    if not at then return nil end
    count = count + 1
    local first, last
    if count < limit then first, last, held = next_separator() end
    local piece = string.sub(text, at, (first or 0) - 1)
    at = last and last + 1
    if leads ~= "" and trails ~= "" then
      count = count + (held and 1 or 0)
    elseif leads ~= "" then
      piece = (separator or "") .. piece
    elseif trails ~= "" then
      piece = piece .. (held or "")
    end
    return piece
  end
end

function split_by_pattern(text, source, limit, position)
  local pieces = {}
  limit = whole_argument(limit, 3, math.huge)
  for piece in each_piece(text, source, limit, position) do pieces[#pieces + 1] = piece end
  return pieces
end

function String.splitEx(_, ...)
  return split_by_pattern(...)
end

function String.lines(_, text, source, separator, limit)
  local next_piece = each_piece(text, source, math.huge)
  if separator == nil then return next_piece end
  return function()
    local line, is_separator = next_piece()
    if line then return split_by_pattern(line, separator, limit), is_separator end
  end
end

function String.each(_, text, source, line_break)
  pattern_argument(source, 2)
  local next_line = each_piece(text, line_break, math.huge)
  return function()
    for line in next_line do
      local found = { first_match(line, source) }
      if found[1] then return table.unpack(found) end
    end
  end
end

---`string.table`, which reads lines of `name = value` or `name: value`.
function Pattern_fields(_, text, separator, line_break, has_comments)
  local fields = {}
  for line in each_piece(text, line_break, math.huge) do
    local name, value = table.unpack(split_by_pattern(line, separator or "[ \\t]*[\\:=][ \\t]*", 2))
    if value and not string.find(name, "^[#;]") then
      if is_true(has_comments) then value = string.match(value, "^(.-)%s+[;#]") or value end
      if string.sub(name, -1) == "]" then set_by_path(name, value, fields) else store_own(fields, name, value) end
    end
  end
  return fields
end

function String.cmpMatch(_, text, source)
  if not (is_string(text) and is_string(source)) then return false end
  text, source = string.lower(text), string.lower(source)
  return text == source or (first_match(text, source))
end

function String.reduce(_, text, sources, ...)
  for _, source in ipairs(is_script_table(sources) and sources or { sources, ... }) do
    text = text and first_match(text, source)
  end
  return text
end

---Each filter narrows what the one before it found, and `visit` gets the matches of the last.
function search_through(visit, text, filter, ...)
  if is_function(filter) then
    local verdict = text and filter(nil, text)
    if not is_true(verdict) then return end
    if is_string(verdict) then text = verdict end
    if (...) == nil then visit(nil, text) else search_through(visit, text, ...) end
  elseif (...) == nil then
    replaced(text, filter, function(...) visit(...) end)
  else
    local filters = { ... }
    replaced(text, filter, function(_, found) search_through(visit, found, table.unpack(filters)) end)
  end
end

function one_or_list(_, first, ...)
  return (...) ~= nil and { first, ... } or first
end

function String.search(_, visit, text, ...)
  if not is_script_table(visit) then return search_through(visit, text, ...) end
  search_through(function(...) table_push(nil, visit, one_or_list(...)) end, text, ...)
  return visit
end

function mapped_matches(text, filters, convert)
  if filters == nil then filters, convert = "[-\\d]+", convert or reserved_tonumber end
  if not is_script_table(filters) then filters = { filters } end
  local results = {}
  if #filters == 0 then
    for name, filter in next, filters do results[name] = mapped_matches(text, filter, convert)[1] end
  else
    local function keep(...) table_push(nil, results, ((convert or one_or_list)(...))) end
    search_through(keep, text, table.unpack(filters))
  end
  return results
end

function String.map(_, text, filters, convert)
  return mapped_matches(text, filters, convert)
end
