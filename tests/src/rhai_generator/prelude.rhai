const LIMIT = 12;

fn report(error) {
    if type_of(error) == "map" && "error" in error {
        print(`${error.error}: ${error.message} at line ${error.line}`);
    } else {
        print(`caught ${error.to_debug()}`);
    }
}

// These keep values from growing without bound.
fn clip(value) { value.truncate(global::LIMIT); value }

fn same(value) { value }
fn traced(value) { print(`traced ${value}`); value }
fn twice(value) { value + value }
fn plus(left, right) { left + right }
fn is_small(value) { value < 3 }
fn total(list) { let sum = 0; for item in list { sum += item; } sum }
fn spoiled(list) { list.push(99); list[0] = -1; list }
fn spoiled(record, count) { record.count = count; record.inner.list.push(count); record }
fn factorial(k) { if k <= 1 { 1 } else if k > 25 { throw k; } else { k * factorial(k - 1) } }
fn counter(start) { || { start += 1; start } }

fn bump() { this += 1; }
fn bump(amount) { this += amount; this }
fn grow(item) { this.push(item); this.len() }
fn replace_with(value) { let old = this; this = value; old }
fn grow_and_fail(item) { this.push(item); throw this; }
fn recount() { this.count = this.list.len(); this.inner.list.grow(this.count); }
fn int.kind() { "whole" }
fn string.kind() { "text" }
fn kind() { type_of(this) }
