//! The optimised IR of small programs, so that a review shows what a change does to it.

use koinec_ir::*;

fn optimised(script: &str, library: &'static [(&'static str, &'static str)]) -> String {
    let source = Source { name: "test".into(), origin: [].into(), text: script.as_bytes().into() };
    let lua = &koinec_lua::DIALECT;
    let intrinsics = lua.intrinsics.to_vec();
    let mut program = Program { sources: vec![source], intrinsics, ..Program::default() };
    let function = (lua.lower)(&mut program, &Request::default()).expect("it lowers").function;
    program.chunks.push(Chunk { function, role: Role::Main });
    if !library.is_empty() {
        let modules = ModuleSearch { ..lua.modules };
        let dialect = Dialect { definitions: library, modules, ..*lua };
        koinec_link::link(&mut program, &dialect, koinec_link::Purpose::Command).expect("it links");
    }
    koinec_optimize::optimize(&mut program);
    verify(&program).expect("it is valid");
    let text = program.to_string();
    text.split("\n\n")
        .filter(|function| function.contains("; test:"))
        .collect::<Vec<_>>()
        .join("\n\n")
}

#[test]
fn direct_calls_get_typed_parameters_and_results() {
    insta::assert_snapshot!(optimised(
        "local function gcd(a, b) if b == 0 then return a end return gcd(b, a % b) end
         print(gcd(12, 18) / 2)",
        &[]
    ));
}

#[test]
fn only_a_variable_that_changes_after_its_capture_gets_a_cell() {
    insta::assert_snapshot!(optimised(
        "local count, step = 0, ...
         return function() count = count + 1 return count, step end",
        &[]
    ));
}

#[test]
fn a_method_in_a_loop_gets_a_shortcut_and_its_object_a_slot_for_each_field() {
    insta::assert_snapshot!(optimised(
        "local box = { width = 2 }
         function box:area() return self.width * self.height end
         box.height = 3
         for _ = 1, 100 do print(box:area()) end",
        &[]
    ));
}

#[test]
fn a_library_operator_keeps_the_paths_for_each_call() {
    const LIBRARY: &str = "
function start(main) return main() end
function describe_error(problem) return problem end
function refuse() error('cannot add') end
---@inline
function add(a, b)
  if is_float(a) and is_float(b) then return a + b end
  if is_integer(a) and is_integer(b) and sum_fits(a, b) then return a + b end
  return refuse()
end
";
    insta::assert_snapshot!(optimised(
        "local float, integer = 0.5, 0
         for i = 1, 100 do float = add(float, float) integer = add(integer, i) end
         print(float, integer)",
        &[("test.lua", LIBRARY)]
    ));
}

#[test]
fn a_very_long_function_is_cut_into_parts_that_need_no_cells() {
    let steps = "total = total * 3 + 1 print(total)\n".repeat(1500);
    let text = optimised(&format!("local total = #arg\n{steps}"), &[]);
    let longest = text.split("\n\n").map(|function| function.lines().count()).max().unwrap();
    assert!(longest < 400, "a function has {longest} lines");
    assert!(!text.contains("= cell "));
}
