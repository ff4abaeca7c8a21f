//! Turns a function's tail calls to itself into a loop.

use koinec_ir::*;

pub fn run(program: &mut Program) {
    for id in program.function_ids() {
        let function = &mut program.functions[id.index()];
        if !function.variadic {
            make_loop(function, id);
        }
    }
}

fn make_loop(function: &mut Function, id: FunctionId) {
    let mut body = std::mem::take(&mut function.body);
    let label = unused_label(&body);
    let mut is_loop = false;
    walk_blocks_mut(&mut body, &mut |block| {
        // A function's name within itself is always the running closure, so its captures stay.
        let calls_itself = |stmt: &mut Stmt| matches!(&stmt.kind, StmtKind::TailCall(call) if call.target == Target::Known(id) && call.args.rest.is_none());
        let Some(Stmt { kind: StmtKind::TailCall(call), span, .. }) = block.pop_if(calls_itself)
        else {
            return;
        };
        let mut args = call.args.fixed.into_iter();
        let mut assignments = Vec::new();
        for param in function.params.clone() {
            let value = function.add_local(None);
            block.push(Stmt::new(
                StmtKind::Let(value, Op::Copy(args.next().unwrap_or(Operand::NIL))),
                span,
            ));
            assignments.push(Stmt::new(StmtKind::Assign(param, Op::Copy(value.into())), span));
        }
        block.append(&mut assignments);
        block.push(Stmt::new(StmtKind::Continue(label), span));
        is_loop = true;
    });
    if is_loop {
        body.push(Stmt::new(StmtKind::Return(Values::default()), function.span));
        body = vec![Stmt::new(StmtKind::Loop(label, body), function.span)];
    }
    function.body = body;
}

fn unused_label(body: &[Stmt]) -> Label {
    let mut unused = 0;
    walk(body, &mut |stmt| {
        if let Some(Label(used)) = stmt.label() {
            unused = unused.max(used + 1);
        }
    });
    Label(unused)
}
