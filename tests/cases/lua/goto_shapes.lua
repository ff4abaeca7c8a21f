-- Gotos that are not plain loops: crossing jumps, state machines and reused labels.
local trail, n = {}, 0
goto middle
::top::
trail[#trail + 1] = "top"
n = n + 1
::middle::
trail[#trail + 1] = "middle"
if n == 1 then goto bottom end
if n < 3 then goto top end
goto finish
::bottom::
trail[#trail + 1] = "bottom"
n = n + 1
if n % 2 == 0 then goto middle else goto top end
::finish::
print(table.concat(trail, " "))

local function words(text)
  local at, found = 0, 0
  ::between:: at = at + 1
  if at > #text then return found elseif text:sub(at, at) == " " then goto between end
  found = found + 1
  ::inside:: at = at + 1
  if at > #text then goto between elseif text:sub(at, at) ~= " " then goto inside end
  goto between
end
print(words(""), words(" one  two three"))

for i = 1, 3 do
  local tries = 0
  ::redo::
  tries = tries + 1
  for j = 1, 3 do
    if j == 2 and tries < i then goto redo end
    if j == 3 then goto continue end
    do goto next end
    io.write("never")
    ::next::
  end
  io.write("never")
  ::continue::
  io.write(i, ":", tries, " ")
end

local k = 0
repeat
  local done = k >= 2
  k = k + 1
  if k == 1 then goto skip end
  io.write(k, " ")
  ::skip::
until done
while true do goto out end
::out::
print(k)
