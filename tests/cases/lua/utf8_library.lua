-- The utf8 library on good and bad sequences.
local text = "aé€😀"
print(#text, utf8.len(text), utf8.len(text, 2), utf8.len(text, 1, 3), utf8.len(text, #text + 1), utf8.len(text, 3))
print(utf8.codepoint(text, 1, -1))
print(utf8.char(), utf8.char(97, 233, 8364, 128512) == text, #utf8.char(0x7FFFFFFF))
for at, code in utf8.codes(text) do io.write(at, ":", code, " ") end
for character in text:gmatch(utf8.charpattern) do io.write(#character, " ") end
for n = -5, 6 do io.write(tostring(utf8.offset(text, n)), " ") end
print(utf8.offset(text, 0, 6), utf8.offset(text, 2, 2))
for _, bad in ipairs {"a\x80", "\xC0\x80", "ab\xE2\x82", "\u{D800}", "\u{110000}", "\xFF"} do
  print(select(2, utf8.len(bad)), utf8.len(bad, 1, -1, true))
end
print(pcall(function() return utf8.codepoint("\xFF") end))
print(pcall(function() return utf8.codepoint(text, 20) end))
print(pcall(function() return utf8.offset(text, 1, 3) end))
print(pcall(function() return utf8.char(-1) end))
print(pcall(function() for _ in utf8.codes("a\xFF") do end end))
