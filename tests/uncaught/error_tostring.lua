-- An error object that describes itself.
error(setmetatable({}, { __tostring = function() return "a described error" end }))
