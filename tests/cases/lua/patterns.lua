-- Classes, repetitions, captures, anchors, replacements, and malformed patterns.
local sample = "aZ9 _\t.\0\127\255f"
for class in ("acdglpsuwxADS"):gmatch(".") do io.write(class, select(2, sample:gsub("%" .. class, "")), " ") end
print()
for _, case in ipairs {
  {"aaab", "a-b"}, {"aaab", "^a*?"}, {"ab", "a?a?ab"}, {"<a><b>", "<(.-)>"}, {"<a><b>", "<(.*)>"}, {"abc", "()b()"},
  {"x]-^y", "[]^-]+"}, {"a-z", "[a%-z]+"}, {"abc123", "[^%a]+$"}, {"a$b^", "a$b^"}, {"say 'hi' \"x\"", "(['\"])(.-)%1"},
  {"f(a(b)c)d", "%b()"}, {"THE (quick) fox", "%f[%l]%a+%f[%A]"}, {"abc", "((a)(b))"}, {"", ""}, {"a\0b", "[^\0]+$"},
  {"abc", "b", -2}, {"abc", "^b", 2}, {"abc", "", 4}, {"abc", "", 5}, {"abc", "a", -10}, {"a.c", ".", 1, true},
} do
  print(string.find(table.unpack(case)))
end
print(("hello world"):gsub("(%w+) (%w+)", "%2 %1 %0 %%"))
print(("abc"):gsub("", "-"))
print(("abc d"):gsub("%w*", "<%1>"))
print(("aaa"):gsub("^a", "b"))
print(("aaa"):gsub("a", 1.5, 2))
print(("a b c"):gsub("%a", {a = 1, b = false}))
print(("abc"):gsub("()(.)", function(at, letter) return at ~= 2 and letter:rep(at) or nil end))
for key, value in ("a=1, b=, c=3"):gmatch("(%a)=(%d*)", 2) do io.write(key, ":", value, ";") end
for piece in ("a,,b"):gmatch("[^,]*") do io.write("<", piece, ">") end
print()
for _, pattern in ipairs {"%", "[a", "(a", "a)", "%1", "%f", "%b(", ("(a?)"):rep(33)} do
  print(pcall(string.match, "a", pattern))
end
for _, replacement in ipairs {"%2", "%z", {a = {}}} do print(pcall(string.gsub, "a", "a", replacement)) end
