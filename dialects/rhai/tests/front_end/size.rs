//! Long scripts compile, and deep ones are turned away.

use crate::lower;

#[test]
fn what_is_only_long_has_no_limit() {
    for (start, part, end) in [
        ("let x = 1; x", " + x", ""),
        ("let x = true; x", " && x", ""),
        ("let x = []; x", ".f()[0]", ""),
        ("let x = 1; if x == 0 {}", " else if x == 1 {}", ""),
        ("let x = 1; [", "x, ", "]"),
        ("let x = 1;", "let x = x;", ""),
    ] {
        assert!(lower(&format!("{start}{}{end}", part.repeat(2000))).is_ok(), "{part}");
    }
    let calls: String = (0..2000).map(|n| format!("fn f{n}() {{ f{}() }}\n", n + 1)).collect();
    assert!(lower(&calls).is_ok());
}

#[test]
fn what_is_too_deep_is_an_error() {
    for (open, close) in
        [("[", "]"), ("{", "}"), ("!", ""), ("|| ", ""), ("x ** ", ""), ("`${", "}`")]
    {
        let text = format!("{}x{}", open.repeat(20_000), close.repeat(20_000));
        let errors = lower(&text).err().unwrap_or_default();
        assert!(errors.iter().any(|error| error.message.contains("nested too deeply")), "{open}");
    }
}
