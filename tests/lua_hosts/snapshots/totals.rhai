fn greeting(name) {
    if name == "" { "hello" } else { `hello, ${name}` }
}

let total = 0.0;
for i in 0..10 {
    total = total * 0.5 + i;
}
print(greeting("you"));
total
