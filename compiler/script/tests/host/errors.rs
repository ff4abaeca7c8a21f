//! What a failing script tells its host.

use crate::{eval, failure, lua};
use koinec_script::{Error, Function, script};

#[test]
fn an_error_can_go_anywhere() {
    fn assert_bounds<E: std::error::Error + Send + Sync + 'static>() {}
    assert_bounds::<Error>();
}

#[test]
fn a_script_in_a_rust_file_has_its_lines() {
    let first = line!();
    let outcome = script!(<lua> r#"
        local settings = {}
        return settings.window.width
    "#);
    let error: Error = Result::<(), _>::unwrap_err(outcome);
    assert_eq!((error.file(), error.line()), (Some(file!()), Some(first + 3)));
    assert_eq!(error.message(), "attempt to index a nil value (field 'window')");

    let outcome: Result<(), _> = script!(<lua> "local a\nreturn -a");
    let expected = format!("<script in {}, line {}>:2: attempt", file!(), line!() - 1);
    assert!(outcome.unwrap_err().to_string().starts_with(&expected));
}

#[test]
fn whatever_is_thrown_gets_a_location() {
    let shown = |text| eval::<()>(text).unwrap_err().to_string();
    assert_eq!(shown("\nerror('at 12:30: late', 0)"), "test:2: at 12:30: late");
    assert_eq!(shown("error({})"), "test:1: (error object is a table value)");
    assert_eq!(shown("error({ message = 'told' })"), "test:1: told");
    assert_eq!(
        shown("error(setmetatable({}, { __tostring = function() return 'own' end }))"),
        "test:1: own"
    );
    assert_eq!(shown("error(42)"), "test:1: 42");
}

#[test]
fn exit_ends_only_the_script() {
    let texts = [
        "os.exit(3)",
        "pcall(os.exit, 3); error('caught')",
        "load(function() os.exit(3) end)",
        "coroutine.resume(coroutine.create(function() os.exit(3) end)); error('caught')",
    ];
    for text in texts {
        assert_eq!(eval::<()>(text).unwrap_err().exit_status(), Some(3), "{text}");
    }
    let apply = Function::new(|f: Function| f.call::<()>(()));
    assert_eq!(lua("(...)(os.exit)").call::<()>((apply,)).unwrap_err().exit_status(), Some(0));
    eval::<()>("setmetatable({}, { __gc = function() os.exit(3) end }); collectgarbage()").unwrap();
    assert!(!eval::<bool>("return (pcall(error))").unwrap());
}

#[test]
fn a_string_that_is_too_long_is_an_error_with_a_line() {
    let text = "local items = {}
        local piece = ('x'):rep(2 ^ 24)
        for index = 1, 256 do items[index] = piece end
        return table.concat(items)";
    let error = eval::<String>(text).unwrap_err();
    assert_eq!((error.line(), error.message()), (Some(4), "not enough memory"));
}

#[test]
fn deep_recursion_does_not_depend_on_the_stack_of_the_host() {
    let on_small_stack = std::thread::Builder::new().stack_size(128 << 10).spawn(|| {
        let depth: Function =
            script!(<lua> { local function f(n) return n == 0 and 0 or 1 + f(n - 1) end return f })
                .unwrap();
        assert_eq!(depth.call::<i64>((100_000,)).unwrap(), 100_000);
        assert_eq!(failure(depth.call::<i64>((-1,))), "stack overflow");
    });
    on_small_stack.unwrap().join().unwrap();
}

#[test]
fn endless_recursion_through_rust_is_an_error() {
    let apply = Function::new(|f: Function| {
        let ballast = std::hint::black_box([0u8; 256 << 10]);
        f.call::<u8>(()).map(|result| result + ballast[0])
    });
    let script = lua("local apply = ...; local function f() return 1 + apply(f) end; return f()");
    assert_eq!(failure(script.call::<u8>((apply,))), "stack overflow");
}
