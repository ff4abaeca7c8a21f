//! IR that no front end gives. The conformance cases cover the rest.

use koinec_ir::rules::Numbers;
use koinec_ir::{
    ArithOp, Constant, Count, Function, FunctionId, Label, LocalId, Op, Operand, Program, Source,
    Span, Stmt, StmtKind, Values,
};
use koinec_runtime::{Value, call, stack};

/// Runs a function whose locals are all temporaries.
fn run(locals: u32, body: Vec<StmtKind>) -> Result<Option<i64>, String> {
    let mut function = Function { body: block(body), ..Function::default() };
    (0..locals).for_each(|_| _ = function.add_local(None));
    let source = Source { name: "test".into(), origin: [].into(), text: [].into() };
    let program =
        Program { sources: vec![source], functions: vec![function], ..Program::default() };
    let function = koinec_interpret::load(&program, FunctionId(0), Value::NIL)
        .map_err(|error| error.to_string())?;
    let result = stack::run_main(|cx| call::call_one(cx, function.value(), &[]));
    Ok(result.ok().and_then(Value::as_int))
}

fn block(kinds: Vec<StmtKind>) -> Vec<Stmt> {
    kinds.into_iter().map(|kind| Stmt::new(kind, Span::default())).collect()
}

fn int(number: i64) -> Operand {
    Constant::Int(number).into()
}

fn returning(local: LocalId) -> StmtKind {
    StmtKind::Return(Values { fixed: vec![local.into()], rest: None })
}

#[test]
fn a_temporary_outlasts_the_loop_that_reads_it() {
    let [factor, sum, variable, term] = [0, 1, 2, 3].map(LocalId);
    let arith = |op, left: LocalId, right: LocalId| {
        Op::Arith(op, left.into(), right.into(), Numbers::Wrapping)
    };
    let body = block(vec![
        StmtKind::Let(term, arith(ArithOp::Mul, factor, variable)),
        StmtKind::Assign(sum, arith(ArithOp::Add, sum, term)),
    ]);
    let (start, limit, step) = (int(1), int(4), int(1));
    let count =
        Count { label: Label(0), variable, start, limit, step, rule: Numbers::Wrapping, body };
    let body = vec![
        StmtKind::Let(factor, Op::Copy(int(10))),
        StmtKind::Let(sum, Op::Copy(int(0))),
        StmtKind::Count(Box::new(count)),
        returning(sum),
    ];
    assert_eq!(run(4, body), Ok(Some(100)));
}

#[test]
fn optimised_code_is_refused() {
    let body = vec![StmtKind::Let(LocalId(0), Op::NewCell(int(1)))];
    assert_eq!(run(1, body), Err("the interpreter cannot run optimised code".into()));
}

#[test]
fn a_local_outside_its_scope_is_refused() {
    let inner = block(vec![StmtKind::Let(LocalId(0), Op::Copy(int(1)))]);
    let body = vec![returning(LocalId(0)), StmtKind::Block(None, inner)];
    let message = "the interpreter cannot run a use of a local outside its scope";
    assert_eq!(run(1, body), Err(message.into()));
}
