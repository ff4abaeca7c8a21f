//! The front end by itself. What programs print is tested in the workspace's `tests`.

mod copies;
mod diagnostics;
mod robustness;

use koinec_testing::FrontEnd;

static FRONT: FrontEnd = FrontEnd(&koinec_rhai::DIALECT);

#[test]
fn the_library_defines_all_that_it_mentions() {
    assert_eq!(koinec_link::check_library(FRONT.0), Ok(()));
}

#[test]
fn only_a_computed_text_needs_the_loader() {
    let needs_loader = |text| FRONT.try_lower(text).map(|(_, lowered)| lowered.needs_loader);
    assert_eq!(needs_loader(r#"eval("eval(`1`)"); eval("1 +")"#), Ok(false));
    assert_eq!(needs_loader(r#"eval("1" + "2")"#), Ok(true));
    assert_eq!(needs_loader(r#"let x = "1"; eval("eval(x)")"#), Ok(true));
}

#[test]
fn an_import_is_optional_where_the_script_is_ready_for_it_to_fail() {
    let text = r#"import "./a.rhai"; try { import "b/c" } catch {} for x in ["d"] { import x }"#;
    let (_, lowered) = FRONT.lower(text);
    let imports = lowered.imports.iter().map(|import| (&*import.name, import.optional));
    let imports: Vec<_> = imports.collect();
    assert_eq!(imports[..2], [(&b"a"[..], false), (b"b/c", true)]);
    assert!(imports.contains(&(b"d", true)));
}
