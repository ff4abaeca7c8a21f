//! What lies past the limits of `docs/limits.md`, with 1 GB of memory.

use crate::dialects::DIALECTS;
use crate::sandbox::{Ended, Finish, Sandbox};
use std::fs::File;
use std::process::Command;

fn capped(sandbox: &Sandbox, arguments: &str) -> Ended {
    sandbox.command_after("ulimit -v 1000000", arguments).finish()
}

fn interpret(file: &str, text: &str) -> Ended {
    capped(&Sandbox::with(&[(file, text)]), &format!("run --interpret {file}"))
}

#[test]
fn an_oversized_source_is_refused() {
    let sandbox = Sandbox::with(&[]);
    for file in DIALECTS.map(|dialect| dialect.file()) {
        File::create(sandbox.path(&file)).unwrap().set_len(1 << 31).unwrap();
        capped(&sandbox, &format!("check {file}")).says(1, "64 MiB at most");
    }
}

#[test]
fn deep_nesting_is_refused() {
    for dialect in &DIALECTS {
        let (open, close) = dialect.list;
        let run = |depth| {
            let value = format!("{}1{}", open.repeat(depth), close.repeat(depth));
            interpret(&dialect.file(), &dialect.declare("a", &value))
        };
        run(150).is_silent();
        run(20_000).says(1, &format!("{}:1: ", dialect.file())).says(1, "(limit is ");
    }
}

#[test]
fn imports_nest_a_thousand_deep() {
    const DEPTH: usize = 1000;
    let imports = [
        ("", "require 'NEXT'"),
        ("", "import \"NEXT\" as next;"),
        ("lib/", "import NEXT;"),
        ("", "import NEXT;"),
    ];
    for (dialect, (folder, import)) in DIALECTS.iter().zip(imports) {
        let import = |number: usize| import.replace("NEXT", &format!("M{number}"));
        let sandbox = Sandbox::with(&[(&dialect.file(), &import(1))]);
        for number in 1..=DEPTH {
            let mut text = if number < DEPTH { import(number + 1) } else { dialect.print("7") };
            if dialect.name == "aardio" {
                text += &format!("namespace M{number} {{}}");
            }
            sandbox.write(&format!("{folder}M{number}.{}", dialect.extension), text);
        }
        capped(&sandbox, &format!("run --interpret {}", dialect.file())).prints("7\n");
    }
}

#[test]
fn a_large_table_of_records_compiles_to_data() {
    let records = ["{ id = 1 }", "#{ id: 1 }", "{ id = 1 }", "{ id: 1 }", "{ id: 1 }"];
    for (dialect, record) in DIALECTS.iter().zip(records) {
        let (open, close) = dialect.list;
        let rows = format!("{open}{}{close}", vec![record; 2000].join(", "));
        let text = dialect.declare("rows", &rows) + &dialect.print("rows");
        let sandbox = Sandbox::with(&[(&dialect.file(), &text)]);
        let ir = sandbox.koinec(&format!("emit --to ir {}", dialect.file())).out;
        let count = ir.lines().filter(|line| line.contains("[\"id\"] = 1")).count();
        assert_eq!(count, 1, "{}", dialect.name);
    }
}

#[test]
fn a_large_mond_literal_means_the_same_as_a_small_one() {
    let items = "{ b: null, a: [undefined, { c: true }], b: null }, {}, 'x', ".repeat(500);
    let script = format!(
        "var d = [{items}]; d[0].z = 1;
        printLn(d.length(), ' ', d[3].b == null, ' ', d[3].a[1].c, ' ', d[2]);
        foreach (var pair in d[0]) print(pair.key); foreach (var pair in d[3]) print(pair.key);"
    );
    let sandbox = Sandbox::with(&[("a.mnd", &script)]);
    sandbox.koinec("run --interpret a.mnd").prints("1500 true true x\nbazba");
    sandbox.koinec("run a.mnd").prints("1500 true true x\nbazba");
}

#[test]
fn a_stack_overflow_has_a_file_and_line() {
    let scripts = [
        ("a.lua", "\nlocal function f(n) return 1 + f(n + 1) end f(1)"),
        (
            "a.lua",
            "\nprint(setmetatable({}, { __tostring = function(t) return (tostring(t)) end }))",
        ),
        ("a.lua", "\nlocal function f(...) return 1 + f(1, ...) end f()"),
        ("a.lua", "\nlocal function f() error(select(2, pcall(f))) end f()"),
        ("a.rhai", "\nfn f(n) { 1 + f(n + 1) } f(1);"),
        ("a.rhai", "let a = []; for i in 0..500000 { a = [a]; }\nprint(a);"),
        ("a.rhai", "let a = []; let b = []; for i in 0..500000 { a = [a]; b = [b]; }\na == b;"),
        ("a.aardio", "\nf = function(n){ return 1 + f(n + 1) }; f(1)"),
        ("a.aardio", "var a = {}; for(i = 1; 500000) a = {a};\ntable.clone(a)"),
        ("a.aardio", "\nf = function(){ var r; try { f() } catch(e) { r = e }; error(r) }; f()"),
        ("a.mnd", "\nfun f(n) { return 1 + f(n + 1); } f(1);"),
        ("a.nls", "\nfunction f(n) { return 1 + f(n + 1) }; f(1)"),
        ("a.nls", "set a [], b []; loop 500000 times { set a [a], b [b] }\nconsole.log(a is b)"),
        ("a.nls", "set a []; loop 500000 times { set a [a] }\nconsole.log(a)"),
    ];
    for (file, text) in scripts {
        interpret(file, text).says(1, &format!("{file}:2: ")).says(1, "tack overflow");
    }
}

#[test]
fn deep_data_is_collected() {
    let script = "local a = {} for _ = 1, 1000000 do a = { a } end collectgarbage() print(#a)";
    interpret("a.lua", script).prints("1\n");
}

#[test]
fn running_out_of_memory_has_a_file_and_line() {
    let scripts = [
        ("a.rhai", "let s = \"x\";\nloop { s += s; }"),
        ("a.aardio", "var s = \"x\";\nwhile(true) s = s ++ s;"),
        ("a.mnd", "var s = \"x\";\nwhile (true) s += s;"),
        ("a.nls", "set s \"x\"\nwhile true { set s s + s }"),
        ("a.nls", "set a []\nwhile true { add \"x\".repeat(100000) to a }"),
    ];
    for (file, text) in scripts {
        interpret(file, text).says(1, &format!("{file}:2: not enough memory"));
    }
}

#[test]
fn a_program_that_exhausts_its_memory_or_stack_ends_clearly() {
    const SCRIPT: &str = include_str!("limits/exhaust.lua");
    const SCENARIOS: [(&str, &str); 7] = [
        ("objects", "not enough memory"),
        ("items", "not enough memory"),
        ("doubling", "not enough memory"),
        ("coroutines", "not enough memory"),
        ("pattern", "not enough memory"),
        ("arguments", "stack overflow"),
        ("rethrowing", "stack overflow"),
    ];
    let sandbox = Sandbox::with(&[("a.lua", SCRIPT)]);
    sandbox.koinec("build a.lua -o a").is_silent();
    let native = |scenario: &str| {
        let mut shell = Command::new("sh");
        shell.args(["-c", "ulimit -v 300000; exec ./a $0", scenario]);
        shell.current_dir(sandbox.path("")).finish()
    };
    let interpreted = |scenario: &str| {
        let arguments = format!("run --interpret a.lua {scenario}");
        sandbox.command_after("ulimit -v 700000", &arguments).finish()
    };
    for run in [&native as &dyn Fn(&str) -> Ended, &interpreted] {
        for (scenario, message) in SCENARIOS {
            let definition = format!("function scenarios.{scenario}()");
            let line = SCRIPT.lines().position(|line| line.starts_with(&definition)).unwrap() + 1;
            let ended = run(scenario);
            ended.says(1, &format!("a.lua:{line}: {message}"));
            assert_eq!((&*ended.out, &*sandbox.read("log")), ("started\n", scenario));
        }
        let refusals = "false\tnot enough memory\n".repeat(6);
        run("refused").prints(&format!("started\n{refusals}went on\n"));
    }
}
