//! The jobs on Lua 5.4 through `mlua`. Each script is compiled once, and takes its values as locals.

use crate::{Job, Jobs};
use mlua::{Function, Lua};

pub fn jobs() -> Jobs {
    // A function does not keep its state alive.
    let lua: &Lua = Box::leak(Box::new(Lua::new()));
    let compile = |text: &str| lua.load(text).into_function().unwrap();
    let add: Function = lua.load("return function(a, b) return a + b end").eval().unwrap();
    let fee: Function =
        lua.load("return function(total) return total > 50 and 0.0 or 4.5 end").eval().unwrap();
    let add_in_rust = lua.create_function(|_, (a, b): (i64, i64)| Ok(a + b)).unwrap();
    let call_back = compile(
        "local n, add = ...
         local sum = 0
         for i = 1, n do sum = add(sum, i) end
         return sum",
    );
    let float_loop = compile(
        "local n = ...
         local step, sum = 1 / n, 0.0
         for i = 1, n do
           local x = (i - 0.5) * step
           sum = sum + 4 / (1 + x * x)
         end
         return sum * step",
    );
    let integer_loop = compile(
        "local n, factor = ...
         local hash = 1
         for i = 1, n do hash = (hash * factor + i) % 1000003 end
         return hash",
    );
    let jobs: [Job; 5] = [
        Box::new(move |n| (0..n).fold(0i64, |sum, i| add.call((sum, i)).unwrap()) as f64),
        Box::new(move |n| (0..n).map(|i| fee.call::<f64>((i % 100) as f64).unwrap()).sum()),
        Box::new(move |n| call_back.call((n, &add_in_rust)).unwrap()),
        Box::new(move |n| float_loop.call(n).unwrap()),
        Box::new(move |n| integer_loop.call((n, 31)).unwrap()),
    ];
    jobs.map(Some)
}
