//! Generates the parser, and tells dependants where it is.

use std::error::Error;
use std::path::PathBuf;

#[allow(clippy::disallowed_methods, reason = "this runs when koinec itself is built")]
fn main() -> Result<(), Box<dyn Error>> {
    let out = PathBuf::from(std::env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?);
    lalrpop::Configuration::new().set_in_dir("src").set_out_dir(&out).process()?;
    println!("cargo::rerun-if-changed=src/grammar.lalrpop");
    println!("cargo::metadata=grammar={}", out.join("grammar.rs").display());
    Ok(())
}
