//! Turns koinec's IR into Rust source.
