export const RATE = parse_decimal("0.035");

fn open(balance) {
    #{ balance: parse_decimal(balance), history: [] }
}

private fn book(amount) {
    if this.balance + amount < 0 { throw #{ reason: `only ${this.balance} is left` }; }
    this.balance += amount;
    this.history.push(amount);
}

fn transfer(ledger, from, to, amount) {
    for name in [from, to] {
        if name !in ledger { throw #{ reason: `${name} has no account` }; }
    }
    ledger[to].book(amount);
    ledger[from].book(-amount);
    ledger
}
