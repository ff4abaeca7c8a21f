-- luacheck: read globals radius
local circle = require("shapes.circle")

return circle.area(radius) // 1
