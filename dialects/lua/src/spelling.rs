//! Warns of calls such as `string.fromat(...)`. The driver checks globals, as it sees all sources.

use crate::ast::{Ast, ExprId, ExprKind};
use crate::library::FUNCTIONS;
use crate::resolve::Resolution;
use crate::token::{Extent, Kind, Position, Tokens};
use koinec_common::{MAX_REPORTED, suggestion};
use koinec_ir::Diagnostic;

/// A call of a library's member that Lua does not have.
struct Suspect {
    at: Position,
    library: &'static str,
    note: String,
}

pub fn misspelt_functions(tokens: &Tokens, ast: &Ast, resolution: &Resolution) -> Vec<Diagnostic> {
    let callees = ast.exprs.nodes().iter().filter_map(|expr| match expr.kind {
        ExprKind::Call { callee, method: None, .. } => Some(callee),
        _ => None,
    });
    let suspects = callees.filter_map(|callee| suspect(tokens, ast, resolution, callee));
    let suspects: Vec<_> = suspects.take(MAX_REPORTED).collect();
    // A name that is spelled anywhere else may be added to the library, or tested for.
    let is_only_called = |found: &&Suspect| {
        let name = tokens.symbol(found.at);
        let words =
            tokens.list.iter().filter(|token| matches!(token.kind, Kind::Name | Kind::String));
        let calls = suspects.iter().filter(|other| tokens.symbol(other.at) == name);
        words.filter(|word| word.value == name.0).count() == calls.count()
    };
    let warn = |Suspect { at, library, note }: &Suspect| {
        let message = format!("'{library}' has no function '{}'", tokens.name(tokens.symbol(*at)));
        Diagnostic::warning(tokens.span(Extent::at(*at), *at), message).with_note(note)
    };
    suspects.iter().filter(is_only_called).map(warn).collect()
}

fn suspect(tokens: &Tokens, ast: &Ast, resolution: &Resolution, callee: ExprId) -> Option<Suspect> {
    let ExprKind::Index { object, key } = ast[callee].kind else { return None };
    let (&ExprKind::Name(owner), ExprKind::Constant(_), None) =
        (&ast[object].kind, &ast[key].kind, resolution.variable(object))
    else {
        return None;
    };
    let &(library, functions) =
        FUNCTIONS.iter().find(|(name, _)| name.as_bytes() == &**tokens.bytes(owner))?;
    let at = Some(ast[key].extent.start).filter(|&at| tokens[at].kind == Kind::Name)?;
    let name = str::from_utf8(tokens.spelling(at)).ok()?;
    if functions.split(' ').any(|known| known == name) {
        return None;
    }
    Some(Suspect { at, library, note: suggestion(name, functions.split(' '))? })
}
