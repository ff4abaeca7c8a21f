-- Plays a story as a game would: in a coroutine that yields for each line and each choice.
-- usage: lua game_loop.lua STORY.lua CHOICE...

local function plain(spans)
  local texts = {}
  for _, span in ipairs(spans) do texts[#texts + 1] = span.text end
  return table.concat(texts)
end

local function ignore() end

rawset(_G, "host", {
  scene = ignore,
  stage = ignore,
  sleep = ignore,
  say = function(_, spans) coroutine.yield(plain(spans)) end,
  choose = function() return coroutine.yield() end,
})

local story, choices = coroutine.create(assert(loadfile(arg[1]))), 1
local answer
while coroutine.status(story) ~= "dead" do
  local _, line = assert(coroutine.resume(story, answer))
  if line then
    print(line)
  elseif coroutine.status(story) ~= "dead" then
    choices = choices + 1
    answer = tonumber(arg[choices]) - 1
  end
end
