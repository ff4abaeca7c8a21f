use koinec_script::{Function, Result, script};

fn borrowed_closure_is_kept() -> Result<Function> {
    let local = 1;
    script!(<lua> "return f", f = || local)
}

fn argument_sees_the_runtime() -> Result<()> {
    script!(<lua> "", value = Value::NIL)
}

fn main() {}
