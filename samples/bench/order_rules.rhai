// Prices orders by a list of business rules, then reports on them with the array functions.

fn make_order(id) {
    let regions = ["north", "south", "east", "west"];
    let goods = ["book", "lamp", "chair", "kettle", "rug", "clock", "pan"];
    let lines = [];
    for line in 0..=id % 4 {
        let pick = id * 31 + line * 17;
        lines.push(#{ item: goods[pick % 7], cents: 499 + pick % 23 * 250, count: 1 + pick % 3 });
    }
    #{ id: id, region: regions[id * 7 % 11 % 4], is_member: id % 3 == 0, lines: lines }
}

fn subtotal(order) {
    order.lines.reduce(|sum, line| sum + line.cents * line.count, 0)
}

fn shipping(region, cents) {
    if cents >= 10_000 { return 0; }
    switch region {
        "north" | "south" => 490,
        "east" => 650,
        _ => 900,
    }
}

let rules = [
    #{ name: "member", applies: |order| order.is_member, percent: 5 },
    #{ name: "bulk", applies: |order| order.lines.some(|line| line.count >= 3), percent: 8 },
    #{ name: "big basket", applies: |order| subtotal(order) > 15_000, percent: 10 },
    #{ name: "books", applies: |order| order.lines.all(|line| line.item == "book"), percent: 15 },
];

let revenue = #{};
let uses = #{};
let best = [];
for batch in 0..100 {
    let invoices = [];
    for id in batch * 600..(batch + 1) * 600 {
        let order = make_order(id);
        let cents = subtotal(order);
        for rule in rules {
            if rule.applies(order) {
                cents -= cents * rule.percent / 100;
                uses[rule.name] = (uses[rule.name] ?? 0) + 1;
            }
        }
        cents += shipping(order.region, cents);
        revenue[order.region] = (revenue[order.region] ?? 0) + cents;
        invoices.push(#{ id: id, cents: cents });
    }
    best += invoices.filter(|invoice| invoice.cents > 12_000);
    best.sort(|a, b| if a.cents == b.cents { a.id - b.id } else { b.cents - a.cents });
    best.truncate(5);
}

print(revenue);
print(uses);
print(best.map(|invoice| `#${invoice.id}: ${invoice.cents}`));
