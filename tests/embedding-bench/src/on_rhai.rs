//! The jobs on the `rhai` crate. Each script is compiled once.

use crate::{Job, Jobs};
use rhai::{CallFnOptions, Engine, Scope};

pub fn jobs() -> Jobs {
    let mut engine = Engine::new();
    engine.register_fn("add_in_rust", |a: i64, b: i64| a + b);
    let engine: &Engine = Box::leak(Box::new(engine));
    let with_n = |text: &str| {
        let script = engine.compile(text).unwrap();
        move |n: i64| {
            let mut scope = Scope::new();
            scope.push("n", n).push("factor", 31i64);
            engine.eval_ast_with_scope::<f64>(&mut scope, &script).unwrap()
        }
    };
    let add = engine.compile("fn add(a, b) { a + b }").unwrap();
    let fee = engine.compile("if total > 50.0 { 0.0 } else { 4.5 }").unwrap();
    let jobs: [Job; 5] = [
        Box::new(move |n| {
            let mut scope = Scope::new();
            (0..n).fold(0i64, |sum, i| {
                let options = CallFnOptions::new().eval_ast(false);
                engine.call_fn_with_options(options, &mut scope, &add, "add", (sum, i)).unwrap()
            }) as f64
        }),
        Box::new(move |n| {
            let mut scope = Scope::new();
            let fee = |i| {
                scope.set_value("total", (i % 100) as f64);
                engine.eval_ast_with_scope::<f64>(&mut scope, &fee).unwrap()
            };
            (0..n).map(fee).sum()
        }),
        Box::new(with_n(
            "let sum = 0; for i in 1..=n { sum = add_in_rust(sum, i); } sum.to_float()",
        )),
        Box::new(with_n(
            "let step = 1.0 / n;
             let sum = 0.0;
             for i in 1..=n {
                 let x = (i - 0.5) * step;
                 sum += 4.0 / (1.0 + x * x);
             }
             sum * step",
        )),
        Box::new(with_n(
            "let hash = 1; for i in 1..=n { hash = (hash * factor + i) % 1000003; } hash.to_float()",
        )),
    ];
    jobs.map(Some)
}
