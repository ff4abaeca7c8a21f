-- Renders a manual to HTML with markdown (Debian's lua-markdown).

-- The library was written for Lua 5.1. It works without its private environment.
setfenv = setfenv or function() end
unpack = unpack or table.unpack
require("markdown")

local CHAPTER = [[
Chapter $n
==========

Part $n explains *one thing* and **another**, with `inline <code>` and a [link](http://example.com/$n "Title").
It goes on to a second line, mentions AT&T, 4 < $n, and [a reference][ref$n].

## Steps for $n

1. Unpack the _parts_
2. Count them: there are $n
    * small ones
    * large ones, marked \*
3. Put them together

> A quotation about $n,
> with **emphasis** inside.

    for i = 1, $n do
      print(i < 3 and "few" or "many")
    end

![Figure $n](figure$n.png)

* * *

[ref$n]: http://example.com/reference/$n
]]

local bytes, tags = 0, 0
for book = 1, 30 do
  local chapters = {}
  for n = 1, 12 do
    chapters[n] = CHAPTER:gsub("%$n", tostring(book * 100 + n))
  end
  local html = markdown(table.concat(chapters, "\n"))
  bytes = bytes + #html
  tags = tags + select(2, html:gsub("<%a", ""))
end
print(bytes .. " bytes, " .. tags .. " tags")
