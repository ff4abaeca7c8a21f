-- Penlight: classes, lists, tables and strings.
local class = require("pl.class")
local List = require("pl.List")
local OrderedMap = require("pl.OrderedMap")
local stringx = require("pl.stringx")
local tablex = require("pl.tablex")

local Animal = class()
function Animal:_init(name) self.name = name end
function Animal:__tostring() return self.name .. " says " .. self:sound() end
local Dog = class(Animal)
function Dog:_init(name) self:super(name) end
function Dog.sound() return "woof" end
print(Dog("Rex"), Dog("Rex"):is_a(Animal), Dog:class_of(Animal("Tom")))

local list = List.range(1, 10):filter(function(n) return n % 2 == 0 end):map("|n| n * n")
print(list, list:slice(2, -2), list:reduce("+"), list .. List({ 0 }), list == List({ 4, 16, 36, 64, 100 }))

local map = OrderedMap()
map:set("z", 1)
map:set("a", 2)
print(map, map:keys())

local nested = { 1, { 2, { x = 3 } } }
print(tablex.deepcompare(nested, tablex.deepcopy(nested)), tablex.size(nested), tablex.find({ 5, 6 }, 6))
for key, value in tablex.sort({ b = 2, a = 1 }) do print(key, value) end
print(stringx.split("a, b, c", ", "), stringx.title("hello world"), stringx.center("x", 5, "*"), stringx.strip(" y "))
