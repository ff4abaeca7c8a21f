-- Writing, reading, seeking and closing files.
local path = os.tmpname()
local file = assert(io.open(path, "w"))
print(io.type(file), io.type(1), file:write("first\n", 12, " ", -1.5, " 0x1F 1e2 x\n", "\n", "last") == file)
print(file:read("a"))
print(file:close(), io.type(file), tostring(file), pcall(function() file:write("x") end))

file = assert(io.open(path))
print(file:read("l", "n", "n", "n", "n", "n", "l"))
print(file:read("L", "*l", 0, 2, 10))
print(file:read("a"), file:read("l"), file:read(0))
print(file:seek("cur"), file:seek("set", 1), file:read(3), file:seek("end", -2), file:read("a"))
print(pcall(function() file:read("x") end))
file:close()

do
  local update <close> = assert(io.open(path, "r+b"))
  update:setvbuf("no")
  update:write("FIRST"):seek("set")
  print(update:read())
  file = update
end
print(io.type(file))
assert(io.open(path, "a")):write("\0more\n"):close()
for line in io.lines(path) do io.write(#line, " ") end
for head, rest in io.lines(path, 1, "L") do io.write(head:byte(), ":", #rest, " ") end
print()

io.output(path)
io.write("redirected")
io.close()
io.output(io.stdout)
io.input(path)
print(io.read("a"), io.input():close())

local temporary = io.tmpfile()
print(temporary:write(("x"):rep(100000)):seek("set"), #temporary:read("a"), temporary:close())
print(os.rename(path, path .. ".moved"), os.remove(path .. ".moved"), select(3, os.remove(path)))
print(io.open("no/such/file"))
print(pcall(function() io.lines("no/such/file") end))
print(pcall(function() io.open(path, "rw") end))
