// Compiles formulas to postfix code, and runs that on a small machine kept in a map.

fn tokenize(formula) {
    let tokens = [];
    let number = ();
    for symbol in formula + " " {
        if symbol >= '0' && symbol <= '9' {
            number = (number ?? 0) * 10 + symbol.to_int() - '0'.to_int();
            continue;
        }
        if number != () { tokens.push(number); }
        number = ();
        if symbol != ' ' { tokens.push(symbol.to_string()); }
    }
    tokens
}

fn precedence(operator) {
    switch operator { "+" | "-" => 1, "*" | "/" | "%" => 2, _ => 0 }
}

fn compile(formula) {
    let code = [];
    let waiting = [];
    for token in tokenize(formula) {
        if type_of(token) == "i64" {
            code.push(#{ op: "push", value: token });
        } else if token == "(" {
            waiting.push(token);
        } else if token == ")" {
            while waiting[-1] != "(" { code.push(#{ op: waiting.pop() }); }
            waiting.pop();
        } else if precedence(token) == 0 {
            code.push(#{ op: "load", name: token });
        } else {
            while waiting.len() > 0 && precedence(waiting[-1]) >= precedence(token) {
                code.push(#{ op: waiting.pop() });
            }
            waiting.push(token);
        }
    }
    while waiting.len() > 0 { code.push(#{ op: waiting.pop() }); }
    code
}

fn execute(instruction) {
    this.steps += 1;
    switch instruction.op {
        "push" => this.stack.push(instruction.value),
        "load" => this.stack.push(this.variables[instruction.name]),
        _ => {
            let right = this.stack.pop();
            let left = this.stack.pop();
            if right == 0 && instruction.op == "/" { throw "division by zero"; }
            this.stack.push(switch instruction.op {
                "+" => left + right,
                "-" => left - right,
                "*" => left * right,
                "/" => left / right,
                "%" => left % right,
            });
        }
    }
}

let formulas = ["(x * x + 3 * y - 7) % 1000", "(x + y) * (x - y) / (y % 50)", "((x % 17) * 31 + y) * 7 % 9973 - x / 3"];
let machine = #{ stack: [], variables: #{ x: 0, y: 0 }, steps: 0 };
for formula in formulas {
    let code = compile(formula);
    let total = 0;
    let failures = 0;
    for x in 0..220 {
        for y in 0..220 {
            machine.variables.x = x;
            machine.variables.y = y;
            try {
                for instruction in code { machine.execute(instruction); }
                total += machine.stack.pop();
            } catch {
                machine.stack.clear();
                failures += 1;
            }
        }
    }
    print(`${formula}: total ${total}, ${failures} failures`);
}
print(`${machine.steps} steps`);
