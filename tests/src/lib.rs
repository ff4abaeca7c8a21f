//! Conformance tests, differential tests and the benchmark runner of koinec.
