-- Describes what each function that takes a pattern makes of its input. The strings come as lists of bytes.

---@return string
local function describe(...)
  local results = table.pack(...)
  for index = 1, results.n do
    results[index] = ("%q"):format(results[index]):gsub("[\128-\255]", string.byte)
  end
  return table.concat(results, " ")
end

---@param subject string
---@param pattern string
---@return string
local function all_matches(subject, pattern)
  local found = {}
  for first, second in subject:gmatch(pattern) do found[#found + 1] = describe(first, second) end
  return table.concat(found, ";")
end

---@param pattern_bytes integer[]
---@param subject_bytes integer[]
---@param replacement_bytes integer[]
---@return string
return function(pattern_bytes, subject_bytes, replacement_bytes)
  local pattern = string.char(table.unpack(pattern_bytes))
  local subject = string.char(table.unpack(subject_bytes))
  local replacement = string.char(table.unpack(replacement_bytes))
  return table.concat({
    describe(pcall(string.find, subject, pattern)),
    describe(pcall(string.match, subject, pattern, -3)),
    describe(pcall(string.gsub, subject, pattern, replacement)),
    describe(select(2, xpcall(all_matches, function() return "error" end, subject, pattern))),
  }, "\n")
end
