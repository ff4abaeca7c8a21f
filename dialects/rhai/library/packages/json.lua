-- JSON as the engine has it: written with Rust's escapes, and read as a literal of Rhai.

function to_json_1(at, x)
  if type_of(x) ~= "map" then return missing(at, "to_json", x) end
  return write_json(at, x)
end

function write_json(at, x)
  local kind = type_of(x)
  if kind == "map" then return list_entries(at, x, write_json, ",", ":") end
  if kind == "array" or kind == "blob" then return list_items(at, x, write_json, ",") end
  if kind == "char" then return quote_char(x) end
  if kind == "Fn" then
    if not x.curried or x.curried[0] == 0 then return quote(x.name) end
    return "[" .. quote(x.name) .. "," .. string.sub(write_json(at, x.curried), 2)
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
  if first == '"' then return read_json_string(at, text, position + 1, first) end
  if first == "'" then return read_json_char(at, text, position) end
  if first == "[" or first == "{" then return read_json_container(at, text, position + 1, first == "[") end
  local word = string.match(text, "^[%w_.+-]*", position)
  local after = position + #word
  if word == "null" then return nil, after end
  if word == "true" or word == "false" then return word == "true", after end
  return read_numeral((string.gsub(word, "_", ""))) or reject_json(at, position), after
end

function read_numeral(word)
  local letter, digits = string.match(word, "^0([bBoO])(%d+)$")
  if letter then return (read_integer(digits, string.lower(letter) == "b" and 2 or 8)) end
  return string.find(word, "^[+-]?%d") and tonumber(word)
end

function read_json_char(at, text, position)
  local content, after = read_json_string(at, text, position + 1, "'")
  if utf8.len(content) ~= 1 then reject_json(at, position) end
  return new_char(utf8.codepoint(content)), after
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

UNESCAPED = { t = "\t", n = "\n", r = "\r", ["\\"] = "\\" }
HEX_ESCAPE_WIDTHS = { x = 2, u = 4, U = 8 }

function read_json_string(at, text, position, closer)
  local pieces, pattern = {}, closer == '"' and '^([^"\\\n]*)(.?)()' or "^([^'\\\n]*)(.?)()"
  while true do
    local plain, stop, after = string.match(text, pattern, position)
    pieces[#pieces + 1] = plain
    if stop == closer and string.sub(text, after, after) ~= closer then return table.concat(pieces), after end
    -- Two quotes in a row stand for one, as an escaped quote does.
    local letter = (stop == "\\" or stop == closer) and string.sub(text, after, after) or reject_json(at, after - 1)
    local width = HEX_ESCAPE_WIDTHS[letter] or 0
    local digits = string.match(text, "^" .. string.rep("%x", width), after + 1)
    local code = digits and tonumber(digits, 16)
    local is_character = code and code <= 0x10ffff and (code < 0xd800 or code > 0xdfff)
    local unescaped = letter == closer and closer or UNESCAPED[letter] or is_character and utf8.char(code)
    pieces[#pieces + 1] = unescaped or reject_json(at, after)
    position = after + 1 + width
  end
end
