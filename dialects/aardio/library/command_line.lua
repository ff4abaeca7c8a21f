-- `_ARGV` and `_CMDLINE`. The front end mentions `CommandLine` for a script that names either.

CommandLine = {}

---The arguments in order, and under their own names those such as `-name value`, `--name=value` and `/name`.
---@param words string[]
---@return table
function with_options(words)
  local waiting, waiting_mark
  for _, word in ipairs(words) do
    local mark, option = string.match(word, "^(%-)%-*(.*)$")
    if not mark then mark, option = string.match(word, "^(/)/*(.*)$") end
    if waiting and mark ~= waiting_mark then
      words[waiting], waiting = word, nil
    elseif mark then
      local name, value = string.match(option, "^(..-)=(.+)$")
      words[name or option], waiting, waiting_mark = value or "", not name and option, mark
    end
  end
  return words
end

---A host passes values of any kind, which are no command line.
function CommandLine_describe(...)
  local words, line = { ... }, {}
  for i, word in ipairs(words) do
    if not is_string(word) then return rawset(Global, "_ARGV", words) end
    line[i] = string.find(word, '^[^%s"]+$') and word or '"' .. string.gsub(word, '"', '\\"') .. '"'
  end
  Global._ARGV, Global._CMDLINE = with_options(words), table.concat(line, " ")
end
