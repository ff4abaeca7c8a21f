//! What the tests, the differential runner and the benchmark runner share.
#![doc(hidden)]

pub mod cost;
pub mod dialect;
pub mod differential;
pub mod examples;
pub mod generator;
pub mod lua_host;
pub mod paths;
pub mod process;
pub mod rhai_generator;
pub mod script;
pub mod tools;
pub mod trials;
