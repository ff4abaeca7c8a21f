//! Checks that a program keeps the rules of the IR, in time linear in its size.

use crate::{Function, Label, LocalId, Op, Program, Rest, Results, Stmt, StmtKind, Target, Values};
use std::collections::HashMap;

type Checked = Result<(), String>;

/// Gives the first broken rule, with the function and the line.
pub fn verify(program: &Program) -> Checked {
    for chunk in &program.chunks {
        let id = chunk.function.0;
        match program.functions.get(chunk.function.index()) {
            None => return Err(format!("chunk f{id} does not exist")),
            Some(function) if function.captures.len() > 1 => {
                return Err(format!("chunk f{id} captures more than its environment"));
            }
            Some(_) => {}
        }
    }
    for (index, function) in program.functions.iter().enumerate() {
        let mut verifier = Verifier {
            program,
            function,
            locals: vec![Scope::Undeclared; function.locals.len()],
            labels: HashMap::new(),
            closing_depth: 0,
            line: function.span.line,
        };
        verifier.check().map_err(|fault| format!("f{index}, line {}: {fault}", verifier.line))?;
    }
    Ok(())
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Scope {
    Undeclared,
    Visible,
    Ended,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Labelled {
    Block,
    Loop,
    Ended,
}

struct Verifier<'p> {
    program: &'p Program,
    function: &'p Function,
    locals: Vec<Scope>,
    labels: HashMap<Label, Labelled>,
    closing_depth: usize,
    /// Of the statement being checked.
    line: u32,
}

fn ensure(holds: bool, fault: &str) -> Checked {
    if holds { Ok(()) } else { Err(fault.to_owned()) }
}

/// The list of values that the statement takes, if it takes one.
fn values(stmt: &Stmt) -> Option<&Values> {
    match &stmt.kind {
        StmtKind::Call(call, _) | StmtKind::TailCall(call) => Some(&call.args),
        StmtKind::Return(values) => Some(values),
        StmtKind::Let(_, Op::NewTable(table)) | StmtKind::Assign(_, Op::NewTable(table)) => {
            Some(&table.items)
        }
        _ => None,
    }
}

impl Verifier<'_> {
    fn check(&mut self) -> Checked {
        self.declare(&self.function.params)?;
        self.declare(&self.function.captures)?;
        self.block(&self.function.body)
    }

    fn declare(&mut self, locals: &[LocalId]) -> Checked {
        for local in locals {
            match self.locals.get_mut(local.index()) {
                Some(scope @ Scope::Undeclared) => *scope = Scope::Visible,
                Some(_) => return Err(format!("%{} is declared twice", local.0)),
                None => return Err(format!("%{} does not exist", local.0)),
            }
        }
        Ok(())
    }

    fn end_scope(&mut self, locals: &[LocalId]) {
        locals.iter().for_each(|local| self.locals[local.index()] = Scope::Ended);
    }

    fn visible(&self, local: LocalId) -> Checked {
        match self.locals.get(local.index()) {
            Some(Scope::Visible) => Ok(()),
            _ => Err(format!("%{} is not in scope", local.0)),
        }
    }

    fn block(&mut self, block: &[Stmt]) -> Checked {
        let mut results_are_open = false;
        for stmt in block {
            self.line = stmt.span.line;
            let rest = values(stmt).and_then(|values| values.rest);
            let takes_results = rest == Some(Rest::Results);
            ensure(takes_results || !results_are_open, "open results are not taken")?;
            ensure(results_are_open || !takes_results, "there are no open results to take")?;
            results_are_open = matches!(stmt.kind, StmtKind::Call(_, Results::Open));
            let reads_varargs = rest == Some(Rest::Varargs)
                || matches!(stmt.definition(), Some((_, Op::Vararg(_))));
            ensure(self.function.variadic || !reads_varargs, "the function is not variadic")?;
            self.locals_of(stmt)?;
            self.references(stmt)?;
            self.inner_blocks(stmt)?;
        }
        block.iter().for_each(|stmt| self.end_scope(stmt.declared()));
        ensure(!results_are_open, "open results are not taken")
    }

    fn locals_of(&mut self, stmt: &Stmt) -> Checked {
        let (mut uses, mut operands) = (Ok(()), 0);
        stmt.for_each_operand(|operand| {
            operands += 1;
            if let (Ok(()), Some(local)) = (&uses, operand.as_local()) {
                uses = self.visible(local);
            }
        });
        uses?;
        ensure(stmt.names.iter().all(|name| name.position < operands), "a name has no operand")?;
        self.declare(stmt.declared())?;
        let Some((target, op)) = stmt.definition() else { return Ok(()) };
        if let Op::Closure(_, captures) = op {
            captures.iter().try_for_each(|&local| self.visible(local))?;
        }
        self.visible(target)
    }

    /// Checks the functions and labels that the statement mentions.
    fn references(&self, stmt: &Stmt) -> Checked {
        let functions = &self.program.functions;
        match &stmt.kind {
            StmtKind::Let(_, op) | StmtKind::Assign(_, op) => match op {
                Op::Closure(id, captures) => {
                    let wanted = functions.get(id.index()).map(|function| function.captures.len());
                    ensure(wanted.is_some(), "a closure's function does not exist")?;
                    ensure(
                        wanted == Some(captures.len()),
                        "a closure has the wrong number of captures",
                    )
                }
                Op::Concat(parts, _) => ensure(parts.len() >= 2, "a concat has too few parts"),
                _ => Ok(()),
            },
            StmtKind::Call(call, _) | StmtKind::TailCall(call) => {
                let is_tail = matches!(stmt.kind, StmtKind::TailCall(_));
                ensure(!is_tail || self.closing_depth == 0, "a tail call has something to close")?;
                let targets = match &call.target {
                    Target::Known(id) => std::slice::from_ref(id),
                    Target::Likely(ids) => ids,
                    Target::Unknown | Target::Intrinsic(_) | Target::Library(..) => &[],
                };
                ensure(
                    targets.iter().all(|id| id.index() < functions.len()),
                    "a target does not exist",
                )
            }
            StmtKind::Break(label) => {
                let is_open = self.labels.get(label).is_some_and(|&kind| kind != Labelled::Ended);
                ensure(is_open, "a break is outside its block")
            }
            StmtKind::Continue(label) => ensure(
                self.labels.get(label) == Some(&Labelled::Loop),
                "a continue is outside its loop",
            ),
            _ => Ok(()),
        }
    }

    fn inner_blocks(&mut self, stmt: &Stmt) -> Checked {
        let labelled = match stmt.kind {
            StmtKind::Block(label, _) => label.map(|label| (label, Labelled::Block)),
            _ => stmt.loop_label().map(|label| (label, Labelled::Loop)),
        };
        if let Some((label, kind)) = labelled {
            ensure(self.labels.insert(label, kind).is_none(), "a label is used twice")?;
        }
        let closes = usize::from(matches!(stmt.kind, StmtKind::Closing(..) | StmtKind::Iterate(_)));
        self.closing_depth += closes;
        for block in stmt.blocks() {
            self.block(block)?;
        }
        self.closing_depth -= closes;
        if let Some((label, _)) = labelled {
            self.labels.insert(label, Labelled::Ended);
            self.end_scope(stmt.declared());
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Call, FunctionId, Operand, Span};
    use StmtKind::*;

    const A: LocalId = LocalId(0);

    fn block(kinds: impl IntoIterator<Item = StmtKind>) -> Vec<Stmt> {
        kinds.into_iter().map(|kind| Stmt::new(kind, Span::default())).collect()
    }

    fn check(body: Vec<StmtKind>) -> Checked {
        let mut function = Function { body: block(body), ..Function::default() };
        function.add_local(None);
        verify(&Program { functions: vec![function], ..Program::default() })
    }

    fn call() -> Call {
        Call::new(Operand::NIL, Values::default())
    }

    fn give(rest: Rest) -> StmtKind {
        Return(Values { fixed: Vec::new(), rest: Some(rest) })
    }

    #[test]
    fn accepts_a_sound_function() {
        let body = block([Assign(A, Op::ReadCell(A.into())), Continue(Label(0))]);
        let open = Call(call(), Results::Open);
        let body = vec![Let(A, Op::Callee), Loop(Label(0), body), open, give(Rest::Results)];
        assert_eq!(check(body), Ok(()));
    }

    #[test]
    fn names_each_broken_rule() {
        let declare = || Let(A, Op::Globals);
        let empty = || Block(Some(Label(0)), Vec::new());
        for (body, fault) in [
            (vec![Let(A, Op::Copy(A.into()))], "%0 is not in scope"),
            (vec![Block(None, block([declare()])), Assign(A, Op::Globals)], "%0 is not in scope"),
            (vec![declare(), declare()], "%0 is declared twice"),
            (vec![Let(LocalId(1), Op::Globals)], "%1 does not exist"),
            (vec![empty(), empty()], "a label is used twice"),
            (vec![empty(), Break(Label(0))], "a break is outside its block"),
            (
                vec![Block(Some(Label(0)), block([Continue(Label(0))]))],
                "a continue is outside its loop",
            ),
            (vec![Call(call(), Results::Open)], "open results are not taken"),
            (vec![give(Rest::Results)], "there are no open results to take"),
            (vec![give(Rest::Varargs)], "the function is not variadic"),
            (
                vec![Closing(Operand::NIL, block([TailCall(call())]))],
                "a tail call has something to close",
            ),
            (
                vec![Let(A, Op::Closure(FunctionId(0), vec![A]))],
                "a closure has the wrong number of captures",
            ),
        ] {
            assert_eq!(check(body), Err(format!("f0, line 0: {fault}")));
        }
    }
}
