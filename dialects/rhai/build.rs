//! Generates the parser, and tells dependants where it is.

koinec_common::grammar_build_script!();
