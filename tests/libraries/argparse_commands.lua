-- argparse: options, commands, help and errors.
local argparse = require("argparse")

local parser = argparse("pack", "Packs files."):command_target("command")
parser:flag("-v --verbose", "Say more."):count("*")
parser:option("-l --level", "How hard to try.", "6"):convert(tonumber)
parser:mutex(parser:flag("--fast"), parser:flag("--small"))
local add = parser:command("add a", "Adds files.")
add:argument("files", "What to add."):args("+")
add:option("--format"):choices({ "zip", "tar" }):default("zip")
parser:command("list", "Lists files.")

print(parser:get_help())
print(add:get_usage())
for _, line in ipairs({
  { "-vv", "--level=9", "add", "a.txt", "--format", "tar", "--", "-b" },
  { "list" },
  { "--levle", "1" },
  { "-l", "high", "list" },
  { "--fast", "--small", "list" },
  { "add" },
  { "a", "x", "--format=rar" },
}) do
  local ok, result = parser:pparse(line)
  if ok then
    print(result.command, result.verbose, result.level, result.format, table.concat(result.files or {}, "+"))
  else
    print(result)
  end
end
print(argparse("bare"):parse() ~= nil)
