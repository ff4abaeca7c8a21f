-- `console`, on standard input and output. Nothing waits for a key.

Console = {
  color = {
    black = 0.0, darkBlue = 1.0, darkGreen = 2.0, darkCyan = 3.0, darkRed = 4.0, darkMagenta = 5.0, darkYellow = 6.0,
    gray = 7.0, darkGray = 8.0, blue = 9.0, green = 10.0, cyan = 11.0, red = 12.0, magenta = 13.0, yellow = 14.0,
    white = 15.0,
  },
}

---The front end mentions this for a script that names one of these files, as their methods are many.
ConsoleFiles = assign(Console, { stdin = Io.stdin, stdout = Io.stdout, stderr = Io.stderr })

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
function Console.cls() end
function Console.setTextColor() end
function Console.setPos() end
function Console.setCursorVisible() end
function Console.setLoadingDots() end
function Console.setCodePage() end
function Console.eraseLine() end
function Console.eraseToEndOfLine() end
function Console.clearInputBuffer() end
function Console.isOpened() return true end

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

---Names in order, then items, then the other keys.
---@param value table
function dump_members(value)
  local seen = {}
  local function dump(key, label)
    if not seen[key] then write_line("    " .. label .. " = " .. shown(get_item(value, key))) end
    seen[key] = true
  end
  for _, name in ipairs(ordered_names(value)) do dump(name, name) end
  for i = 1.0, length(value) do dump(i, "[" .. shown(i) .. "]") end
  for key in next, value do dump(script_value(key), "[" .. shown(key) .. "]") end
end

function Console.varDump(_, ...)
  local values = { ... }
  local first, last = key_range(values)
  for i = first, last do
    local value = values[i]
    write_line("参数位置:" .. i .. "\n数据类型:" .. type_name(value))
    if is_script_table(value) then
      write_line("变量值: {")
      dump_members(value)
      write_line("}")
      if #value > 0 then write_line("序列数组长度:", length(value)) end
      write_line("\n")
    else
      write_line("变量值:" .. shown(value), "\n")
    end
  end
end

function Console.dumpFile(_, path)
  write_line(without_trailing_nulls((file_contents(path))))
end

---On a terminal the text replaces as much of what stands before it.
function Console.writeBack(_, template, ...)
  local text = (...) == nil and shown(template) or formatted(template, ...)
  io.write(host.is_terminal() and string.rep("\b", count_code_points(text)) or "", text)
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

function Console.getPassword()
  return prompted_line()
end

---@return number
function prompted_number(prompt, lowest, highest)
  while true do
    local line = prompted_line(prompt) or fail("the input ended before a number")
    local number = scan_number(line, skip_spaces(line, 1), 10)
    if number and number >= (lowest or number) and number <= (highest or number) then return number end
    prompt = "请重新输入有效的数值: "
  end
end

function Console.getNumber(_, ...)
  return prompted_number(...)
end

function Console.askYesNo(_, question)
  write_line("[Y/N] " .. shown(question or "按 Y 键继续,按 N 键取消"))
  while true do
    local answer = string.match(prompted_line() or fail("the input ended before Y or N"), "^%s*([YyNn])")
    if answer then return string.upper(answer) == "Y" end
  end
end

function Console.choice(_, items, prompt)
  if #table_argument(items, 1) == 0 then fail("there is nothing to choose from") end
  for i = 1, #items do write_line("[" .. i .. "] " .. joinable(items[i]) .. "  ") end
  local number = prompted_number(prompt or "请输入选项对应的数字: ", 1, #items)
  return number, items[number]
end
