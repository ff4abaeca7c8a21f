//! Tests of the front end through `DIALECT`, as the driver and the loader use it.

mod diagnostics;
mod jumps;
mod lowering;
mod size;
mod survey;

use koinec_testing::FrontEnd;

static FRONT: FrontEnd = FrontEnd(&koinec_lua::DIALECT);
