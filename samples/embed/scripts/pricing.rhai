// Prices `order`, in cents. The shop gives the function `list_price`.

fn percent(amount, rate) {
    amount * rate / 100
}

let subtotal = 0;
let discounts = [];

for line in order.lines {
    let price = list_price(line.product) * line.quantity;
    subtotal += price;
    if line.quantity >= 10 {
        discounts.push(#{ reason: `bulk ${line.product}`, amount: percent(price, 15) });
    }
}

if order.is_member {
    discounts.push(#{ reason: "membership", amount: percent(subtotal, 5) });
}

switch order.coupon {
    () => (),
    "WELCOME" => discounts.push(#{ reason: "welcome coupon", amount: min(500, subtotal) }),
    _ => throw `no such coupon: ${order.coupon}`,
}

let total = subtotal;
for discount in discounts {
    total -= discount.amount;
}

#{ subtotal: subtotal, discounts: discounts, total: max(total, 0) }
