//! The front end by itself. What programs print is tested in the workspace's `tests`.

mod copies;
mod diagnostics;
mod size;

use koinec_ir::{Diagnostic, Lowered, Program, Request, Source};
use koinec_rhai::DIALECT;

fn lower(text: &str) -> Result<(Program, Lowered), Vec<Diagnostic>> {
    let source =
        Source { name: "test.rhai".into(), origin: [].into(), text: text.as_bytes().into() };
    let mut program = Program { sources: vec![source], ..Program::default() };
    let lowered = (DIALECT.lower)(&mut program, &Request { is_file: true, ..Request::default() })?;
    assert_eq!(koinec_ir::verify(&program), Ok(()), "{text}");
    Ok((program, lowered))
}

#[test]
fn the_library_defines_all_that_it_mentions() {
    assert_eq!(koinec_link::check_library(&DIALECT), Ok(()));
}

#[test]
fn only_a_computed_text_needs_the_loader() {
    let needs_loader = |text| lower(text).map(|(_, lowered)| lowered.needs_loader);
    assert_eq!(needs_loader(r#"eval("eval(`1`)"); eval("1 +")"#), Ok(false));
    assert_eq!(needs_loader(r#"eval("1" + "2")"#), Ok(true));
    assert_eq!(needs_loader(r#"let x = "1"; eval("eval(x)")"#), Ok(true));
}

#[test]
fn an_import_is_optional_where_the_script_is_ready_for_it_to_fail() {
    let text = r#"import "./a.rhai"; try { import "b/c" } catch {} for x in ["d"] { import x }"#;
    let (_, lowered) = lower(text).expect("it is valid");
    let imports = lowered.imports.iter().map(|import| (&*import.name, import.optional));
    let imports: Vec<_> = imports.collect();
    assert_eq!(imports[..2], [(&b"a"[..], false), (b"b/c", true)]);
    assert!(imports.contains(&(b"d", true)));
}
