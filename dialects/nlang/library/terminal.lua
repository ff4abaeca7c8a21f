-- The terminal player, which is the host unless an embedder replaces it.

function write_line(line)
  io.write(line, "\n")
end

function write_direction(head, modifiers)
  local keys = keys_of(modifiers)
  for i = 1, keys[0] do head = head .. " " .. keys[i] .. "=" .. display_inside(modifiers[keys[i]], {}) end
  write_line(host.is_terminal() and "\27[2m[" .. head .. "]\27[0m" or "[" .. head .. "]")
end

function terminal_scene(name, modifiers)
  write_direction("scene " .. name, modifiers)
end

function terminal_stage(verb, id, source, modifiers)
  write_direction(verb .. " " .. id .. (source and " " .. quoted(source) or ""), modifiers)
end

function read_line()
  io.stdout:flush()
  return io.read()
end

function terminal_sleep(milliseconds)
  if not host.is_terminal() then return end
  io.stdout:flush()
  host.sleep(milliseconds / 1000)
end

--- Waits for Enter, whose echo ends the line.
function wait_for_reader()
  if not read_line() then write_line("") end
end

function Text_escape_codes(style)
  local red, green, blue = string.match(style.rgb or "", "^#(%x%x)(%x%x)(%x%x)$")
  local color = red and string.format("\27[38;2;%d;%d;%dm", tonumber(red, 16), tonumber(green, 16), tonumber(blue, 16))
  return (style.bold and "\27[1m" or "") .. (style.italic and "\27[3m" or "") .. (color or "")
end

function Text_perform(text, pauses)
  for _, span in ipairs(spans_of(text)) do
    if span.text then
      local codes = Text_escape_codes(span.style)
      io.write(codes, span.text, codes == "" and "" or "\27[0m")
    elseif pauses and span.pause.duration then
      terminal_sleep(span.pause.duration)
    elseif pauses then
      wait_for_reader()
    end
  end
end

function write_text(text, pauses)
  if is_string(text) or not host.is_terminal() then io.write(unstyled(text)) else Text_perform(text, pauses) end
end

function terminal_say(name, text)
  local is_live = host.is_terminal()
  if name then io.write(is_live and "\27[1m" .. name .. ":\27[0m " or name .. ": ") end
  write_text(text, true)
  if is_live then wait_for_reader() else write_line("") end
end

function write_option(label, text)
  io.write(label)
  write_text(text, false)
  write_line("")
end

function terminal_choose(texts)
  for i = 1, texts[0] do write_option(number_text(i) .. ") ", texts[i]) end
  while true do
    local picked = tonumber(string.match(trimmed(read_line() or "1"), "^%d+$") or "0")
    if picked >= 1 and picked <= texts[0] then
      write_option("> ", texts[picked])
      return picked - 1.0
    end
    write_line("? 1-" .. number_text(texts[0]))
  end
end

function terminal_log(level, line)
  if level == "log" or level == "info" then return write_line(line) end
  io.stdout:flush()
  io.stderr:write(line, "\n")
end

function terminal_now()
  return wall_time() * 1000.0 // 1
end
