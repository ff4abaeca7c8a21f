//! What rustc says of a wrong use of `script!`. `TRYBUILD=overwrite` renews the expected texts.

use std::fs;
use std::path::Path;

#[test]
fn mistakes_are_compile_errors() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("../tests/trybuild");
    let crate_root = folder.join(env!("CARGO_PKG_NAME"));
    fs::create_dir_all(&crate_root).unwrap();
    fs::write(crate_root.join("broken.lua"), "local limit <const> = 1\nlimit = 2\n").unwrap();

    // This spares it building the parser generator again. Failing here only costs time.
    if folder.join("../../debug").is_dir() {
        drop(std::os::unix::fs::symlink("../../debug", folder.join("debug")));
    }
    trybuild::TestCases::new().compile_fail("tests/compile_errors/*.rs");
}
