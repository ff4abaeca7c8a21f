//! Shows where the busiest code is left to decide things at run time.

use super::{describe, operand_name};
use crate::nesting;
use koinec_ir::*;

const MAX_NOTES: usize = 30;
/// How many rounds a loop is taken to run.
const ROUNDS: f64 = 10.0;

/// Takes an optimised program, and gives the notes on its busiest code first.
pub fn explain(program: &Program) -> Vec<Diagnostic> {
    let mut notes = Vec::new();
    for nested in nesting::outside_in(program) {
        let function = program.function(nested.function);
        if !program.is_library(function.span) && function.facts.runs > 0.0 {
            let mut explainer = Explainer { program, function, notes: &mut notes };
            explainer.block(&function.body, function.facts.runs, false);
        }
    }
    notes.sort_by(|(one, _), (other, _)| other.total_cmp(one));
    let mut lines = crate::HashSet::default();
    let is_new = |note: &Diagnostic| lines.insert((note.span.source, note.span.line));
    notes.into_iter().map(|(_, note)| note).filter(is_new).take(MAX_NOTES).collect()
}

struct Explainer<'a> {
    program: &'a Program,
    function: &'a Function,
    /// Each with how often its code runs.
    notes: &'a mut Vec<(f64, Diagnostic)>,
}

impl Explainer<'_> {
    fn block(&mut self, block: &[Stmt], runs: f64, is_in_loop: bool) {
        let heat = self.function.facts.heat;
        let is_failure =
            block.last().and_then(Stmt::call).and_then(Call::intrinsic) == Some(Intrinsic::Fail);
        for stmt in block.iter().filter(|_| !is_failure) {
            let is_loop = stmt.loop_label().is_some();
            let reason = match heat {
                Heat::Nowhere if is_loop => Some((
                    "this loop has no fast paths".into(),
                    "busier code took the budget that keeps the build short",
                )),
                Heat::Nowhere => None,
                Heat::InLoops if !is_in_loop => None,
                _ => self.reason(stmt),
            };
            self.notes.extend(
                reason.map(|(what, why)| (runs, Diagnostic::note(stmt.span, what).with_note(why))),
            );
            let runs = if is_loop { runs * ROUNDS } else { runs };
            stmt.blocks().for_each(|inner| self.block(inner, runs, is_in_loop || is_loop));
        }
    }

    fn likely(&self, operand: &Operand) -> Type {
        let guessed =
            operand.as_local().map_or(Type::ANY, |local| self.function.local(local).likely);
        guessed & operand.ty()
    }

    /// What stays dynamic, and why.
    fn reason(&self, stmt: &Stmt) -> Option<(String, &'static str)> {
        const UNTRACED: &str = "it comes from the library, from loaded code, or from a call that could not be followed";
        let name = |operand| operand_name(stmt, operand, self.function);
        if stmt.shortcut.is_some() {
            return None;
        }
        match (&stmt.kind, stmt.definition().map(|(_, op)| op)) {
            (StmtKind::Call(call, _) | StmtKind::TailCall(call), _) => self.call_reason(stmt, call),
            (_, Some(Op::Arith(_, left, right, _)))
            | (
                _,
                Some(Op::Compare(
                    CompareOp::Lt | CompareOp::Le | CompareOp::Gt | CompareOp::Ge,
                    left,
                    right,
                    _,
                )),
            ) => [left, right].into_iter().find_map(|operand| {
                match self.likely(operand) - Type::NIL {
                    Type::INT | Type::FLOAT | Type::STRING | Type::NEVER => None,
                    Type::NUMBER => Some((
                        format!("{} is tested for its kind of number each time", name(operand)),
                        "it is given both integers and floats; write 0.0 where a float is meant",
                    )),
                    ty if ty.may_be(Type::OTHER) => {
                        Some((format!("the type of {} is not known", name(operand)), UNTRACED))
                    }
                    ty => Some((
                        format!("{} may be {}", name(operand), describe(ty)),
                        "the operator takes its general path, which looks for a metamethod",
                    )),
                }
            }),
            (StmtKind::Set { object, key, .. }, _) | (_, Some(Op::Get { object, key, .. })) => {
                let layout = &self.function.local(object.as_local()?).likely_fields;
                let is_varied = key.as_string().is_some() && *layout == Layout::Varied;
                is_varied.then(|| {
                    (
                        format!(
                            "the field of {} is looked up by the shape of each table",
                            name(object)
                        ),
                        "tables with different fields or metatables arrive here",
                    )
                })
            }
            _ => None,
        }
    }

    fn call_reason(&self, stmt: &Stmt, call: &Call) -> Option<(String, &'static str)> {
        match call.target {
            Target::Known(id) => {
                let mut definitions = self.program.definitions.iter();
                let definition =
                    definitions.find(|found| found.function == id && found.is_inline)?;
                Some((
                    format!(
                        "this takes the general path of '{}'",
                        String::from_utf8_lossy(&definition.name)
                    ),
                    "none of its inline cases is for the types that arrive here",
                ))
            }
            Target::Unknown => Some((
                format!("{} is called indirectly", operand_name(stmt, &call.callee, self.function)),
                "it is a library function with no inline form, or one of more than two functions",
            )),
            _ => None,
        }
    }
}
