// Each place where a copy can be left out, in a form in which that would show.
fn first(list) { list[0] }
fn same(x) { x }
fn extended(list, item) { list.push(item); list }
fn both(a, b) { a.push(0); [a, b] }
fn failing(list) { list.push(0); throw "no"; }
fn wrapped(x) { #{ inner: x } }

let grid = [[1], [2]];
let row = grid[0];
grid[0].push(9);
print([row, grid]);
let kept = first(grid);
grid[0][0] = 5;
kept.push(7);
print([kept, grid]);

let a = [1];
print(both(a, a));
a = extended(a, 2);
let b = a;
a = extended(a, 3);
print([a, b]);
try { a = failing(a); } catch { print(a); }
print(a + { a.push(4); a });
print([a, { a[0] = 0; a }, a]);
a += a;
a[1] = a;
print(a);

let nested = #{ one: #{ two: [[1]] } };
let twin = same(nested);
let inner = wrapped(nested.one);
twin.one.two[0] += 2;
inner.inner.two[0][0] -= 1;
print([nested, twin, inner]);
for list in nested.one.two { list.push(8); nested.one.two.push(list); }
print(nested);
let fallback = nested.none ?? b;
fallback.clear();
print(b);
let rounds = [];
let template = [0];
for i in 0..2 { let copy = template; copy[0] += i + 1; rounds.push(copy); }
print([rounds, template]);

// A receiver is changed in place, whatever else holds its value.
fn add(item) { this.items.push(item); }
fn add_twice(item) { this.add(item); this.add(item); }
fn snapshot() { this }
fn remember() { let before = this.snapshot(); this.items.push(before.items.len()); before }
fn adopt(other) { this.items.push(1); other.items }
fn shout() { this.make_upper(); this += "!"; throw this.len(); }
let bag = #{ items: [] };
let spare = bag;
bag.add_twice(bag.items);
print([bag, spare]);
print([bag.remember(), bag.adopt(bag), bag]);
let words = #{ list: ["a", "b"] };
try { words.list[1].shout(); } catch (length) { print([length, words]); }
words.list[0][0] = 'z';
words.list[0].pad(3, '.');
print(words);
const FIXED = #{ items: [1] };
try { FIXED.add(2); } catch { print(FIXED); }

// A closure changes a variable while its value is lent.
let pool = [1];
let grow = |seen| { pool.push(2); seen };
print([grow.call(pool), pool]);
print(pool + grow.call([0]));
for item in pool { grow.call(item); }
push(pool, 3);
print(pool);
let counter = #{ count: 0, step: || { this.count += 1; if this.count > 1 { throw "full"; } } };
let other = counter;
try { counter.step(); counter.step(); } catch { print([counter.count, other.count]); }

// A string that grows in a loop is kept in pieces.
let text = "";
let lengths = [];
for i in 0..400 {
    text += i;
    if i % 150 == 149 { lengths.push(text.len()); }
    if i == 200 { text = text.sub_string(400); }
    try { text += 'é'; if i == 398 { throw text[-2]; } } catch (digit) { lengths.push(digit); }
}
print([lengths, text.len(), text.sub_string(-9), text[300], text[301], text[7]]);
