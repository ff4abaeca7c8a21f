//! The three ways to give a script.

use koinec_script::{Result, script};

#[test]
fn a_file_brings_its_modules() {
    let area =
        |radius: i64| -> Result<i64> { script!(<lua> file "tests/host/scripts/area.lua", radius) };
    assert_eq!(area(10).unwrap(), 314);
    assert_eq!(area(-1).unwrap_err().to_string(), "./shapes/circle.lua:4: negative radius");
}

#[test]
fn cargo_is_told_of_the_file_and_its_modules() {
    let inputs =
        std::fs::read_to_string(std::env::current_exe().unwrap().with_extension("d")).unwrap();
    assert!(inputs.contains("scripts/area.lua") && inputs.contains("scripts/shapes/circle.lua"));
}

#[test]
#[rustfmt::skip]
fn tokens_are_read_as_they_are_written() {
    let text: String = script!(<lua> {
        local half = n // 2
        -- a comment, with a word like crate in it
        local parts = { "é", half, 1e2, 0x10, n ~= 7 and 'y' or 'n' }
        return table.concat(parts, " ") .. #parts
    }, n = 7).unwrap();
    assert_eq!(text, "é 3 100.0 16 n5");
}

#[test]
fn another_macro_may_assemble_a_script() {
    macro_rules! apply {
        ($operator:tt, $right:expr, $source:literal) => {{
            let by_tokens: Result<i64> = script!(<lua> {
                local left = #{ 1, 2 } .. "1"
                return left $operator $right
            });
            let by_string: Result<i64> = script!(<lua> $source);
            by_tokens.unwrap() + by_string.unwrap()
        }};
    }
    assert_eq!(apply!(*, 1 + 1, "return 100"), 142);
}
