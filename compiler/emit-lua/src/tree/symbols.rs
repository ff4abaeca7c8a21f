//! The variables and labels of the whole file.

use std::ops::{Index, IndexMut};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Variable(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Label(u32);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// The script named it.
    Named,
    /// Its name, if it has one, is only a suggestion.
    Temporary,
    /// A part of the library or the support code, which is set once before the script starts.
    Definition,
}

pub struct Symbol {
    pub name: String,
    pub role: Role,
}

#[derive(Default)]
pub struct Symbols {
    variables: Vec<Symbol>,
    labels: Vec<String>,
}

impl Variable {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Symbols {
    pub fn add(&mut self, name: &str, role: Role) -> Variable {
        self.variables.push(Symbol { name: name.to_owned(), role });
        Variable(self.variables.len() as u32 - 1)
    }

    pub fn variables(&self) -> impl ExactSizeIterator<Item = Variable> + use<> {
        (0..self.variables.len() as u32).map(Variable)
    }

    pub fn is_temporary(&self, variable: Variable) -> bool {
        self[variable].role == Role::Temporary
    }

    pub fn add_label(&mut self, name: &str) -> Label {
        self.labels.push(name.to_owned());
        Label(self.labels.len() as u32 - 1)
    }
}

impl Index<Variable> for Symbols {
    type Output = Symbol;

    fn index(&self, variable: Variable) -> &Symbol {
        &self.variables[variable.index()]
    }
}

impl IndexMut<Variable> for Symbols {
    fn index_mut(&mut self, variable: Variable) -> &mut Symbol {
        &mut self.variables[variable.index()]
    }
}

impl Index<Label> for Symbols {
    type Output = String;

    fn index(&self, label: Label) -> &String {
        &self.labels[label.0 as usize]
    }
}

impl IndexMut<Label> for Symbols {
    fn index_mut(&mut self, label: Label) -> &mut String {
        &mut self.labels[label.0 as usize]
    }
}
