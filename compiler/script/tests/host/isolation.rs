//! One expansion leaves the others alone.

use koinec_script::{Function, script};

#[test]
fn globals_belong_to_one_expansion_and_outlast_an_evaluation() {
    let visit =
        || -> i64 { script!(<lua> "visits = (visits or 0) + 1; return _ENV.visits").unwrap() };
    assert_eq!([visit(), visit()], [1, 2]);
    assert_eq!(script!(<lua> "return visits").ok(), Some(None::<i64>));
    assert_eq!(visit(), 3);
}

#[test]
fn a_function_keeps_its_library_when_another_script_calls_it() {
    let own: Function = script!(<lua> r#"
        secret = "own"
        function string.shout(text) return text:upper() .. "!" end
        package.loaded.tool = "tool"
        return function()
          return secret:shout() .. require("tool") .. load("return " .. "secret")() .. _ENV.secret
        end
    "#)
    .unwrap();
    let seen: (String, bool) = script!(<lua> r#"
        secret, string.upper, load, package.loaded.tool = "other", nil, nil, "other"
        return own(), secret.shout == nil
    "#, own)
    .unwrap();
    assert_eq!(seen, ("OWN!toolownown".into(), true));
    assert_eq!(own.call::<String>(()).unwrap(), seen.0);
}

#[test]
fn a_seeded_sequence_is_not_disturbed() {
    let draws = |between: Function| -> (i64, i64) {
        script!(<lua> "math.randomseed(1); local a = math.random(0); between(); return a, math.random(0)", between)
            .unwrap()
    };
    let other = || -> koinec_script::Result<f64> { script!(<lua> "return math.random()") };
    assert_eq!(draws(Function::new(|| ())), draws(Function::new(other)));
}
