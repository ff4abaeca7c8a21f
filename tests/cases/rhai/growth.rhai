// Maps that have been counted, and strings that are kept in pieces, behave as any others.
let big = #{};
for i in 0..40 { big[`k${i}`] = i; if big.len() != i + 1 { throw i; } }
let copy = big;
big.k0 = (); big.extra = 1; big["k1"] = 2; big["more"] = (); big.set("k2", 0); big.set("set", 0);
big.remove("k3"); big.remove("never"); big.k3 = 3; big.remove("k4");
print([big.len(), copy.len(), big.keys().len, big.values().len, "k5" in big, big.is_empty()]);
let small = #{ a: 1, k9: 0 };
print([(small + big).len(), (big + small).len(), copy == copy.filter(|key, value| true), copy == big]);
small.fill_with(big); copy.mixin(small); big += #{ k5: 1, z: 1 };
print([small.len(), copy.len(), big.len(), copy.drain(|key, value| key > "k2").len(), copy.len()]);
print(copy); print(copy.to_json());
try { copy.retain(|key, value| if key == "k11" { throw key } else { true }); } catch { print(copy.len()); }
for key in copy.keys() { copy.remove(key); }
print([copy.len(), copy.is_empty(), copy == #{}, copy, copy.type_of()]);
try { big[0] } catch (error) { print(error.message); }
try { big.pop() } catch (error) { print(error.message); }
try { big.reverse() } catch (error) { print(error.message); }

fn digest(text) { let sum = 0; for c in text { sum = (sum * 31 + c.to_int()) % 1000003; } `${text.len} ${sum}` }
fn write(text) { this.out += text; this.parts["é"].append(text); }
let writer = #{ out: "", parts: #{ "é": "" }, rows: [""] };
let snapshots = [];
for i in 0..300 {
    writer.write(`line ${i} é;`); writer.write(i); writer.write('c'); writer.write([()]);
    writer.rows[0] += "0123456789";
    if i % 140 == 139 { snapshots.push(writer); }
}
snapshots[0].write("a branch");
for each in snapshots + [writer] { print(`${digest(each.out)} ${each.out == each.parts.values()[0]} ${each.rows[0].len}`); }
writer.out += "!"; print(digest(writer.to_json()));
writer.out += "!"; print(digest(`${writer}`));
writer.out += "!"; print([writer.out[-1], writer.out.len, type_of(writer.get("out")), writer == snapshots[1]]);
writer.out += "!"; writer.out.crop(-4); print(writer.out);
print(digest(writer.parts.remove("é")));

let log = "";
let note = |text| { if !log.is_empty() { log += ", "; } log.append(text); };
for i in 0..200 { note.call(i); if log == "" || log.is_empty { throw i; } if i == 120 { print(digest(log)); } }
print(digest(log));
fn repeat(value, count) { for i in 0..count { if value != "" { value += "ab"; } value.append("c"); } value }
print(digest(repeat("", 150)));
let list = [];
for i in 0..2 { if !list.is_empty { list += "text"; } list.append([i]); }
print(list);

fn put(value) { if value == () { throw this.len; } this += value; }
fn put_all(values) { for value in values { if !this.is_empty { this.put(';'); } this.put(value); } }
fn reset() { this += "x"; this = []; }
let many = [];
many.pad(120, "item");
let text = "";
text.put_all(many); text.put_all(many); print(digest(text));
try { text.put_all(many + [()]); } catch (length) { print(`${length} ${digest(text)}`); }
text.put(text); writer.out.put_all(many); writer.rows[0].put_all(many);
print([digest(text), digest(writer.out), digest(writer.rows[0])]);
const FIXED = "fixed";
try { FIXED.put_all(many); } catch { print(FIXED); }
text.reset();
let before = text;
text.put_all([1, [2]]); print([before, text]);
let number = 1;
number.put(2); print(number);
