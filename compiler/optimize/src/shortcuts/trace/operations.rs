//! The statements without blocks: what a path computes, and the stores that it holds back.

use super::path::{Path, Receiver};
use super::{Progress, Stop, Tracer};
use crate::{propagate, transfer};
use koinec_ir::*;

impl<'a> Tracer<'a> {
    pub(super) fn simple(
        &mut self,
        stmt: &Stmt,
        receiver: Receiver<'a>,
        path: &mut Path<'a>,
        block: &mut Block,
    ) -> Progress {
        match path.substitute(stmt).ok_or(Stop::Unsupported)? {
            StmtKind::Let(local, op) | StmtKind::Assign(local, op) => {
                if let Some(progress) = self.operator(&op, receiver, path, block) {
                    return progress;
                }
                let like = path.current().function.local(local);
                let value = self.compute(op, like, path, block).ok_or(Stop::Unsupported)?;
                self.give(vec![value], receiver, path, block)
            }
            StmtKind::Set { object, key, value, rule } => {
                // An integer key leaves later reads of fields free to go before it.
                let index = key.as_local().filter(|index| {
                    self.locals[index.index()].likely & key.ty() == Type::INT
                        && key.ty() != Type::INT
                });
                let key = index.map_or(key, |index| Operand::Local(index, Type::INT));
                let is_special = key.as_string().is_some_and(|name| name.starts_with(b"__"));
                if path.sets_metatable() || is_special {
                    return Err(Stop::Unsupported);
                }
                let store = StmtKind::Set { object: object.clone(), key, value, rule };
                let Some(index) = index else { return self.store(store, &object, path, block) };
                path.types.insert(index, Type::INT);
                self.guard(Op::Is(index.into(), Type::INT), path, block, |this, path, block| {
                    this.store(store, &object, path, block)
                })
            }
            store @ StmtKind::WriteCell { .. } => self.store(store, &Operand::NIL, path, block),
            StmtKind::Return(values) => self.give(values.fixed, Receiver::Caller, path, block),
            StmtKind::Call(call, _) | StmtKind::TailCall(call) => {
                self.call(call, receiver, path, block)
            }
            _ => Err(Stop::Unsupported),
        }
    }

    pub(super) fn store(
        &mut self,
        store: StmtKind,
        table: &Operand,
        path: &mut Path,
        block: &mut Block,
    ) -> Progress {
        let is_fresh = table.as_local().is_some_and(|table| path.fresh.contains(&table));
        if is_fresh && self.callees.may_drop_tables && path.effects.is_empty() {
            path.reads.retain(|(read, _)| !matches!(read, Op::Get { .. }));
            self.emit(store, block);
        } else {
            self.emit(store, &mut path.effects);
        }
        Ok(())
    }

    fn compute(
        &mut self,
        op: Op,
        like: &Local,
        path: &mut Path,
        block: &mut Block,
    ) -> Option<Operand> {
        if let Some(constant) = propagate::fold(&op) {
            return Some(constant.into());
        }
        let op = type_name_test(&op, path).unwrap_or(op);
        let test = match &op {
            Op::Copy(operand) => return Some(operand.clone()),
            Op::Callee => return Some(path.current().closure.clone()),
            Op::Closure(..) | Op::Vararg(_) | Op::NewCell(_) | Op::Data(_) => return None,
            Op::Get { object: Operand::Local(object, ty), key, .. }
                if (self.locals[object.index()].likely & *ty).may_be(Type::STRING)
                    && key
                        .as_string()
                        .is_some_and(|name| self.callees.library_names.contains(&**name)) =>
            {
                return None;
            }
            _ if path.is_stale(&op) => return None,
            Op::Not(Operand::Local(local, _), rule) => match path.tests.get(local) {
                Some(&(subject, ty)) => Some((subject, Type::ANY - ty)),
                None => Some((*local, rule.falsy(Type::ANY))),
            },
            _ => transfer::type_test(&op),
        };
        if let ty @ (Type::TRUE | Type::FALSE) = transfer::result_type(&op) {
            return Some(Constant::Bool(ty == Type::TRUE).into());
        }
        if let Some(earlier) = path.earlier_result(&op) {
            return Some(earlier.into());
        }
        let result = self.define(op.clone(), Some(like), path, block);
        path.tests.extend(test.map(|test| (result, test)));
        path.fresh.extend(matches!(op, Op::NewTable(_)).then_some(result));
        path.reads.push((op, result));
        Some(result.into())
    }
}

/// A comparison with the name of a type, as a test for that type.
fn type_name_test(op: &Op, path: &Path) -> Option<Op> {
    let Op::Compare(CompareOp::Eq, Operand::Local(name, _), wanted, _) = op else { return None };
    Some(Op::Is(path.typed(path.type_names.get(name)?), Type::named(wanted.as_string()?)?))
}
