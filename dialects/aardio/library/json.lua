-- `web.json`. It writes strict JSON, and reads a wider language: comments, optional quotes and
-- separators, `=` and `;`, JSONP, and an object with no braces around it.

Json = {}

MAX_JSON_DEPTH = 1000

function json_string(text, style)
  return '"' .. escaped_text(text, true, style.is_ascii) .. '"'
end

function json_members(object, style, indent)
  local members, nested = {}, {}
  if table_type(object) == "array" then
    for _, item in each_index(object) do members[#members + 1] = json_value(item, style, indent) end
    return members, "[", "]"
  end
  -- Members that are objects come last.
  for name, member in each_of_keys(object, ordered_names(object)) do
    local text = json_value(member, style, indent)
    local list = string.byte(text) == 123 and nested or members
    list[#list + 1] = json_string(name, style) .. ":" .. text
  end
  return append_items(members, nested), "{", "}"
end

---@param indent string what starts the value's last line
function json_value(value, style, indent)
  local custom = meta_field(value, "_json")
  if custom ~= nil then
    local is_text
    value, is_text = custom(value, style.step ~= "", style.is_ascii)
    if is_true(is_text) and is_string(value) then return value end
  end
  local kind = type_name(value)
  if kind == "number" then return is_finite(value) and number_text(value) or "null" end
  if kind == "null" or kind == "boolean" or meta_field(value, "_type") == "math.size64" then return shown(value) end
  if kind == "pointer" then return number_text(getmetatable(value).address) end
  if kind == "buffer" then
    return '{"data":[' .. table.concat(getmetatable(value).bytes, ",") .. '],"type":"Buffer"}'
  end
  if kind ~= "table" then return json_string(shown(value), style) end
  if style.open[value] then return "{}" end
  style.open[value] = true
  local inner = indent .. style.step
  local members, open, close = json_members(value, style, inner)
  style.open[value] = nil
  if #members == 0 then return open .. close end
  return open .. inner .. table.concat(members, "," .. inner) .. indent .. close
end

function json_text(value, is_pretty, is_ascii)
  is_pretty = is_true(is_pretty)
  if is_ascii == nil then is_ascii = not is_pretty end
  local style = { step = is_pretty and "    " or "", is_ascii = is_true(is_ascii), open = {} }
  return json_value(value, style, is_pretty and "\r\n" or "")
end

function Json.stringify(_, ...)
  return json_text(...)
end

function Json.stringifyArray(_, items, is_pretty, is_ascii, drops_nulls)
  if not is_script_table(items) then return nil end
  local copy, count = {}, 0.0
  drops_nulls = is_true(drops_nulls)
  for i = 1, drops_nulls and select(2, key_range(items)) or declared_length(items) do
    if items[i] ~= nil or not drops_nulls then count, copy[count + 1] = count + 1, items[i] end
  end
  return json_text(declared_array(copy, count), is_pretty, is_ascii)
end

function bad_json(reader, problem)
  fail("bad JSON at byte " .. math.min(reader.at, #reader.text + 1) .. ": " .. problem)
end

---Moves past blanks, comments and any of the bytes in `also`.
---@return integer? byte the next one
function skip_json_blanks(reader, also)
  local text = reader.text
  while true do
    reader.at = skip_spaces(text, reader.at)
    local byte, following = string.byte(text, reader.at, reader.at + 1)
    if byte == 47 and following == 42 then
      reader.at = (string.find(text, "*/", reader.at + 2, true) or bad_json(reader, "a comment has no end")) + 2
    elseif byte == 35 or byte == 47 and following == 47 then
      reader.at = string.find(text, "\n", reader.at, true) or #text + 1
    elseif also and byte and also[byte] then
      reader.at = reader.at + 1
    else
      return byte
    end
  end
end

JSON_SEPARATORS = byte_set(",;")

JSON_WORDS = {
  ["true"] = { true }, True = { true }, ["false"] = { false }, False = { false },
  null = {}, None = {}, undefined = {}, ["~"] = {},
  Infinity = { math.huge }, ["+Infinity"] = { math.huge }, ["-Infinity"] = { -math.huge }, NaN = { 0.0 / 0.0 },
}

function read_json_string(reader, quote)
  local text, first, at = reader.text, reader.at + 1, reader.at + 1
  while true do
    at = string.find(text, quote == '"' and '["\\]' or "'", at) or bad_json(reader, "a string has no end")
    if string.byte(text, at) ~= 92 and string.sub(text, at, at + 1) ~= "''" then break end
    at = at + 2
  end
  reader.at, text = at + 1, string.sub(text, first, at - 1)
  if quote == "'" then return (string.gsub(text, "''", "'")) end
  return reader.unescapes and unescaped_text(text) or text
end

---A number, a word such as `true`, a date, or text without quotes.
function read_json_word(reader, is_name)
  local text, at = reader.text, reader.at
  local word = string.match(text, is_name and "^[^%s,;:=}%]]+" or "^[^%s,;}%]/]+", at) or bad_json(reader, "no value")
  local number, after = scan_number(word, 1)
  reader.at = at + #word
  if number and after > #word then return number end
  if JSON_WORDS[word] and not is_name then return JSON_WORDS[word][1] end
  if is_name then return word end
  if string.find(word, "^%d+%-%d+%-%d+") then return Time_from_iso8601(word) or word end
  word = string.match(text, "^[^\r\n,;}%]]+", at)
  reader.at, reader.has_bare_text = at + #word, true
  return trimmed(word, nil, false, true)
end

function read_json_array(reader, depth)
  local items, count = {}, 0.0
  while (skip_json_blanks(reader, JSON_SEPARATORS) or bad_json(reader, "an array has no end")) ~= 93 do
    count = count + 1
    items[count] = read_json(reader, depth)
  end
  reader.at = reader.at + 1
  return declared_array(items, count)
end

function read_json_object(reader, depth)
  local object, names = {}, {}
  while (skip_json_blanks(reader, JSON_SEPARATORS) or bad_json(reader, "an object has no end")) ~= 125 do
    local name, value = read_json(reader, depth, true), ""
    local byte = skip_json_blanks(reader)
    if byte == 58 or byte == 61 then reader.at = reader.at + 1 end
    if not JSON_SEPARATORS[skip_json_blanks(reader) or 0] then value = read_json(reader, depth) end
    object[name], names[#names + 1] = value, name
  end
  reader.at = reader.at + 1
  return setmetatable(object, shadow_of({ _type = "object", _defined = names, _readonly = false }))
end

function read_json(reader, depth, is_name)
  if depth > MAX_JSON_DEPTH then bad_json(reader, "it nests too deeply") end
  local byte = skip_json_blanks(reader)
  if byte == 34 or byte == 39 then return read_json_string(reader, string.char(byte)) end
  if byte ~= 123 and byte ~= 91 then return read_json_word(reader, is_name) end
  reader.at = reader.at + 1
  return (byte == 123 and read_json_object or read_json_array)(reader, depth + 1)
end

function parsed_json(text, unescapes, page)
  if not bytes_of(text) then bad_argument(1, "a string", text) end
  text = without_mark(decoded(text, page))
  text = string.match(text, "^%s*[%w_.]*%s*%((.+)%)[%s;]*$") or text
  local reader = { text = text, at = 1, unescapes = unescapes == nil or is_true(unescapes) }
  local first = skip_json_blanks(reader)
  if not first then return nil end
  local value = read_json(reader, 0)
  if first == 123 or first == 91 or not reader.has_bare_text then return value end
  reader.text, reader.at = text .. "\n}", 1
  return read_json_object(reader, 0)
end

function tried_json(...)
  local succeeded, result = pcall(parsed_json, ...)
  if succeeded then return result end
  return nil, result
end

function Json.parse(_, ...) return parsed_json(...) end
function Json.tryParse(_, ...) return tried_json(...) end
function Json.strip(_, value) return parsed_json(json_text(value)) end
function Json.save(_, path, ...) return save_file(path, json_text(...)) end

function Json.load(_, path, ...)
  local text = file_contents(path)
  if text then return tried_json(text, ...) end
end

function Json.ndParse(_, text, unescapes)
  local values = {}
  for line in string.gmatch(text_argument(text, 1), "[^\r\n\30]+") do
    local value, problem = tried_json(line, unescapes)
    if problem then io.stderr:write(problem, "\n", line, "\n") end
    values[#values + 1] = value
  end
  return values
end
