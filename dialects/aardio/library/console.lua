-- `console`, on standard input and output. Nothing waits for a key.

Console = {
  color = {
    black = 0.0, darkBlue = 1.0, darkGreen = 2.0, darkCyan = 3.0, darkRed = 4.0, darkMagenta = 5.0, darkYellow = 6.0,
    gray = 7.0, darkGray = 8.0, blue = 9.0, green = 10.0, cyan = 11.0, red = 12.0, magenta = 13.0, yellow = 14.0,
    white = 15.0,
  },
}

function Console.log(_, ...) write_line(without_trailing_nulls(...)) end
function Console.print(_, ...) write_line(without_trailing_nulls(...)) end
function Console.logPause(_, ...) write_line(without_trailing_nulls(...)) end

-- These manage a window that is not there.
function Console.pause() end
function Console.more() end
function Console.open() end
function Console.close() end
function Console.setTitle() end
function Console.showLoading() end
function Console.setTextAttribute() end
function Console.setColor() end
function Console.clearScreen() end

function Console.printf(_, template, ...)
  write_line(without_trailing_nulls((...) == nil and template or formatted(template, ...)))
end

function Console.writeText(_, ...)
  for i = 1, select("#", ...) do
    local value = select(i, ...)
    if value ~= nil then io.write(shown(value)) end
  end
end

function Console.writeColorText(_, text)
  io.write(shown(text))
end

function Console.error(_, ...)
  local parts = table.pack(without_trailing_nulls(...))
  for i = 1, parts.n do parts[i] = shown(parts[i]) end
  if parts.n > 0 then io.stderr:write(table.concat(parts, "\t"), "\n") end
end

function Console.hex(_, text)
  write_line(hex_encoded(text_argument(text, 1), " "))
end

function Console.dump(_, ...)
  local values = table.pack(without_trailing_nulls(...))
  for i = 1, values.n do
    local value = values[i]
    if is_number(value) then values[i] = positional_text(value) end
    if is_script_table(value) then values[i] = serialized(value, {}) end
  end
  write_line(table.unpack(values, 1, math.max(values.n, 1)))
end

function Console.varDump(_, ...)
  for i = 1, select("#", ...) do
    local value = select(i, ...)
    write_line(i + 0.0, type_name(value), outline(value, "", {}) or value)
  end
end

function Console.dumpTable(_, value)
  local text = bytes_of(value)
  if text then
    value = {}
    for i = 1, #text do value[i] = string.byte(text, i) + 0.0 end
  end
  table_argument(value, 1)
  write_line(meta_field(value, "_tostring") and value or outline(value, "", {}))
end

function Console.dumpJson(_, value)
  write_line((string.gsub(json_text(value, true, false), "\r\n", "\n")))
end

function prompted_line(prompt)
  if prompt ~= nil then io.write(shown(prompt)) end
  io.stdout:flush()
  return read_line(io.stdin)
end

function Console.getText(_, prompt)
  return prompted_line(prompt)
end

function Console.getNumber(_, prompt, lowest, highest)
  while true do
    local line = prompted_line(prompt) or fail("the input ended before a number")
    local number = scan_number(line, skip_spaces(line, 1), 10)
    if number and number >= (lowest or number) and number <= (highest or number) then return number end
    prompt = "Please enter a valid number: "
  end
end
