-- dkjson: encoding options, decoding, escapes and errors.
local json = require("dkjson")

local order = { keyorder = { "name", "sizes", "ratio", "none", "nested", "ok" } }
local document = { name = 'é "quoted"\n\1', sizes = { 1, 2.5, -3e20 }, ratio = 1 / 3, none = json.null }
document.nested = { ok = true, sizes = {} }
print(json.encode(document, order))
print(json.encode(document, { indent = true, keyorder = order.keyorder }))
print(json.encode({ 0 / 0, math.huge, setmetatable({}, { __jsontype = "object" }), { [1] = 1, [3] = 3 } }))
print(json.encode(setmetatable({}, { __tojson = function() return '"custom"' end })))

local value, position = json.decode('{"a": [1, 2.0, 1e3, null], /* note */ "b": "\\u20ac\\ud83d\\ude00"} x', 1, "NULL")
print(position, value.b, getmetatable(value.a).__jsontype, table.unpack(value.a))
for _, text in ipairs({ "[1, 2", '{"a": tru}', '\n\n"open', "" }) do
  print(json.decode(text))
end

local cycle = {}
cycle[1] = cycle
print(pcall(json.encode, cycle))
print(pcall(json.encode, { print }))
