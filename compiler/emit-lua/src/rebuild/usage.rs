//! How often each variable is read and assigned, and which may change in the middle of an expression.

use crate::tree::{Function, Mention, Role, Symbols, Variable, each_function, walk};
use std::collections::HashSet;

#[derive(Clone, Copy, Default)]
pub struct Uses {
    pub reads: usize,
    /// Apart from its declaration.
    pub writes: usize,
    is_written_by_closure: bool,
    is_definition: bool,
}

pub struct Usage {
    uses: Vec<Uses>,
    reads_late: bool,
    /// The variables of the function being rebuilt.
    own: HashSet<Variable>,
}

impl Usage {
    pub fn count(file: &mut Function, symbols: &Symbols, reads_late: bool) -> Usage {
        let uses = symbols.variables().map(|variable| Uses {
            is_definition: symbols[variable].role == Role::Definition,
            ..Uses::default()
        });
        let mut usage = Usage { uses: uses.collect(), reads_late, own: HashSet::new() };
        for stmt in &file.body {
            stmt.each_mention(&mut |variable, mention| match mention {
                Mention::Read => usage.of(variable).reads += 1,
                Mention::Write => usage.of(variable).writes += 1,
            });
        }
        each_function(file, &mut |function| {
            usage.enter(function);
            walk(&mut function.body, &mut |stmt| {
                if let Some(target) = stmt.as_assignment().and_then(|(to, _)| to.as_variable()) {
                    usage.of(target).is_written_by_closure |= !usage.own.contains(&target);
                }
            });
        });
        usage
    }

    pub fn enter(&mut self, function: &mut Function) {
        self.own = function.params.iter().copied().collect();
        walk(&mut function.body, &mut |stmt| {
            self.own.extend(stmt.declared().iter().chain(stmt.loop_variables()));
        });
    }

    pub fn of(&mut self, variable: Variable) -> &mut Uses {
        &mut self.uses[variable.index()]
    }

    pub fn is_read_once(&self, variable: Variable) -> bool {
        matches!(self.uses[variable.index()], Uses { reads: 1, writes: 0, .. })
    }

    /// Whether a call could change it. Its owner may run while a closure waits in a coroutine.
    pub fn is_volatile(&self, variable: Variable) -> bool {
        let uses = &self.uses[variable.index()];
        self.reads_late
            && !uses.is_definition
            && (uses.is_written_by_closure || uses.writes > 0 && !self.own.contains(&variable))
    }
}
