//! The jobs through `script!`.

use crate::{Job, Jobs};
use koinec_script::{Function, script};

fn call(add: Function) -> Job {
    Box::new(move |n| (0..n).fold(0i64, |sum, i| add.call((sum, i)).unwrap()) as f64)
}

pub fn lua_jobs() -> Jobs {
    let add = script!(<lua> "return function(a, b) return a + b end").unwrap();
    let fee =
        |total: f64| -> f64 { script!(<lua> "return total > 50 and 0.0 or 4.5", total).unwrap() };
    let jobs: [Job; 5] = [
        call(add),
        Box::new(move |n| (0..n).map(|i| fee((i % 100) as f64)).sum()),
        Box::new(|n| {
            script!(<lua> r#"
                local sum = 0
                for i = 1, n do sum = add(sum, i) end
                return sum
            "#, n, add = |a: i64, b: i64| a + b)
            .unwrap()
        }),
        Box::new(|n| {
            script!(<lua> r#"
                local step, sum = 1 / n, 0.0
                for i = 1, n do
                  local x = (i - 0.5) * step
                  sum = sum + 4 / (1 + x * x)
                end
                return sum * step
            "#, n)
            .unwrap()
        }),
        Box::new(|n| {
            script!(<lua> r#"
                local hash = 1
                for i = 1, n do hash = (hash * factor + i) % 1000003 end
                return hash
            "#, n, factor = 31)
            .unwrap()
        }),
    ];
    jobs.map(Some)
}

pub fn rhai_jobs() -> Jobs {
    let add = script!(<rhai> { |a, b| a + b }).unwrap();
    let fee = |total: f64| -> f64 {
        script!(<rhai> { if total > 50.0 { 0.0 } else { 4.5 } }, total).unwrap()
    };
    let jobs: [Job; 5] = [
        call(add),
        Box::new(move |n| (0..n).map(|i| fee((i % 100) as f64)).sum()),
        Box::new(|n| {
            script!(<rhai> {
                let sum = 0;
                for i in 1..=n { sum = add.call(sum, i); }
                sum
            }, n, add = |a: i64, b: i64| a + b)
            .unwrap()
        }),
        Box::new(|n| {
            script!(<rhai> {
                let step = 1.0 / n;
                let sum = 0.0;
                for i in 1..=n {
                    let x = (i - 0.5) * step;
                    sum += 4.0 / (1.0 + x * x);
                }
                sum * step
            }, n)
            .unwrap()
        }),
        Box::new(|n| {
            script!(<rhai> {
                let hash = 1;
                for i in 1..=n { hash = (hash * factor + i) % 1000003; }
                hash
            }, n, factor = 31)
            .unwrap()
        }),
    ];
    jobs.map(Some)
}
