-- What Lua 5.4 has and older hosts lack, with results that every type of number can hold.

local log = {}
local function note(...)
  for _, value in ipairs({ ... }) do log[#log + 1] = tostring(value) end
end

for i = 1, 3 do
  for j = 1, 3 do
    if j == 2 then goto next_row end
    if i == 3 then goto finished end
    note(i .. j)
  end
  note("never")
  ::next_row::
end
::finished::

local function guarded(how)
  for round = 1, 2 do
    local _ <close> = setmetatable({}, { __close = function(_, problem) note("closed", problem) end })
    if how == "break" then break end
    if how == "error" then error("failed", 0) end
    if round == 2 then return how, round end
  end
end
note(guarded("break"))
note(guarded("return"))
note(pcall(guarded, "error"))

local x = 0xDEADBEEF
note(7 // 2, -7 // 2, x & 0xFFFF, x | 0x10, x ~ 0xFFFFFFFF, ~x, -256 >> 40, -x & 0xFF)
note((x << 27) & 0xFFFFFFFF | x >> 5)
note(utf8.len("añb€"), utf8.char(8364), utf8.codepoint("€"), utf8.offset("añb", 3), ("añ"):match(utf8.charpattern, 2))
note(string.unpack(">i2 s1 d f", string.pack(">i2 s1 d f", -2, "abc", 0.1, 1.5)))
note(table.pack(1, nil).n, table.unpack(table.move({ 1, 2, 3 }, 1, 2, 2)))
note(("ab"):rep(2, "-"), ("%s %5s"):format(true, nil), math.tointeger(3))
note(#setmetatable({}, { __len = function() return 42 end }))
note(xpcall(math.max, error, 1, 2))

local answers = { [true] = "yes" }
note((function(n) return (answers)[n == 1] end)(1))

local step = coroutine.wrap(function()
  return pcall(function() error(coroutine.yield("inside pcall"), 0) end)
end)
note(step())
note(step("resumed"))

return table.concat(log, " ")
