//! Each rule of Mond on a small example, from `tests/mond`.

use std::process::ExitCode;

use anyhow::Result;
use koinec_tests::examples;
use libtest_mimic::Arguments;

fn main() -> Result<ExitCode> {
    Ok(libtest_mimic::run(&Arguments::from_args(), examples::trials("mond")?).exit_code())
}
