koinec_common::grammar_build_script!();
