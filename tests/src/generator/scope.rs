//! The variables that generated code may use. Their extent follows the indentation of the lines.

use super::kind::Kind;

pub struct Variable {
    pub name: String,
    pub kind: Kind,
    pub writable: bool,
    /// A line that is indented less than this ends the variable's scope.
    pub indent: usize,
}

#[derive(Default)]
pub struct Scope {
    variables: Vec<Entry>,
}

struct Entry {
    variable: Variable,
    /// False in its own initialiser, and for a function in its own body, so that nothing recurses.
    visible: bool,
}

impl Scope {
    pub fn declare(&mut self, variable: Variable) {
        self.variables.push(Entry { variable, visible: false });
    }

    pub fn start_line(&mut self, indent: usize) {
        self.variables.retain(|entry| entry.variable.indent <= indent);
        for entry in &mut self.variables {
            entry.visible |= !entry.variable.kind.is_function() || entry.variable.indent == indent;
        }
    }

    pub fn readable(&self, kind: Kind) -> Vec<&str> {
        names(&self.variables, |variable| kind.includes(variable.kind))
    }

    /// Inside a formula: only its own variables, and no table, since that could be an alias.
    pub fn writable(&self, kind: Kind) -> Vec<&str> {
        let is_open_formula =
            |entry: &Entry| entry.variable.kind == Kind::Formula && !entry.visible;
        let candidates = match self.variables.iter().rposition(is_open_formula) {
            Some(_) if kind.is_table() || kind.is_function() => &[],
            Some(formula) => &self.variables[formula..],
            None => &self.variables[..],
        };
        names(candidates, |variable| variable.writable && variable.kind == kind)
    }

    pub fn function_count(&self) -> usize {
        self.variables.iter().filter(|entry| entry.variable.kind.is_function()).count()
    }
}

fn names(entries: &[Entry], wanted: impl Fn(&Variable) -> bool) -> Vec<&str> {
    let found = entries.iter().filter(|entry| entry.visible && wanted(&entry.variable));
    found.map(|entry| entry.variable.name.as_str()).collect()
}
