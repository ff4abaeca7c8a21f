#![no_main]

libfuzzer_sys::fuzz_target!(|text: &[u8]| koinec_fuzz::lower(&koinec_lua::DIALECT, text));
