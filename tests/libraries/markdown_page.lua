-- markdown: one page with each kind of block and span.

-- The library was written for Lua 5.1. It works without its private environment.
setfenv = function() end
unpack = table.unpack
require("markdown")

print(markdown([[
Title
=====

Some *emphasis*, **strength**, `a < b`, AT&T, \*stars\* and a [link](http://example.com "Title").
A [reference][one], an ![image](a.png) and <http://example.com/auto>.

### Lists ###

1. First
2. Second
    * inner
    * items

> Quoted
> > twice

	indented <code>

<div>raw *HTML*</div>

---

[one]: http://example.com/one 'One'
]]))
