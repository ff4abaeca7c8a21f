//! Where a path forks.

use super::path::Path;
use super::{Progress, Stop, Tracer};
use koinec_ir::rules::Truth;
use koinec_ir::*;

impl<'a> Tracer<'a> {
    /// Follows the rest of the path where the test holds. It is rare where it does not.
    pub(super) fn guard(
        &mut self,
        test: Op,
        path: &mut Path<'a>,
        block: &mut Block,
        start: impl FnOnce(&mut Self, &mut Path<'a>, &mut Block) -> Progress,
    ) -> Progress {
        let (result, mut then) = (self.new_local(None), Vec::new());
        self.emit(StmtKind::Let(result, test), block);
        let started = start(self, path, &mut then);
        self.go_on(started, std::mem::take(path), &mut then);
        let (condition, rule) = (result.into(), Truth::NilOrFalse);
        self.emit(StmtKind::If { condition, rule, then, otherwise: Vec::new() }, block);
        Err(Stop::Complete)
    }

    pub(super) fn branch(
        &mut self,
        condition: &Operand,
        rule: Truth,
        arms: [&'a Block; 2],
        path: &mut Path<'a>,
        block: &mut Block,
    ) -> Progress {
        let test = condition.as_local().and_then(|local| path.tests.get(&local).copied());
        let (subject, known, when_true) = match test {
            Some((subject, ty)) => (Some(subject), path.type_of(subject), ty),
            None => (condition.as_local(), condition.ty(), rule.truthy(Type::ANY)),
        };
        let sides = [known & when_true, known - when_true];
        let (Some(subject), false) = (subject, sides.contains(&Type::NEVER)) else {
            path.current().blocks.push((None, arms[usize::from(sides[0] == Type::NEVER)]));
            return Ok(());
        };
        // The test is for the side that one comparison of tags can tell.
        let tested = if when_true.may_be(Type::OTHER) { Type::ANY - when_true } else { when_true };
        // Guesses do not follow nil and the booleans closely.
        let is_guessed = !tested.may_be(Type::NIL | Type::BOOL);
        let likely = if is_guessed { self.locals[subject.index()].likely } else { Type::ANY };
        let [mut then, mut otherwise] = [0, 1].map(|side| {
            let mut arm = Vec::new();
            let is_failure = arms[side].last().and_then(Stmt::call).and_then(Call::intrinsic)
                == Some(Intrinsic::Fail);
            let is_unlikely = !(likely - Type::NIL).may_be(sides[side]) && likely.may_be(known);
            if !(self.callees.are_guessed && (is_failure || is_guessed && is_unlikely)) {
                let mut path = path.clone();
                path.types.insert(subject, sides[side]);
                path.current().blocks.push((None, arms[side]));
                self.go_on(Ok(()), path, &mut arm);
            }
            arm
        });
        let mut condition = Operand::from(subject);
        let is_truth_test = tested == rule.falsy(Type::ANY);
        if (tested != when_true) != is_truth_test {
            std::mem::swap(&mut then, &mut otherwise);
        }
        if !is_truth_test {
            condition = self.define(Op::Is(condition, tested), None, path, block).into();
        }
        self.emit(StmtKind::If { condition, rule, then, otherwise }, block);
        Err(Stop::Complete)
    }
}
