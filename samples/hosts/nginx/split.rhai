// Answers /split?total=7&people=2 with each share, in whole units and exactly.
//   koinec emit split.rhai --to lua --lua-version jit --extern ngx

let total = parse_int(ngx["var"].arg_total);
let people = parse_int(ngx["var"].arg_people);

ngx.header["X-Left-Over"] = total % people;
ngx.say(`${total / people} each, or ${total.to_float() / people} exactly`);
