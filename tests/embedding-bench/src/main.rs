//! Times the same small jobs through `script!`, `mlua` and the `rhai` crate, and prints a table.
//!
//! `cargo run --release --manifest-path tests/embedding-bench/Cargo.toml`

mod on_koinec;
mod on_mlua;
mod on_rhai;
mod on_rust;

use std::hint::black_box;
use std::time::Duration;

/// Does a job so many times, and gives a result that every engine must agree on.
type Job = Box<dyn FnMut(i64) -> f64>;

/// The jobs of one engine, in the order of [`JOBS`].
type Jobs = [Option<Job>; 5];

const JOBS: [&str; 5] = [
    "Rust calls a script function",
    "Rust evaluates a formula",
    "a script calls a Rust closure",
    "one pass of a float loop",
    "one pass of an integer loop",
];

const ROUNDS: usize = 15;
const ROUND_TIME: Duration = Duration::from_millis(20);
const CHECKED_COUNT: i64 = 1000;

fn main() {
    let mut engines = [
        ("Rust", on_rust::jobs()),
        ("`script!`, Lua", on_koinec::lua_jobs()),
        ("`script!`, Rhai", on_koinec::rhai_jobs()),
        ("`mlua`", on_mlua::jobs()),
        ("`rhai`", on_rhai::jobs()),
    ];
    let names = engines.each_ref().map(|(name, _)| *name);
    println!("| nanoseconds | {} |\n| --- |{}", names.join(" | "), " ---: |".repeat(names.len()));
    for (index, title) in JOBS.iter().enumerate() {
        let mut jobs = engines.each_mut().map(|(_, jobs)| jobs[index].as_mut());
        let results: Vec<_> = jobs.iter_mut().flatten().map(|job| job(CHECKED_COUNT)).collect();
        assert!(results.iter().all(|result| *result == results[0]), "{title}: {results:?}");

        let mut timings = jobs.map(|job| job.map(Timing::new));
        // The engines take turns, so that a busy spell of the machine hits them alike.
        (0..ROUNDS).for_each(|_| timings.iter_mut().flatten().for_each(Timing::add_round));
        let cells = timings.map(|it| it.map_or(String::new(), |it| format!("{:.1}", it.best)));
        println!("| {title} | {} |", cells.join(" | "));
    }
}

struct Timing<'a> {
    job: &'a mut Job,
    count: i64,
    /// In nanoseconds for each repetition.
    best: f64,
}

impl Timing<'_> {
    fn new(job: &mut Job) -> Timing<'_> {
        let mut timing = Timing { job, count: CHECKED_COUNT, best: f64::INFINITY };
        while timing.run() < ROUND_TIME {
            timing.count *= 2;
        }
        timing
    }

    fn run(&mut self) -> Duration {
        let start = processor_time();
        black_box((self.job)(black_box(self.count)));
        processor_time() - start
    }

    fn add_round(&mut self) {
        self.best = self.best.min(self.run().as_nanos() as f64 / self.count as f64);
    }
}

/// Unlike the clock, it leaves out the time that other processes take.
fn processor_time() -> Duration {
    let time = rustix::time::clock_gettime(rustix::time::ClockId::ThreadCPUTime);
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}
