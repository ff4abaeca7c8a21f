// A state machine that finds its handlers, and the formats of its report, by computed names.
const PRICE = 50;
const KEYS = ['a', 'b', '\''];

fn on_idle(event) {
    if event.kind != "coin" { return "idle"; }
    this.credit += event.cents;
    "paid"
}

fn on_paid(event) {
    switch event.kind {
        "coin" => { this.credit += event.cents; "paid" }
        "pick" if this.credit >= global::PRICE => {
            this.credit -= global::PRICE;
            this.sold.push(event.what);
            "vending"
        }
        "cancel" => {
            print(`refund ${this.credit.take()}`);
            this.credit = 0;
            "idle"
        }
        _ => "paid"
    }
}

fn on_vending(event) {
    if this.credit > 0 { "paid" } else { "idle" }
}

let machine = #{ state: "idle", credit: 0, sold: [], hooks: [] };
let moves = #{};
machine.hooks.push(|from, to| {
    let key = `${from}>${to}`;
    moves[key] = (moves[key] ?? 0) + 1;
});
machine.hooks += |from, to| if from != to { print(from + " -> " + to) };

let events = [
    #{ kind: "pick" }, #{ kind: "coin", cents: 25 }, #{ kind: "pick", what: "Tea" },
    #{ kind: "coin", cents: 50 }, #{ kind: "pick", what: "Tea" }, #{ kind: "tick" }, #{ kind: "cancel" },
];
while !events.is_empty() {
    let from = machine.state;
    let handler = "on_" + from;
    if !is_def_fn(handler, 1) { throw `no state ${from}`; }
    machine.state = machine.call(Fn(handler), events.shift());
    for hook in machine.hooks { hook.call(from, machine.state); }
}
print(moves);

for style in ["upper", "lower"] {
    print(Fn("to_" + style).call(machine.state + "!"));
    print(machine.sold.map(`to_${style}`));
}
for rounding in "floor ceiling ROUND".split(" ") {
    print(Fn(rounding.to_lower()).call(PRICE / 20.0));
}

// The engine quotes the characters only where the whole text is constant.
print(`${PRICE} cents for ${KEYS} or ${#{ other: '"' }}`);
print(`${machine.credit} cents for ${KEYS}`);
print("1.5% off, 5% on" - "5%" - '.');

let label = "tagged";
label.tag = 4;
let copy = label;
print([label.tag, copy.tag]);

import "mod_units" as units;
try { units::to_mm("wide"); } catch (error) { print(error); }
try { range(0, PRICE, machine.credit); } catch (error) { print(error); }
try { for coin in machine.credit {} } catch (error) { print(error); }
