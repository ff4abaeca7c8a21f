//! The Rust for small programs, so that a review shows what a change does to it.

use koinec_ir::*;

fn emitted(script: &str) -> String {
    let source = Source { name: "test".into(), origin: [].into(), text: script.as_bytes().into() };
    let lua = &koinec_lua::DIALECT;
    let intrinsics = lua.intrinsics.to_vec();
    let mut program = Program { sources: vec![source], intrinsics, ..Program::default() };
    let function = (lua.lower)(&mut program, &Request::default()).expect("it lowers").function;
    program.chunks.push(Chunk { function, role: Role::Main });
    koinec_optimize::optimize(&mut program);
    koinec_emit_rust::emit(&program, lua.library)
}

#[test]
fn proved_numbers_are_plain_rust() {
    insta::assert_snapshot!(emitted(
        "local sum = 0.0 for i = 1, 10 do sum = sum + i end return sum"
    ));
}

#[test]
fn a_loop_over_fields_has_a_fast_and_a_general_copy() {
    insta::assert_snapshot!(emitted(
        "local ball = { x = 0.0, speed = 1.5 } for _ = 1, 10 do ball.x = ball.x + ball.speed end"
    ));
}

#[test]
fn only_needless_parentheses_are_dropped() {
    let code = emitted("for i = 1, 10 do if i % 2 == 0 then print(-3 - i) end end");
    assert!(code.contains(" == 0i64;"), "{code}");
    assert!(code.contains("(-3i64).wrapping_sub("), "{code}");
}
