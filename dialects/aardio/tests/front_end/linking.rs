//! A program holds only the parts of the library that it uses.

use crate::FRONT;
use koinec_aardio::DIALECT;
use koinec_ir::{Chunk, Role};
use koinec_link::{Purpose, check_library, link};

fn is_linked(text: &str, function: &str) -> bool {
    let (mut program, lowered) = FRONT.lower(text);
    program.chunks.push(Chunk { function: lowered.function, role: Role::Main });
    link(&mut program, &DIALECT, Purpose::Command).expect("the library links");
    program.definitions.iter().any(|definition| &*definition.name == function.as_bytes())
}

#[test]
fn every_definition_compiles() {
    assert_eq!(check_library(&DIALECT), Ok(()));
}

#[test]
fn large_parts_are_linked_only_where_they_are_used() {
    let plain = r#"import console; var t = table.map({1}, tostring);
        console.log(string.format("%s", type(t) == "table"), table.find(t, math.pi))"#;
    for (function, user) in [
        ("compile_pattern", r#"string.find("a", "a")"#),
        ("compile_pattern", r#"namespace string; replace("a", "a", "b")"#),
        ("time_text", "time()"),
        ("json_text", "import console; console.dumpJson(1)"),
        ("read_json", r#"import web.json; web.json.parse("1")"#),
        ("try_catch", "try {}"),
    ] {
        assert!(!is_linked(plain, function), "{function}");
        assert!(is_linked(user, function), "{user}");
    }
}

#[test]
fn only_code_that_is_not_a_literal_needs_the_compiler() {
    let needs_loader = |text| FRONT.lower(text).1.needs_loader;
    assert!(!needs_loader(r#"eval("1"); loadcode("return"); string.loadcode("<?= 1 ?>")"#));
    for text in ["eval(x)", r#"loadcodex("/a.aardio")"#, "var run = eval", "call(loadcode, , x)"] {
        assert!(needs_loader(text), "{text}");
    }
}

#[test]
fn plain_members_and_counters_need_no_library() {
    let (program, _) = FRONT.lower("var t = {}; for(i = 1; 9) if(i * 2 == 4) t.a = t.b");
    assert!(!program.to_string().contains("call"), "{program}");
}
