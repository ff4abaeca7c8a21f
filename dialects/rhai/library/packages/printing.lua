-- Values as text.

function display(at, x)
  if is_string(x) then return x end
  if is_integer(x) then return x .. "" end
  if x == nil then return "" end
  if is_table(x) and getmetatable(x) == Char then return x.text end
  if is_float(x) then return display_float(x) end
  return inspect(at, x)
end

function inspect(at, x)
  if is_foreign(x) then return Foreign_text(x) end
  local kind = type_of(x)
  if kind == "i64" then return x .. "" end
  if kind == "char" then return x.text end
  if kind == "string" then return quote(x) end
  if kind == "f64" then return inspect_float(x) end
  if kind == "bool" then return x and "true" or "false" end
  if kind == "()" then return kind end
  local parts = {}
  if kind == "array" then
    for index = 1, x[0] do parts[index] = inspect(at, x[index]) end
    return "[" .. table.concat(parts, ", ") .. "]"
  elseif kind == "map" then
    local keys = sorted_keys(x)
    for index = 1, keys[0] do
      parts[index] = quote(keys[index]) .. ": " .. inspect(at, from_entry(x[keys[index]]))
    end
    return "#{" .. table.concat(parts, ", ") .. "}"
  end
  if kind == "blob" then return Blob_inspect(x) end
  if kind == "Fn" then return "Fn(" .. x.name .. ")" end
  if x.from then return x.from .. (kind == "range" and ".." or "..=") .. (x.to == math.maxinteger and "" or x.to) end
  local describe = getmetatable(x).describe
  return describe and describe(x) or kind
end

--- The engine works out an interpolation of constants ahead, and then quotes characters in collections.
function display_folded(at, x, is_inner)
  local kind, parts = type_of(x), {}
  if kind == "array" then
    for index = 1, x[0] do parts[index] = display_folded(at, x[index], true) end
    return "[" .. table.concat(parts, ", ") .. "]"
  elseif kind == "map" then
    for index, key in ipairs(sorted_keys(x)) do
      parts[index] = quote(key) .. ": " .. display_folded(at, from_entry(x[key]), true)
    end
    return "#{" .. table.concat(parts, ", ") .. "}"
  end
  if not is_inner then return display(at, x) end
  if kind ~= "char" then return inspect(at, x) end
  return "'" .. (x.text == "'" and "\\'" or x.text == '"' and '"' or string.sub(quote(x.text), 2, -2)) .. "'"
end

ESCAPES = { ["\0"] = "\\0", ["\t"] = "\\t", ["\n"] = "\\n", ["\r"] = "\\r", ['"'] = '\\"', ["\\"] = "\\\\" }

function quote(text)
  return '"' .. string.gsub(text, '[\0-\31"\\\127-\255][\128-\191]*', escape) .. '"'
end

function escape(character)
  local code = utf8.codepoint(character)
  return ESCAPES[character] or ((code < 128 or is_invisible(code)) and string.format("\\u{%x}", code)) or character
end

function is_invisible(code)
  local boundary, invisible = 0, false
  for distance in string.gmatch(INVISIBLE_RUNS, "%x+") do
    boundary = boundary + tonumber(distance, 16)
    if boundary > code then break end
    invisible = not invisible
  end
  return invisible
end

function to_string_1(at, x)
  return display(at, x)
end

function to_debug_1(at, x)
  return inspect(at, x)
end

function print_1(at, x)
  io.write(display(at, x), "\n")
end

--- For what is plainly a string.
function print_text(_, text)
  io.write(text, "\n")
end

function print_0()
  io.write("\n")
end

function write_debug_line(at, text)
  local line, column = line_and_column(at)
  io.write(line, ":", column, " | ", text, "\n")
end

function debug_1(at, x)
  write_debug_line(at, inspect(at, x))
end

function debug_0(at)
  write_debug_line(at, "")
end

-- The bits of an integer or a byte, or nil.
function bits_of(x)
  if is_integer(x) then return x end
  if type_of(x) == "u8" then return x.value end
end

function to_hex_1(at, x)
  return string.format("%x", bits_of(x) or missing(at, "to_hex", x))
end

function to_octal_1(at, x)
  return string.format("%o", bits_of(x) or missing(at, "to_octal", x))
end

function to_binary_1(at, x)
  local bits, digits = bits_of(x) or missing(at, "to_binary", x), ""
  repeat
    bits, digits = bits >> 1, (bits & 1) .. digits
  until bits == 0
  return digits
end
