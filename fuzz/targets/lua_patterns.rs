//! Lua's patterns must give the results and the errors of Lua 5.4.
#![no_main]

use koinec_script::{Function, script};

thread_local! {
    static OURS: Function = script!(<lua> file "targets/patterns.lua").unwrap();
    static LUA: mlua::Lua = mlua::Lua::new();
    static THEIRS: mlua::Function =
        LUA.with(|lua| lua.load(include_str!("patterns.lua")).eval().unwrap());
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some([pattern, subject, replacement]) = koinec_fuzz::pattern_input(input) else { return };
    let ours: String = OURS.with(|ours| ours.call((&pattern, &subject, &replacement))).unwrap();
    let theirs: String =
        THEIRS.with(|theirs| theirs.call((pattern, subject, replacement))).unwrap();
    assert_eq!(ours, theirs);
});
