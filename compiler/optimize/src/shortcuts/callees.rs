//! Which function a call or an operator probably runs.

use crate::{HashMap, HashSet};
use koinec_ir::*;

/// The functions that paths may go through.
#[derive(Default)]
pub struct Callees {
    pub functions: HashMap<FunctionId, Function>,
    /// They are the script's, with their types and guesses. Such a function gets no shortcut
    /// unless all its paths can be followed, since nothing tells which are rare.
    pub are_guessed: bool,
    /// Nothing can tell if a table is made and then given up.
    pub may_drop_tables: bool,
    /// These may be methods of strings, which a shortcut cannot look up.
    pub library_names: HashSet<&'static [u8]>,
}

impl Callees {
    /// The one that a call or an operator probably runs.
    pub fn reached_by(&self, stmt: &Stmt, locals: &[Local]) -> Option<FunctionId> {
        let id = match (stmt.call().map(|call| &call.target), stmt.definition()) {
            (Some(Target::Known(id)), _) => *id,
            (Some(Target::Likely(ids)), _) if ids.len() == 1 => ids[0],
            (_, Some((_, op))) => handler(op, locals)?.1,
            _ => return None,
        };
        self.functions.contains_key(&id).then_some(id)
    }
}

/// The metamethod that an operator probably runs, and the operands up to the one that has it.
pub fn handler(
    op: &Op,
    locals: &[Local],
) -> Option<(&'static str, FunctionId, [Operand; 2], usize)> {
    let (event, operands) = match op {
        Op::Arith(op, left, right, _) => (op.metamethod(), [left.clone(), right.clone()]),
        Op::Unary(UnaryOp::Negate, operand, _) => ("__unm", [operand.clone(), operand.clone()]),
        _ => return None,
    };
    let likely = |operand: &Operand| match operand {
        Operand::Local(local, ty) => (locals[local.index()].likely & *ty) - Type::NIL,
        Operand::Constant(constant) => constant.ty(),
    };
    let owner = usize::from(likely(&operands[0]).is(Type::NUMBER));
    let local = operands[owner].as_local().filter(|_| likely(&operands[owner]) == Type::TABLE)?;
    let (_, id) = locals[local.index()].likely_handlers.iter().find(|(name, _)| *name == event)?;
    Some((event, *id, operands, owner))
}
