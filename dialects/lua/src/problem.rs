//! Errors from all stages, put in the order in which Lua's one pass would meet them.

use crate::token::{Extent, Position, Tokens};
use koinec_common::MAX_REPORTED;
use koinec_ir::Diagnostic;

/// How deep blocks, brackets and operators may nest.
pub const MAX_DEPTH: usize = 200;

/// At one token, the stages complain in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    Lexical,
    Semantic,
    Syntactic,
}

pub struct Problem {
    /// The token that Lua is looking at when it notices.
    pub at: Position,
    pub stage: Stage,
    pub diagnostic: Diagnostic,
}

impl Problem {
    pub fn too_deep(tokens: &Tokens, at: Position) -> Self {
        let message = format!("C stack overflow: too many syntax levels (limit is {MAX_DEPTH})");
        let diagnostic = Diagnostic::error(tokens.span(Extent::at(at), at), message)
            .with_note("move some of the nested parts into local variables or functions");
        Problem { at, stage: Stage::Syntactic, diagnostic }
    }
}

/// Sorts the problems, and drops those that an earlier one may have caused.
pub fn report(mut problems: Vec<Problem>) -> Vec<Diagnostic> {
    problems.sort_by_key(|problem| (problem.at, problem.stage));
    let mut diagnostics = Vec::new();
    let mut malformed_line = None;
    for Problem { stage, diagnostic, .. } in problems {
        let line = diagnostic.span.line;
        let doubtful = match stage {
            Stage::Semantic => malformed_line.is_some(),
            Stage::Lexical | Stage::Syntactic => malformed_line.replace(line) == Some(line),
        };
        if !doubtful && diagnostics.len() < MAX_REPORTED {
            diagnostics.push(diagnostic);
        }
    }
    diagnostics
}
