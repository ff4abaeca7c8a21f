//! The two loops in plain Rust.

use crate::Jobs;
use std::hint::black_box;

pub fn jobs() -> Jobs {
    let float_loop = |n: i64| {
        let (step, mut sum) = (1.0 / n as f64, 0.0);
        for i in 1..n + 1 {
            let x = (i as f64 - 0.5) * step;
            sum += 4.0 / (1.0 + x * x);
        }
        sum * step
    };
    let integer_loop = |n: i64| {
        let (factor, mut hash) = (black_box(31), 1);
        for i in 1..n + 1 {
            hash = (hash * factor + i) % 1_000_003;
        }
        hash as f64
    };
    [None, None, None, Some(Box::new(float_loop)), Some(Box::new(integer_loop))]
}
