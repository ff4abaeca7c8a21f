-- Prints each call that a story makes of its host, and undoes or interrupts when it is told to.
-- usage: lua recorder.lua STORY.lua

local function show(value)
  if type(value) == "number" then return string.format("%g", value) end
  if type(value) ~= "table" then return tostring(value) end
  local members = {}
  for key, member in pairs(value) do members[#members + 1] = key .. "=" .. show(member) end
  table.sort(members)
  return "{" .. table.concat(members, " ") .. "}"
end

local function record(call, ...)
  local words = { call }
  for i = 1, select("#", ...) do words[i + 1] = show((select(i, ...))) end
  print(table.concat(words, " "))
end

rawset(_G, "host", {
  scene = function(name, mods) record("scene", name, mods) end,
  stage = function(verb, id, src, mods) record("stage", verb, id, src, mods) end,
  say = function(name, spans, story)
    record("say", name, spans)
    if name == "Undo" then record("undone", story.undo()) end
    if name == "Interrupt" then record("interrupted", story.interrupt()) end
  end,
  choose = function(texts)
    record("choose", texts)
    return 1
  end,
  log = function(level, line) record(level, line) end,
  now = function() return 86400000 end,
  random = function() return 0.5 end,
  sleep = function(ms, story)
    record("sleep", ms)
    if ms > 1000 then record("interrupted", story.interrupt()) end
  end,
})

local Purse = { __index = { pay = function(self, price) self.coins = self.coins - price end } }
rawset(_G, "game", {
  purse = setmetatable({ coins = 9 }, Purse),
  settings = { speed = 2, names = { "a", "b" } },
  twice = function(callback, start) return callback(callback(start)) end,
})

record("result", dofile(arg[1]))
