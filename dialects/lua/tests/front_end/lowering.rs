//! Snapshots of the IR, and the conformance cases.

use crate::FRONT;
use insta::assert_snapshot;
use koinec_ir::{Op, Request, StmtKind, walk};
use std::path::Path;

fn ir(text: &str) -> String {
    format!("{text}\n{}", FRONT.lower(text).0)
}

#[test]
fn assignments() {
    assert_snapshot!(ir("local k <const> = -1
local a, b, t = 1, ...
a = a + k
a, b = b, a
t[a], a = a .. b .. 'x', 2 ^ -a ^ 2
a = b (t)"));
}

#[test]
fn conditions() {
    assert_snapshot!(ir("local a, b = ...
while a < b and not (a == 1 or b) do a = a or b end
if a then a = 1 elseif a or b then a = 2 else a = 3 end
repeat local c = a > b and a or 0 until c"));
}

#[test]
fn calls_and_closures() {
    assert_snapshot!(ir("local n, m = 0, 0
local function bump() m = n + 1; return bump() end
print(n, m, m + bump(), bump())
function Account:close()
  local file <close> = self
    :open()
  for _, v in pairs{ x = 1, n } do return v() end
end"));
}

#[test]
fn environments() {
    assert_snapshot!(ir("local y
_ENV = f
function g() x = y; local _ENV = {}; return z end"));
}

#[test]
fn gotos() {
    assert_snapshot!(ir("for i = 1, 3 do
  if i then goto continue end
  ::again:: local x = i
  if x then goto again end
  ::continue::
end
goto test
::body:: a = 1
::test:: if a then goto body end"));
}

/// The lines are those in the listing of `luac5.4 -l`.
#[test]
fn statements_have_the_lines_that_lua_reports() {
    for (text, expected) in [
        ("return a.x\nand a.y\nand a.z", &[3, 3, 4][..]),
        ("return { a\n:m() }", &[3, 3]),
        ("a\n:m()\n:n()", &[3, 2, 4, 2]),
        ("for i = a.x\n, a.y do end", &[2, 3]),
    ] {
        let mut lines = Vec::new();
        walk(&FRONT.lower(&format!("local a\n{text}")).0.functions[0].body, &mut |stmt| {
            let is_read = matches!(stmt.definition(), Some((_, Op::Get { .. })));
            if is_read || matches!(stmt.kind, StmtKind::Call(..)) {
                lines.push(stmt.span.line);
            }
        });
        assert_eq!(lines, expected, "{text}");
    }
}

#[test]
fn keyed_fields_override_only_earlier_batches_of_items() {
    let stores = |items: usize, key: &str| {
        let program =
            FRONT.lower(&format!("return {{ {} [{key}] = 'late' }}", "0,".repeat(items))).0;
        program.to_string().matches("= \"late\"").count()
    };
    assert_eq!([stores(49, "1"), stores(50, "1"), stores(60, "51"), stores(50, "k")], [1, 2, 1, 2]);
}

#[test]
fn string_literals() {
    let text =
        "\u{feff}#!lua\nreturn '\\65\\x42\\z \r\n \\u{7ff}\\u{7fffffff}', [=[\n\r]]\r\n\n]]=]";
    let expected = r#"return "AB\xdf\xbf\xfd\xbf\xbf\xbf\xbf\xbf", "]]\n\n]" ; 6"#;
    let printed = FRONT.lower(text).0.to_string();
    assert!(printed.contains(expected), "{printed}");
}

#[test]
#[allow(clippy::disallowed_methods, reason = "the cases are files")]
fn every_conformance_case_lowers() {
    let mut pending = vec![Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/cases/lua")];
    let mut scripts = 0;
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|extension| extension == "lua") {
            let text = std::fs::read(&path).unwrap();
            let may_fail = path.with_extension("err").exists();
            for own_environment in [false, true] {
                let request = Request { is_file: true, own_environment, ..Request::default() };
                assert!(FRONT.lower_as(&text, &request).is_ok() || may_fail, "{path:?}");
            }
            scripts += 1;
        }
    }
    assert!(scripts > 0);
}
