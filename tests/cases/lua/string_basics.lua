-- Literals, positions past either end, and long strings as keys.
print("\65\x42\u{43}\z
       D\
E", #"\a\b\f\n\r\t\v\\\"\'", "\0651", #"\u{7FFFFFFF}", [==[
]]\n]=]]==]) --[=[ a long
comment ]] ]=]
local s = "hello"
for _, i in ipairs {math.mininteger, -6, -2, 0, 1, 5, 6, math.maxinteger} do
  print(s:sub(i), s:sub(1, i), s:sub(i, i), s:sub(-2, i), s:byte(i))
end
print(s:byte(-3, 10))
print(s:rep(0), s:rep(-1), s:rep(3, ", "), (""):rep(2, "-"), s:reverse(), ("aÉ1"):upper(), ("AÉ1"):lower())
print(string.char(), string.char(104, 105.0, "33"), string.len(120), string.rep(1.5, 2), string.sub(12345, 2, "3"))
print(pcall(function() return string.char(256) end))
print(pcall(function() return s:sub(1.5) end))
print(pcall(function() return s:rep(1 << 62) end))
print(pcall(function() return s:missing() end))
print(pcall(function() s.field = 1 end))

local keys = {}
for _, length in ipairs {0, 1, 40, 41, 5000} do
  keys[("k"):rep(length)] = length
  local built = ("k"):rep(length // 2) .. ("K"):rep(length - length // 2):lower()
  print(keys[built], built == ("k"):rep(length), built < built .. "\0", keys[built .. "x"])
end
