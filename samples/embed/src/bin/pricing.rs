//! A shop whose pricing rules are written in Rhai. Orders go in and quotes come out as structs.

use koinec_script::{Result, script};
use serde::{Deserialize, Serialize};

#[derive(Serialize)]
struct Order {
    customer: &'static str,
    is_member: bool,
    coupon: Option<&'static str>,
    lines: Vec<Line>,
}

#[derive(Serialize)]
struct Line {
    product: &'static str,
    quantity: u32,
}

/// Amounts are in cents.
#[derive(Deserialize)]
struct Quote {
    subtotal: u32,
    discounts: Vec<Discount>,
    total: u32,
}

#[derive(Deserialize)]
struct Discount {
    reason: String,
    amount: u32,
}

fn list_price(product: String) -> std::result::Result<u32, String> {
    match product.as_str() {
        "tea" => Ok(450),
        "mug" => Ok(1200),
        "kettle" => Ok(3900),
        _ => Err(format!("we do not sell '{product}'")),
    }
}

fn print_quote(order: &Order) -> Result<()> {
    let quote: Quote = script!(<rhai> file "scripts/pricing.rhai", order, list_price)?;
    let total = f64::from(quote.total) / 100.0;
    let shipping: f64 = script!(<rhai> { if total > 50.0 { 0.0 } else { 4.5 } }, total)?;

    print_line("goods", f64::from(quote.subtotal) / 100.0);
    for Discount { reason, amount } in quote.discounts {
        print_line(&reason, f64::from(amount) / -100.0);
    }
    print_line("shipping", shipping);
    print_line("to pay", total + shipping);
    Ok(())
}

fn print_line(label: &str, amount: f64) {
    println!("  {label:<24}{amount:>8.2}");
}

fn main() {
    let order = |customer, is_member, coupon, lines: &[(&'static str, u32)]| {
        let lines = lines.iter().map(|&(product, quantity)| Line { product, quantity }).collect();
        Order { customer, is_member, coupon, lines }
    };
    let orders = [
        order("Ann", false, None, &[("mug", 2)]),
        order("Bo", true, Some("WELCOME"), &[("tea", 12), ("kettle", 1)]),
        order("Cy", false, Some("FREE"), &[("tea", 1)]),
        order("Di", true, None, &[("coffee", 1)]),
    ];
    for order in &orders {
        println!("{}", order.customer);
        if let Err(error) = print_quote(order) {
            println!("  {error}");
        }
    }
}
