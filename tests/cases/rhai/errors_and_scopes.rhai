// An engine error lists the calls that it came through.
fn divide(x) { 1 / x }
fn outer(x) { divide(x) }
fn is_even(n) { if n == 0 { true } else { is_odd(n - 1) } }
fn is_odd(n) { if n == 0 { [][0] } else { is_even(n - 1) } }
try { outer(0); } catch (e) { print(e); }
try { [0].map(|x| divide(x)); } catch (e) { print(e); }
try { Fn("outer").call(0); } catch (e) { print(e); }
try { is_even(3); } catch (e) { print(e.message); }
try { try { outer(0); } catch { throw; } } catch (e) { print(e); }
try { eval("divide(0)"); } catch (e) { print(e); }
let five = 5;
try { five.map(|x| x); } catch (e) { print(e); }
try { five.size = 1; } catch (e) { print(e); }
try { five["x"]; } catch (e) { print(e); }
try { five += 9223372036854775807; } catch (e) { print(e); }
let sorted = [3, 0, 1];
sorted.sort(|a, b| divide(a) - b);
try { outer(0); } catch (e) { print(e.message); }

// A lock ends with the error that leaves its method.
let items = [1];
let count = || items.len();
try { items.map(|x| divide(0)); } catch { print(count.call()); }

// Jumps and values leave nested `try` blocks.
fn search(wanted) {
    let found = for i in 0..9 {
        try { try { if i == wanted { break i * 10; } if i > 4 { return "far"; } continue; } catch {} } catch {}
    };
    try { found + 1 } catch { 0 }
}
print([search(2), search(7)]);

// Text and calls with `!` reach variables by name.
fn bump(amount) { level += amount; let local = 1; is_def_var("level") }
let level = 1;
print([bump!(2), level, is_def_var("local")]);
const LIMIT = 3;
for name in ["level", "LIMIT", "absent"] {
    try { eval(`${name} += 1; let made = [${name}];`); made.push(0); print(made); } catch (e) { print(e.error); }
}
let formula = "parse_decimal(\"1.10\") * level + is_even(2).to_string().len()";
print(eval(formula));
print(eval("items.push(2); " + "items.len()") + items[1]);

// A tag follows its value between variables.
let flags = 500;
flags.set_tag(5);
flags.tag += 1;
let copy = flags;
flags = "other";
let record = #{};
record.tag = "entry";
print([flags.tag, copy.tag, tag(copy), copy.tag[1], record]);
fn is_four(n) { n == 4 }
print(["-3", "4"].map("parse_int").map(Fn("abs")).index_of("is_four"));
print(|x| { x + level }.curry(1).call());
