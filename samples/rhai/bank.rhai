// Accounts with exact money, from a module. A failed transfer changes nothing, because the
// function that tries it works on a copy.

import "bank/accounts" as accounts;

let ledger = #{ ada: accounts::open("120.50"), grace: accounts::open("15.00") };

for (order, number) in [["ada", "grace", "40.25"], ["grace", "ada", "99.99"], ["ada", "alan", "1"]] {
    try {
        ledger = accounts::transfer(ledger, order[0], order[1], parse_decimal(order[2]));
        print(`transfer ${number + 1} is done`);
    } catch (refusal) {
        print(`transfer ${number + 1} is refused: ${refusal.reason}`);
    }
}

for name in ledger.keys() {
    let account = ledger[name];
    let interest = (account.balance * accounts::RATE).round(2);
    print(`${name}: ${account.balance} after ${account.history}, and ${interest} of interest`);
}
