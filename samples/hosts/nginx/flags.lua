-- Answers /flags?mode=5 with the names of the permission bits, after a pause that yields to nginx.
--   koinec emit flags.lua --to lua --lua-version jit

local mode = tonumber(ngx.var.arg_mode)
local names = {}
for bit, name in ipairs({ "execute", "write", "read" }) do
  if mode & (1 << (bit - 1)) ~= 0 then names[#names + 1] = name end
end
ngx.sleep(0.001)
ngx.say(table.concat(names, " "))
