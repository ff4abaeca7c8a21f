//! Finds `and` and `or`.

use super::Rebuilder;
use crate::tree::{Block, Expr, ExprKind, Infix, Label, Prefix, Stmt, StmtKind, Variable};
use koinec_ir::{Constant, Span, Type};

/// An `if` whose first block is not empty, and that does not merely guard another guard.
pub fn branch(condition: Expr, mut then: Block, otherwise: Block, span: Span) -> Stmt {
    if then.is_empty() && !otherwise.is_empty() {
        return branch(condition.negated(), otherwise, then, span);
    }
    if otherwise.is_empty()
        && let [only] = &mut then[..]
        && let Some((_, [.., Stmt { kind: StmtKind::Leave(_), .. }])) = only.as_guarded()
        && let StmtKind::If(inner, body, _) = &mut only.kind
    {
        return Stmt::when(condition.and(inner.take()), std::mem::take(body), span);
    }
    Stmt::new(StmtKind::If(condition, then, otherwise), span)
}

impl Rebuilder<'_> {
    /// Joins an `if` with the statement before it, if they make one `and` or `or`.
    pub(super) fn merge_condition(&mut self, done: &mut Block, stmt: &mut Stmt) -> bool {
        if let Some((_, label)) = stmt.as_guard()
            && let StmtKind::If(condition, ..) = &mut stmt.kind
            && let Some(earlier) =
                done.pop_if(|last| last.as_guard().is_some_and(|(_, to)| to == label))
        {
            stmt.span = earlier.span;
            *condition = earlier.into_expr().or(condition.take());
            return true;
        }
        let Some((result, first)) = self.last_temporary(done) else { return false };
        let StmtKind::If(condition, then, otherwise) = &mut stmt.kind else { return false };
        if !assigns_only(then, result) {
            return false;
        }
        let value = if otherwise.is_empty() && tested(condition) == Some(result) {
            self.usage.of(result).reads -= 1;
            let (first, second) = (take_last(done), take_last(then));
            if condition.is_leaf() { first.and(second) } else { first.or(second) }
        } else if first.as_constant().is_some() && !condition.mentions(result) {
            let second = match &otherwise[..] {
                [] => first,
                [only] if assigns_only(otherwise, result) => {
                    only.assigned_to(result).unwrap_or(first)
                }
                _ => return false,
            };
            let Some(form) =
                then[0].assigned_to(result).and_then(|a| Choice::of(condition, a, second))
            else {
                return false;
            };
            self.usage.of(result).writes -= otherwise.len();
            let first = take_last(done);
            let second = if otherwise.is_empty() { first } else { take_last(otherwise) };
            form.join(condition.take(), take_last(then), second)
        } else {
            return false;
        };
        self.usage.of(result).writes -= 1;
        *stmt = Stmt::local(result, value, stmt.span);
        true
    }

    pub(super) fn last_temporary<'b>(&self, done: &'b [Stmt]) -> Option<(Variable, &'b Expr)> {
        done.last()?.as_local().filter(|(variable, _)| self.symbols.is_temporary(*variable))
    }

    /// Finds `a and b or c`: a block that leaves as soon as it has put a true value in a temporary.
    pub(super) fn alternatives(
        &mut self,
        done: &mut Block,
        label: Label,
        body: &mut Block,
    ) -> Option<Stmt> {
        let (result, first) = self.last_temporary(done)?;
        first.as_constant()?;
        let mut rest = &body[..];
        let mut sizes = Vec::new();
        while let Some(size) = self.alternative_size(rest, result, label) {
            sizes.push(size);
            rest = &rest[size..];
        }
        if sizes.is_empty() || !(rest.is_empty() || assigns_only(rest, result)) {
            return None;
        }
        let has_last = !rest.is_empty();
        self.usage.of(result).writes -= sizes.len() + usize::from(has_last);
        let Stmt { span, .. } = *done.last()?;
        let first = take_last(done);
        let last = if has_last { take_last(body) } else { first };
        let mut stmts = std::mem::take(body).into_iter();
        let alternatives: Vec<_> = sizes
            .into_iter()
            .map(|size| self.alternative(stmts.by_ref().take(size).collect()))
            .collect();
        let value = alternatives.into_iter().chain([last]).reduce(Expr::or)?;
        Some(Stmt::local(result, value, span))
    }

    /// How many statements at the start make one alternative.
    fn alternative_size(
        &mut self,
        stmts: &[Stmt],
        result: Variable,
        label: Label,
    ) -> Option<usize> {
        let (candidate, test) = match stmts {
            [first, test, ..] if first.as_local().is_some() => (first.as_local(), test),
            _ => (None, stmts.first()?),
        };
        let (condition, body) = test.as_guarded().filter(|(test, _)| !test.mentions(result))?;
        let value = match body {
            [assignment, Stmt { kind: StmtKind::Leave(left), .. }] if *left == label => {
                assignment.assigned_to(result).filter(|value| !value.mentions(result))?
            }
            _ if candidate.is_some() => return None,
            _ => return (self.alternative_size(body, result, label)? == body.len()).then_some(1),
        };
        let Some((candidate, computed)) = candidate else {
            return (value.is_truthy() || ends_with(condition, value)).then_some(1);
        };
        let uses = *self.usage.of(candidate);
        let is_only_tested = (uses.reads, uses.writes) == (2, 0)
            && [condition, value].iter().all(|expr| expr.as_variable() == Some(candidate));
        (is_only_tested && !computed.mentions(result)).then_some(2)
    }

    /// The expression for statements that [`Self::alternative_size`] has accepted.
    fn alternative(&mut self, mut stmts: Block) -> Expr {
        let first = stmts.swap_remove(0);
        let StmtKind::If(condition, mut body, _) = first.kind else { return first.into_expr() };
        if body.pop_if(|last| matches!(last.kind, StmtKind::Leave(_))).is_none() {
            return condition.and(self.alternative(body));
        }
        let value = take_last(&mut body);
        match value.as_variable() {
            Some(variable) if ends_with(&condition, &value) => {
                self.usage.of(variable).reads -= 1;
                condition
            }
            _ => condition.and(value),
        }
    }
}

/// A way to write "if the condition holds the first value, else the second" as an expression.
enum Choice {
    Condition,
    Opposite,
    Both,
    Either,
    NeitherButSecond,
    AndOr,
}

impl Choice {
    fn of(condition: &Expr, first: &Expr, second: &Expr) -> Option<Choice> {
        let truth = |expr: &Expr| match expr.as_constant() {
            Some(&Constant::Bool(truth)) => Some(truth),
            _ => None,
        };
        let is_boolean = condition.ty.is(Type::BOOL);
        Some(match (truth(first), truth(second)) {
            (Some(true), Some(false)) if is_boolean => Choice::Condition,
            (Some(false), Some(true)) => Choice::Opposite,
            (_, Some(false)) if is_boolean => Choice::Both,
            (Some(true), _) if is_boolean => Choice::Either,
            (Some(false), _) => Choice::NeitherButSecond,
            _ if first.is_truthy() => Choice::AndOr,
            _ => return None,
        })
    }

    fn join(self, condition: Expr, first: Expr, second: Expr) -> Expr {
        let opposite = |condition: Expr| match condition.clone().negated() {
            negated if negated.ty.is(Type::BOOL) => negated,
            _ => condition.not(),
        };
        match self {
            Choice::Condition => condition,
            Choice::Opposite => opposite(condition),
            Choice::Both => condition.and(first),
            Choice::Either => condition.or(second),
            Choice::NeitherButSecond => opposite(condition).and(second),
            Choice::AndOr => condition.and(first).or(second),
        }
    }
}

/// The variable of the condition `variable` or `not variable`.
fn tested(condition: &Expr) -> Option<Variable> {
    match &condition.kind {
        ExprKind::Unary(Prefix::Not, operand) => operand.as_variable(),
        _ => condition.as_variable(),
    }
}

/// Whether a true condition has the variable `value` as its value.
fn ends_with(condition: &Expr, value: &Expr) -> bool {
    match &condition.kind {
        ExprKind::Binary(Infix::And, _, right) => ends_with(right, value),
        _ => value.as_variable().is_some() && condition.as_variable() == value.as_variable(),
    }
}

/// Whether the block is one assignment to the variable, of a value that does not depend on it.
fn assigns_only(block: &[Stmt], variable: Variable) -> bool {
    matches!(block, [only] if only.assigned_to(variable).is_some_and(|value| !value.mentions(variable)))
}

/// Removes the last statement, and gives the value that it stores.
pub fn take_last(block: &mut Block) -> Expr {
    block
        .pop()
        .and_then(|mut last| last.exprs_mut().last().map(Expr::take))
        .unwrap_or_else(Expr::nil)
}
