-- Moves ARGV[1] cents from one balance to another, less a fee of 2%, and gives both balances.
--   koinec emit transfer.lua --to lua --lua-version 5.1

local from <const>, to <const> = table.unpack(KEYS)
local amount = tonumber(ARGV[1])

if tonumber(redis.call("GET", from) or 0) < amount then error("not enough in " .. from) end
local fee = amount * 2 // 100
return { redis.call("DECRBY", from, amount), redis.call("INCRBY", to, amount - fee) }
