//! Gives the values that a statement holds while its body runs locals of their own.
//!
//! Back ends can then keep an iterator's state, or a value to close, in those locals.

use koinec_ir::*;

pub fn run(program: &mut Program) {
    for function in &mut program.functions {
        let mut body = std::mem::take(&mut function.body);
        let mut uses = vec![0; function.locals.len()];
        walk(&body, &mut |stmt| stmt.for_each_use(|local| uses[local.index()] += 1));
        walk_blocks_mut(&mut body, &mut |block| {
            for mut stmt in std::mem::take(block) {
                if matches!(stmt.kind, StmtKind::Iterate(_) | StmtKind::Closing(..)) {
                    let span = stmt.span;
                    let fresh =
                        block.last().map(|before| before.declared().to_vec()).unwrap_or_default();
                    stmt.for_each_operand_mut(|operand| {
                        let is_own = |local: LocalId| {
                            fresh.contains(&local)
                                && uses[local.index()] == 1
                                && function.local(local).name.is_none()
                        };
                        if !operand.as_local().is_some_and(is_own) {
                            let own = function.add_local(None);
                            let value = std::mem::replace(operand, own.into());
                            block.push(Stmt::new(StmtKind::Let(own, Op::Copy(value)), span));
                        }
                    });
                }
                block.push(stmt);
            }
        });
        function.body = body;
    }
}
