-- Standard input and output: print and io.write share one ordered stream.
local count = io.read("n")
for _ = 1, count do io.write(io.read("n") * 2, " ") end
print(("%q"):format(io.stdin:read("L")))
for line in io.lines() do io.stdout:write("<", line, ">") end
print(io.read(), io.read("a"), io.input() == io.stdin, io.write() == io.stdout)
io.write(1, " ", 1.0, " ", -0.0, " ", 2^63, "\n")
print(pcall(function() io.write({}) end))
io.stderr:write("not part of the output\n")
io.write("no newline, and flushed by exit")
os.exit(true)
