-- The Json library.

Json = library_object({}, ObjectPrototype)

function write_json(parts, value, depth)
  if depth >= 32 then fail("Json.serialize: maximum depth exceeded") end
  if is_array(value) then
    parts[#parts + 1] = "["
    for index = 0, value["\255#"] - 1 do
      if index > 0 then parts[#parts + 1] = "," end
      write_json(parts, value[index], depth + 1)
    end
    parts[#parts + 1] = "]"
  elseif has_layout(value) then
    local separator, keys, count = "", keys_of(value)
    parts[#parts + 1] = "{"
    for place = 1, count do
      local member = own_member(value, keys[place])
      if not equal(member, nil) then
        parts[#parts + 1], separator = separator, ","
        write_json(parts, keys[place], depth + 1)
        parts[#parts + 1] = ":"
        write_json(parts, member, depth + 1)
      end
    end
    parts[#parts + 1] = "}"
  elseif is_function(value) then
    fail("Json.serialize: can't serialize functions")
  elseif is_float(value) and value - value ~= 0 then
    fail("Json.serialize: can't serialize " .. (value ~= value and "NaN" or "Infinity"))
  else
    parts[#parts + 1] = is_string(value) and quoted(value) or value == nil and "null" or text_of(value)
  end
end

function Json.serialize(...)
  local parts = {}
  write_json(parts, accept("Json.serialize", "v", ...), 0)
  return table.concat(parts)
end

---@param at integer a byte
---@param problem? string
function refuse_json(text, at, problem)
  if not problem and at > #text then fail("Json.deserialize: unexpected end of string") end
  problem = problem or "unexpected character '" .. encode(decode_unit(text, at)) .. "'"
  fail("Json.deserialize: " .. problem .. " at position " .. number_text(index_of_byte(text, at)))
end

--- Gives the byte after an expected character.
function expect_json(text, at, character)
  at = skip_spaces(text, at)
  if string.sub(text, at, at) ~= character then refuse_json(text, at) end
  return at + 1
end

JSON_ESCAPES = { ['"'] = '"', ["\\"] = "\\", ["/"] = "/", b = "\b", f = "\f", n = "\n", r = "\r", t = "\t" }

--- Each reader gives a value and the byte after it.
function read_json_string(text, first)
  local parts, at = {}, expect_json(text, first, '"')
  while true do
    local plain, stop, after = string.match(text, '^([^"\\]*)(.?)()', at)
    parts[#parts + 1] = plain
    if stop == '"' then return table.concat(parts), after end
    if after > #text then refuse_json(text, first, "unterminated string starting") end
    local hex = string.match(text, "^u(%x%x%x%x)", after)
    parts[#parts + 1] = hex and encode(tonumber(hex, 16)) or JSON_ESCAPES[string.sub(text, after, after)]
      or refuse_json(text, after, "invalid escape sequence")
    at = after + (hex and 5 or 1)
  end
end

--- Reads the members of an array or object up to its closing bracket.
function read_json_members(text, at, container, closer)
  at = skip_spaces(text, at)
  local is_first = true
  while string.sub(text, at, at) ~= closer do
    if not is_first then at = expect_json(text, at, ",") end
    local key, member
    if closer == "}" then
      key, at = read_json_string(text, at)
      at = expect_json(text, at, ":")
    end
    member, at = read_json(text, at)
    if key then put_member(container, key, member) else push(container, member) end
    at, is_first = skip_spaces(text, at), false
  end
  return container, at + 1
end

function read_json(text, at)
  at = skip_spaces(text, at)
  local first = string.sub(text, at, at)
  if first == '"' then return read_json_string(text, at) end
  if first == "[" then return read_json_members(text, at + 1, array_of(), "]") end
  if first == "{" then return read_json_members(text, at + 1, new_object(), "}") end
  local word = string.match(text, "^%l+", at)
  if word == "true" or word == "false" then return word == "true", at + #word end
  if word == "null" then return NULL, at + #word end
  local number = string.match(text, "^%-?%d+%.?%d*", at) or refuse_json(text, at)
  number = number .. (string.match(text, "^[eE][+-]?%d+", at + #number) or "")
  return decimal_value(number), at + #number
end

function Json.deserialize(...)
  local text = trim((accept("Json.deserialize", "s", ...)))
  if text == "" then return nil end
  local value, after = read_json(text, 1)
  if after <= #text then refuse_json(text, skip_spaces(text, after)) end
  return value
end
