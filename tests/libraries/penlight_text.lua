-- Penlight: pl.pretty and pl.template, which compile text at run time.
local pretty = require("pl.pretty")
local template = require("pl.template")

print(pretty.write({ 1, 2.5, "three", { nested = { true } } }))
print(pretty.write({ only = { "a\n", 'b"' } }, ""), pretty.number(1234567, "T"), pretty.number(2048, "M"))
local read = pretty.read("{ size = 2 * 21, list = { 'x', 'y' } }")
print(read.size, read.list[2], pretty.read("{ f = function() end }"))
print(pretty.load("width = 3; height = width + 1").height)

print((template.substitute([[
<ul>
# for i, item in ipairs(items) do
  <li>$(i). $(item:upper())</li>
# end
</ul>]], { items = { "one", "two" }, ipairs = ipairs })))
local compiled = template.compile("$(a) + $(b) = $(a + b)")
print((compiled:render({ a = 1, b = 2 })), (compiled:render({ a = 0.5, b = 2 })))
local result, problem = compiled:render({ a = 1 })
print(result, problem:match("attempt[^\n]*"))
