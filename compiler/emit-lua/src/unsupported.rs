//! Finds what a program with a linked library needs and no Lua host can give it.

use crate::survey::Paths;
use koinec_ir::{Diagnostic, Function, Program, Span, walk};
use std::collections::HashSet;

/// The program is as the linker left it.
pub fn check(program: &Program) -> Result<(), Diagnostic> {
    let mut compiling = HashSet::from(["host.compile".to_owned()]);
    let is_script = |function: &&Function| !program.is_library(function.span);
    if !program.shares_globals
        || program.functions.iter().all(|function| mention(function, &compiling).is_none())
    {
        return Ok(());
    }
    // The place to blame is the one that gets to the compiler by the fewest definitions.
    let span = loop {
        if let Some(span) =
            program.functions.iter().filter(is_script).find_map(|found| mention(found, &compiling))
        {
            break span;
        }
        let callers = program
            .definitions
            .iter()
            .filter(|found| mention(program.function(found.function), &compiling).is_some());
        let callers: Vec<_> =
            callers.map(|found| String::from_utf8_lossy(&found.name).into_owned()).collect();
        if callers.iter().all(|name| compiling.contains(name)) {
            break Span { line: 1, ..Span::default() };
        }
        compiling.extend(callers);
    };
    Err(Diagnostic::error(span, "emitted Lua cannot compile text that is computed at run time")
        .with_note("a native build can"))
}

/// Where the function first reads one of the globals or members.
fn mention(function: &Function, names: &HashSet<String>) -> Option<Span> {
    let (mut paths, mut found) = (Paths::default(), None);
    walk(&function.body, &mut |stmt| {
        paths.note(stmt);
        let read = stmt.definition().and_then(|(local, _)| paths.of(&local.into()));
        found = found.or(read.filter(|path| names.contains(*path)).map(|_| stmt.span));
    });
    found
}
