//! Finds globals that nothing sets, and that look like a slip for another name.

use koinec_common::suggestion;
use koinec_ir::{Diagnostic, Op, Program, StmtKind, walk};
use std::collections::{BTreeSet, HashSet};

/// Past this many unset names the program gets its globals in some way that cannot be seen.
const MAX_SUSPECTS: usize = 200;

/// Takes a program as it was lowered.
pub fn misspelt_globals(program: &Program) -> Vec<Diagnostic> {
    if program.sealed_globals {
        return Vec::new();
    }
    let mut set: BTreeSet<&str> = program.predefined.split(' ').collect();
    let (mut keys, mut reads) = (HashSet::new(), Vec::new());
    for function in &program.functions {
        walk(&function.body, &mut |stmt| match (&stmt.kind, stmt.definition()) {
            (StmtKind::SetGlobal { name, .. }, _) => set.extend(str::from_utf8(name)),
            (StmtKind::Set { key, .. }, _) => keys.extend(key.as_string()),
            (_, Some((_, Op::Global(name, _)))) => reads.push((name, stmt.span)),
            _ => {}
        });
    }
    let mut reported = HashSet::new();
    let unset =
        reads.into_iter().filter(|(name, _)| !keys.contains(name) && reported.insert(*name));
    let unset = unset.filter_map(|(name, span)| Some((str::from_utf8(name).ok()?, span)));
    let warn = |(name, span): (&str, koinec_ir::Span)| {
        let neighbours = program.functions.iter().filter(|other| other.span.source == span.source);
        let locals =
            neighbours.flat_map(|other| &other.locals).filter_map(|local| local.name.as_deref());
        let note = suggestion(name, set.iter().copied().chain(locals))?;
        Some(Diagnostic::warning(span, format!("nothing sets the global '{name}'")).with_note(note))
    };
    unset.filter(|(name, _)| !set.contains(name)).take(MAX_SUSPECTS).filter_map(warn).collect()
}
