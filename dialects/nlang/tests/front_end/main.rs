//! Tests of the front end through `DIALECT`. What programs do is tested in `tests/nlang`.

mod diagnostics;
mod lowering;
mod robustness;

use koinec_testing::FrontEnd;

static FRONT: FrontEnd = FrontEnd(&koinec_nlang::DIALECT);
