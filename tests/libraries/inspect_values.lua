-- inspect: nesting, cycles, metatables and options.
local inspect = require("inspect")

local value = { 1, 2.5, "three\n", name = 'it\'s "x"', [10] = true, ["not a name"] = {}, run = print }
value.self = value
value.child = setmetatable({ parent = value }, { __mode = "k", kind = "child" })
print(inspect(value))
print(inspect({ a = { b = { c = {} } } }, { depth = 2, newline = " ", indent = "" }))
print(inspect({ user = "ann", password = "secret", { password = 1 } }, {
  process = function(item, path)
    if path[#path] ~= "password" then return item end
  end,
}))
print(inspect(nil), inspect("\0\t1"), inspect(coroutine.create(print)))
