//! Compiles scripts to fast native binaries.
