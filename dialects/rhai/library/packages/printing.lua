-- Values as text.

function display(at, x)
  if is_string(x) then return x end
  if is_integer(x) then return x .. "" end
  if x == nil then return "" end
  if is_table(x) and getmetatable(x) == Char then return x.text end
  if is_float(x) then return display_float(x) end
  return inspect(at, x)
end

--- The items of an array or a blob between brackets, each as `show` gives it.
function list_items(at, sequence, show, comma)
  local parts = {}
  for index = 1, sequence[0] do parts[index] = show(at, sequence[index]) end
  return "[" .. table.concat(parts, comma) .. "]"
end

function list_entries(at, map, show, comma, colon)
  local keys, parts = sorted_keys(map), {}
  for index = 1, keys[0] do parts[index] = quote(keys[index]) .. colon .. show(at, from_entry(map[keys[index]])) end
  return "{" .. table.concat(parts, comma) .. "}"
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
  if kind == "array" then return list_items(at, x, inspect, ", ") end
  if kind == "map" then return "#" .. list_entries(at, x, inspect, ", ", ": ") end
  if kind == "blob" then return Blob_inspect(x) end
  if kind == "Fn" then return "Fn(" .. x.name .. ")" end
  if x.from then return x.from .. (kind == "range" and ".." or "..=") .. (x.to == math.maxinteger and "" or x.to) end
  local describe = getmetatable(x).describe
  return describe and describe(x) or kind
end

--- The engine works out an interpolation of constants ahead, and then quotes characters in collections.
function display_folded(at, x)
  local kind = type_of(x)
  return (kind == "array" or kind == "map") and inspect_folded(at, x) or display(at, x)
end

function inspect_folded(at, x)
  local kind = type_of(x)
  if kind == "array" then return list_items(at, x, inspect_folded, ", ") end
  if kind == "map" then return "#" .. list_entries(at, x, inspect_folded, ", ", ": ") end
  return kind == "char" and quote_char(x) or inspect(at, x)
end

function quote_char(char)
  local text = char.text
  return "'" .. (text == "'" and "\\'" or text == '"' and '"' or string.sub(quote(text), 2, -2)) .. "'"
end

ESCAPES = { ["\0"] = "\\0", ["\t"] = "\\t", ["\n"] = "\\n", ["\r"] = "\\r", ['"'] = '\\"', ["\\"] = "\\\\" }

function quote(text)
  return '"' .. string.gsub(text, '[\0-\31"\\\127-\255][\128-\191]*', escape) .. '"'
end

function escape(character)
  local code = utf8.codepoint(character)
  return ESCAPES[character] or ((code < 128 or is_invisible(code)) and string.format("\\u{%x}", code)) or character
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
