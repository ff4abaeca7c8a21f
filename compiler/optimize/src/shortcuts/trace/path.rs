//! Where one path through a callee has got to, and what it has found out on the way.

use crate::transfer;
use crate::{HashMap, HashSet};
use koinec_ir::*;

#[derive(Clone, Default)]
pub struct Path<'a> {
    pub calls: Vec<Activation<'a>>,
    /// What the tests so far have shown.
    pub types: HashMap<LocalId, Type>,
    /// The locals that are true just when another local is of a type.
    pub tests: HashMap<LocalId, (LocalId, Type)>,
    /// The locals that hold the name of another's type.
    pub type_names: HashMap<LocalId, Operand>,
    /// The results of the last call that left them open.
    pub open: Vec<Operand>,
    /// They wait for the end of the path, where nothing can send it the rare way any more.
    pub effects: Vec<Stmt>,
    /// The reads so far, with their results.
    pub reads: Vec<(Op, LocalId)>,
    /// The tables that the path made, which it may change at once.
    pub fresh: HashSet<LocalId>,
}

#[derive(Clone)]
pub struct Activation<'a> {
    pub function: &'a Function,
    pub closure: Operand,
    pub values: HashMap<LocalId, Operand>,
    /// What is left of each open block.
    pub blocks: Vec<(Option<Label>, &'a [Stmt])>,
    pub receiver: Receiver<'a>,
    /// It is a shortcut within the function, so running off its end is rare.
    pub is_shortcut: bool,
}

/// What takes the results of a call.
#[derive(Clone, Copy)]
pub enum Receiver<'a> {
    Locals(&'a [LocalId]),
    NextStatement,
    /// Whatever takes those of the calling function.
    Caller,
}

impl<'a> Receiver<'a> {
    pub fn of(stmt: &'a Stmt) -> Self {
        match &stmt.kind {
            StmtKind::Call(_, Results::Open) => Receiver::NextStatement,
            StmtKind::TailCall(_) => Receiver::Caller,
            StmtKind::Assign(local, _) => Receiver::Locals(std::slice::from_ref(local)),
            _ => Receiver::Locals(stmt.declared()),
        }
    }
}

impl<'a> Path<'a> {
    pub fn current(&mut self) -> &mut Activation<'a> {
        self.calls.last_mut().expect("a path ends with its outermost call")
    }

    /// Nothing, at the end of the current function.
    pub fn next_stmt(&mut self) -> Option<&'a Stmt> {
        loop {
            let blocks = &mut self.current().blocks;
            match blocks.last_mut()?.1.split_off_first() {
                Some(stmt) => return Some(stmt),
                None => blocks.pop(),
            };
        }
    }

    pub fn type_of(&self, local: LocalId) -> Type {
        self.types.get(&local).copied().unwrap_or(Type::ANY)
    }

    /// The value with all that is known of its type.
    pub fn typed(&self, value: &Operand) -> Operand {
        value.as_local().map_or(value.clone(), |local| Operand::Local(local, self.type_of(local)))
    }

    /// What one of the current function's operands stands for.
    pub fn value(&mut self, operand: &Operand) -> Operand {
        let Some(local) = operand.as_local() else { return operand.clone() };
        let value = self.current().values.get(&local).cloned().unwrap_or(Operand::NIL);
        self.typed(&value)
    }

    /// A statement without blocks, with this path's values in place of the function's locals.
    pub fn substitute(&mut self, stmt: &Stmt) -> Option<StmtKind> {
        let mut stmt = Stmt::new(stmt.kind.clone(), stmt.span);
        stmt.for_each_operand_mut(|operand| *operand = self.value(operand));
        if let Some(values) = stmt.values_mut() {
            match values.rest.take() {
                Some(Rest::Varargs) => return None,
                Some(Rest::Results) => values.fixed.append(&mut self.open),
                None => {}
            }
        }
        Some(stmt.kind)
    }

    /// Whether a waiting effect could change what an operation reads.
    pub fn is_stale(&self, op: &Op) -> bool {
        self.effects.iter().any(|effect| match (&effect.kind, op) {
            (StmtKind::WriteCell { .. }, _) => matches!(op, Op::ReadCell(_)),
            (StmtKind::Set { key: written, .. }, Op::Get { key, .. }) => may_be_equal(written, key),
            (StmtKind::Set { key, .. }, Op::Global(name, _)) => {
                may_be_equal(key, &Constant::String(name.clone()).into())
            }
            (StmtKind::Set { key, .. }, Op::Length(..)) => key.ty().may_be(Type::NUMBER),
            (StmtKind::Set { key, .. }, Op::Inspect(_, Inspection::Handler(name))) => {
                may_be_equal(key, &Constant::String(name.as_bytes().into()).into())
            }
            (StmtKind::Call(call, _), _) => call.intrinsic() == Some(Intrinsic::SetMetatable),
            _ => false,
        })
    }

    pub fn sets_metatable(&self) -> bool {
        let mut calls = self.effects.iter().filter_map(Stmt::call);
        calls.any(|call| call.intrinsic() == Some(Intrinsic::SetMetatable))
    }

    pub fn earlier_result(&self, op: &Op) -> Option<LocalId> {
        self.reads.iter().find(|(read, _)| is_same_read(read, op)).map(|(_, result)| *result)
    }
}

fn may_be_equal(one: &Operand, other: &Operand) -> bool {
    match (one.as_string(), other.as_string()) {
        (Some(one), Some(other)) => one == other,
        _ => transfer::may_be_equal(one.ty(), other.ty()),
    }
}

fn is_same_read(earlier: &Op, later: &Op) -> bool {
    let is_same = |one: &Operand, other: &Operand| match one.as_local() {
        Some(local) => other.as_local() == Some(local),
        None => one == other && one.ty() != Type::FLOAT,
    };
    match (earlier, later) {
        (Op::Global(one, _), Op::Global(other, _)) => one == other,
        (Op::Get { object, key, .. }, Op::Get { object: other, key: other_key, .. }) => {
            is_same(object, other) && is_same(key, other_key)
        }
        (Op::Arith(op, left, right, _), Op::Arith(other, other_left, other_right, _)) => {
            let are_numbers = (left.ty() | right.ty()).is(Type::NUMBER);
            are_numbers && op == other && is_same(left, other_left) && is_same(right, other_right)
        }
        _ => false,
    }
}
