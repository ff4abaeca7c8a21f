//! Tests of the front end through `DIALECT`. What programs do is tested in `tests/aardio`.

mod diagnostics;
mod linking;
mod robustness;

use koinec_testing::FrontEnd;

static FRONT: FrontEnd = FrontEnd(&koinec_aardio::DIALECT);
