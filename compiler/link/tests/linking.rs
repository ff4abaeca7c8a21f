//! Which definitions a program gets, and in what order. Lua stands in for a dialect's front end.

use koinec_ir::*;
use koinec_link::{Purpose, link};

const LIBRARY: &str = "
function start(main) return main() end
function describe_error(problem) return problem end
function unused() end

function describe(value) return Blob_text(value) end
Blob = { name = NAME, text = describe }
NAME = 'blob'
function Blob_text() return 'bytes' end

Text = {}
function Text.split() end
function Text.join() end
function Text._always() end

function misspelt() return nothing_defines_this end
";

fn linked(script: &str) -> Result<Program, String> {
    let source = Source { name: "test".into(), origin: [].into(), text: script.as_bytes().into() };
    let mut program = Program { sources: vec![source], ..Program::default() };
    let lowered = (koinec_lua::DIALECT.lower)(&mut program, &Request::default());
    let function = lowered.map_err(|errors| format!("{errors:?}"))?.function;
    program.chunks.push(Chunk { function, role: Role::Main });
    let dialect = Dialect {
        definitions: &[("test.lua", LIBRARY)],
        modules: ModuleSearch { ..koinec_lua::DIALECT.modules },
        ..koinec_lua::DIALECT
    };
    link(&mut program, &dialect, Purpose::Command)?;
    verify(&program).map_err(|fault| fault.to_string())?;
    Ok(program)
}

/// What the prelude sets, in order, apart from what every program has.
fn defined(script: &str) -> Vec<String> {
    let program = linked(script).expect("it links");
    let mut names = Vec::new();
    for stmt in &program.function(program.chunks[0].function).body {
        match &stmt.kind {
            StmtKind::SetGlobal { name, .. }
            | StmtKind::Set { key: Operand::Constant(Constant::String(name)), .. } => {
                names.push(String::from_utf8_lossy(name).into_owned())
            }
            _ => {}
        }
    }
    let always = ["run_as_command", "positioned", "leave_out", "start", "describe_error"];
    names.retain(|name| !always.contains(&name.as_str()));
    names
}

#[test]
fn a_kind_brings_its_functions_and_comes_after_the_values_it_names() {
    assert_eq!(defined("describe(1)"), ["describe"]);
    assert_eq!(defined("return Blob"), ["describe", "Blob_text", "NAME", "Blob"]);
}

#[test]
fn a_member_needs_its_owner_and_its_name() {
    assert_eq!(defined("return 'split'"), [""; 0]);
    assert_eq!(defined("return Text, 'to split it'"), ["Text", "split", "_always"]);
}

#[test]
fn an_undefined_name_is_reported() {
    let fault = linked("misspelt()").expect_err("it does not link");
    assert_eq!(fault, "misspelt mentions 'nothing_defines_this', but nothing defines it");
}
