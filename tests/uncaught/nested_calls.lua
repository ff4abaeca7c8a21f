-- An error three calls deep, the last of them in a module.
local account = require("modules.account")

local function pay(amount)
  local left = account.withdraw(amount)
  return left
end

for _, amount in ipairs({ 3, 20 }) do
  print(pay(amount))
end
