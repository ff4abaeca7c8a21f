-- JSON as the engine has it: written with Rust's escapes, and read as a literal of Rhai.

function to_json_1(at, x)
  if type_of(x) ~= "map" then return missing(at, "to_json", x) end
  return write_json(at, x)
end

function write_json(at, x)
  local kind, parts = type_of(x), {}
  if kind == "map" then
    local keys = sorted_keys(x)
    for index = 1, keys[0] do
      parts[index] = quote(keys[index]) .. ":" .. write_json(at, from_entry(x[keys[index]]))
    end
    return "{" .. table.concat(parts, ",") .. "}"
  elseif kind == "array" or kind == "blob" then
    for index = 1, x[0] do parts[index] = write_json(at, x[index]) end
    return "[" .. table.concat(parts, ",") .. "]"
  elseif kind == "Fn" then
    if not x.curried or x.curried[0] == 0 then return quote(x.name) end
    return "[" .. quote(x.name) .. "," .. string.sub(write_json(at, x.curried), 2)
  elseif kind == "char" then
    return "'" .. (x.text == "'" and "\\'" or x.text == '"' and '"' or string.sub(quote(x.text), 2, -2)) .. "'"
  end
  return x == nil and "null" or inspect(at, x)
end

function parse_json_1(at, text)
  if not is_string(text) then return missing(at, "parse_json", text) end
  local value, position = read_json(at, text, 1)
  if skip_blanks(text, position) <= #text then reject_json(at, position) end
  if type_of(value) ~= "map" then
    local message = "Output type incorrect: " .. type_of(value) .. " (expecting map)"
    fail(at, "ErrorMismatchOutputType", message, { requested = "map", actual = type_of(value) })
  end
  return value
end

function reject_json(at, position)
  fail(at, "ErrorParsing", "Syntax error: invalid JSON at byte " .. position)
end

function skip_blanks(text, position)
  while true do
    position = string.match(text, "^%s*()", position)
    local after_comment = string.match(text, "^//[^\n]*()", position) or string.match(text, "^/%*.-%*/()", position)
    if not after_comment then return position end
    position = after_comment
  end
end

-- Each reader gives a value and the position after it.
function read_json(at, text, position)
  position = skip_blanks(text, position)
  local first = string.sub(text, position, position)
  if first == '"' then return read_json_string(at, text, position + 1) end
  if first == "[" or first == "{" then return read_json_container(at, text, position + 1, first == "[") end
  local word = string.match(text, "^[%w_.+-]*", position)
  local after = position + #word
  if word == "null" then return nil, after end
  if word == "true" or word == "false" then return word == "true", after end
  local number = string.find(word, "^[+-]?%d") and tonumber((string.gsub(word, "_", "")))
  return number or reject_json(at, position), after
end

function read_json_container(at, text, position, is_array)
  local container, closer = { [0] = is_array and 0 or nil }, is_array and "]" or "}"
  position = skip_blanks(text, position)
  while string.sub(text, position, position) ~= closer do
    local value, after = read_json(at, text, position)
    position = skip_blanks(text, after)
    if is_array then
      container[0] = container[0] + 1
      container[container[0]] = value
    else
      local key = value
      if not is_string(key) or container[key] ~= nil or string.sub(text, position, position) ~= ":" then
        reject_json(at, position)
      end
      value, after = read_json(at, text, position + 1)
      container[key], position = to_entry(value), skip_blanks(text, after)
    end
    local separator = string.sub(text, position, position)
    if separator == "," then
      position = skip_blanks(text, position + 1)
    elseif separator ~= closer then
      reject_json(at, position)
    end
  end
  return container, position + 1
end

UNESCAPED = { t = "\t", n = "\n", r = "\r", ['"'] = '"', ["\\"] = "\\" }
HEX_ESCAPE_WIDTHS = { x = 2, u = 4, U = 8 }

function read_json_string(at, text, position)
  local pieces = {}
  while true do
    local plain, stop, after = string.match(text, '^([^"\\\n]*)(.?)()', position)
    pieces[#pieces + 1] = plain
    if stop == '"' and string.sub(text, after, after) ~= '"' then return table.concat(pieces), after end
    -- Two quotes in a row stand for one, as an escaped quote does.
    local letter = (stop == "\\" or stop == '"') and string.sub(text, after, after) or reject_json(at, after - 1)
    local width = HEX_ESCAPE_WIDTHS[letter] or 0
    local digits = string.match(text, "^" .. string.rep("%x", width), after + 1)
    local code = digits and tonumber(digits, 16)
    local is_character = code and code <= 0x10ffff and (code < 0xd800 or code > 0xdfff)
    pieces[#pieces + 1] = UNESCAPED[letter] or is_character and utf8.char(code) or reject_json(at, after)
    position = after + 1 + width
  end
end
