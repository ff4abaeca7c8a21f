//! Types along the paths of a shortcut.

use super::returns::Returns;
use super::{Inference, set_operand_types};
use koinec_ir::*;

impl Inference {
    /// What the call gives. `general` is what the callee gives for all its callers together.
    pub(super) fn shortcut(
        &self,
        shortcut: &mut Shortcut,
        args: &[Operand],
        general: &Returns,
        wanted: Option<usize>,
    ) -> Returns {
        let mut types = vec![Type::NEVER; shortcut.locals.len()];
        types.iter_mut().zip(args).for_each(|(ty, arg)| *ty = arg.ty());
        let rare = |callee: Option<&Call>| {
            callee.map_or_else(|| general.clone(), |call| self.returns_of(call)).resized(wanted)
        };
        let returns = self.path(&mut shortcut.body, &mut types, &rare);
        shortcut.locals.iter_mut().zip(types).for_each(|(local, ty)| local.ty = ty);
        returns
    }

    fn path(
        &self,
        block: &mut [Stmt],
        types: &mut [Type],
        rare: &impl Fn(Option<&Call>) -> Returns,
    ) -> Returns {
        let test = Fork::ending(block).map(|fork| (fork.subject, fork.arms[0].1));
        for stmt in block {
            set_operand_types(stmt, |local| types[local.index()]);
            match &mut stmt.kind {
                StmtKind::Let(local, op) => types[local.index()] = self.result_type(op),
                StmtKind::Call(call, Results::Bind(locals)) => match self.returns_of(call) {
                    Returns::Never => return Returns::Never,
                    returns => locals.iter().for_each(|only| types[only.index()] = returns.get(0)),
                },
                StmtKind::TailCall(call) => return rare(Some(call)),
                StmtKind::Return(values) => {
                    return Returns::Exactly(values.fixed.iter().map(Operand::ty).collect());
                }
                StmtKind::If { then, otherwise, .. } => {
                    let Some((subject, when_true)) = test else { break };
                    let known = types[subject.index()];
                    let mut returns = Returns::Never;
                    for (arm, ty) in [(then, known & when_true), (otherwise, known - when_true)] {
                        types[subject.index()] = ty;
                        if ty != Type::NEVER {
                            returns = returns.join(&self.path(arm, types, rare));
                        }
                    }
                    types[subject.index()] = known;
                    return returns;
                }
                _ => {}
            }
        }
        rare(None)
    }
}
