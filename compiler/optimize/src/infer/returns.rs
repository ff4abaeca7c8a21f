//! What functions return.

use crate::HashSet;
use koinec_ir::*;

#[derive(Clone, PartialEq)]
pub enum Returns {
    Never,
    Exactly(Vec<Type>),
    Anything,
}

impl Returns {
    pub fn exactly(&self) -> Option<&[Type]> {
        if let Returns::Exactly(types) = self { Some(types) } else { None }
    }

    pub fn get(&self, index: usize) -> Type {
        match self {
            Returns::Never => Type::NEVER,
            Returns::Exactly(types) => types.get(index).copied().unwrap_or(Type::NIL),
            Returns::Anything => Type::ANY,
        }
    }

    /// As a caller sees it that takes so many results, or else all.
    pub fn resized(self, count: Option<usize>) -> Returns {
        match count.filter(|_| self != Returns::Never) {
            Some(count) => Returns::Exactly((0..count).map(|index| self.get(index)).collect()),
            None => self,
        }
    }

    pub fn join(&self, other: &Returns) -> Returns {
        /// More than this would not come back in registers anyway.
        const MAX_TYPED: usize = 8;
        match (self, other) {
            (_, Returns::Exactly(types)) if types.len() > MAX_TYPED => Returns::Anything,
            (Returns::Never, only) | (only, Returns::Never) => only.clone(),
            (Returns::Exactly(left), Returns::Exactly(right)) if left.len() == right.len() => {
                Returns::Exactly(
                    left.iter().zip(right).map(|(&left, &right)| left | right).collect(),
                )
            }
            _ => Returns::Anything,
        }
    }
}

/// For each function. One in a cycle of tail calls must be able to hand a pending call back, so it
/// has no typed results.
pub fn initial_returns(program: &Program) -> Vec<Returns> {
    let tail_callees = |function: &Function| {
        let mut callees = Vec::new();
        walk(&function.body, &mut |stmt| {
            if let StmtKind::TailCall(Call { target: Target::Known(callee), .. }) = stmt.kind {
                callees.push(callee);
            }
        });
        callees
    };
    let callees: Vec<_> = program.functions.iter().map(tail_callees).collect();
    let initial = |id: FunctionId| {
        let (mut pending, mut reached) = (callees[id.index()].clone(), HashSet::default());
        while let Some(callee) = pending.pop() {
            if callee == id {
                return Returns::Anything;
            } else if reached.insert(callee) {
                pending.extend(&callees[callee.index()]);
            }
        }
        Returns::Never
    };
    program.function_ids().map(initial).collect()
}

/// Where the number of a call's open results is now known, gives them locals.
pub fn bind_open_results(function: &mut Function, returns: &[Returns]) {
    let Function { body, locals, .. } = function;
    walk_blocks_mut(body, &mut |block| {
        for index in 1..block.len() {
            let StmtKind::Call(Call { target: Target::Known(callee), .. }, results @ Results::Open) =
                &mut block[index - 1].kind
            else {
                continue;
            };
            let Some(types) = returns[callee.index()].exactly() else { continue };
            let bound: Vec<_> =
                (locals.len()..).take(types.len()).map(|local| LocalId(local as u32)).collect();
            locals.extend(types.iter().map(|&ty| Local { ty, ..Local::new(None) }));
            *results = Results::Bind(bound.clone());
            if let Some(values) = block[index].values_mut() {
                values.rest = None;
                values
                    .fixed
                    .extend(bound.iter().zip(types).map(|(&local, &ty)| Operand::Local(local, ty)));
            }
        }
    });
}
