//! Generates the parser.

koinec_common::grammar_build_script!();
