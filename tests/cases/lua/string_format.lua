-- Every conversion of string.format, with flags, width and precision.
local function each(formats, ...)
  for _, value in ipairs {...} do
    print((formats:gsub("%S+", function(format) return "[" .. format:format(value) .. "]" end)))
  end
end
each("%d %5d %-5d %05d %+d %.3d %8.3d %.0d %i", 0, 42, -42, 3.0, "7", math.mininteger)
each("%x %X %#x %08x %o %#o", 0, 255, -1)
each("%f %.0f %.2f %10.3f %-8.1f %+08.2f %#.0f", 0.5, 1.5, 2.675, -0.0, 7, 1e20, math.huge)
each("%e %.0e %.3E %g %G %.3g %#g %.17g %a %.2A", 0, 1, 0.1, 123456.789, 1234567.5, 1e-5, -1e100)
each("%s %6s %-6s %.2s %6.1s", "abc", "", 1.0, true, setmetatable({}, {__tostring = function() return "object" end}))
each("%q", 'a "b"\\\n\r\0001\0x', 1, math.mininteger, 0.1, 2^63, 1 / 0, 0 / 0, false)
print(("%c%3c|% d|%%|%s"):format(76, 117, 5, nil), #("%s"):format("a\0b"), #("%.99f"):format(1e308))
for _, case in ipairs {{"%d", 1.5}, {"%d", "x"}, {"%d"}, {"%y", 1}, {"%123d", 1}, {"%#s", 1}, {"%q", {}}, {"%5s", "a\0"}} do
  print(pcall(function() return string.format(table.unpack(case)) end))
end
