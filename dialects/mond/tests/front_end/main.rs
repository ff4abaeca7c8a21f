//! Tests of the front end through `DIALECT`. What programs do is tested in `tests/mond`.

mod diagnostics;
mod robustness;

use koinec_testing::FrontEnd;

static FRONT: FrontEnd = FrontEnd(&koinec_mond::DIALECT);

#[test]
fn the_library_links() {
    assert_eq!(koinec_link::check_library(FRONT.0), Ok(()));
}
