//! Runs koinec's pipeline and rustc, and keeps the build cache.
