//! Runs koinec's IR without compiling it.
