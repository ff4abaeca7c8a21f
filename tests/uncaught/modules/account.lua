local account = { balance = 10 }

function account.withdraw(amount)
  if amount > account.balance then
    error("not enough money")
  end
  account.balance = account.balance - amount
  return account.balance
end

return account
