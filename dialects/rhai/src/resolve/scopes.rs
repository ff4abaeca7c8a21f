//! Declarations and the names that refer to them.

use super::settle::VariableNotes;
use super::walk::{Use, Walker};
use super::{Binding, Site, VariableFacts};
use crate::Role;
use crate::ast::{Kind, Let, NodeId};
use koinec_ir::Variable;
use std::collections::{HashMap, HashSet};

#[derive(Default)]
pub struct Scopes {
    entries: Vec<Entry>,
    /// For each name, its places in `entries`. That of a module ends in `::`.
    by_name: HashMap<String, Vec<usize>>,
    /// The places of the scopes to which `eval` may have added variables.
    open_scopes: Vec<usize>,
    /// The constants of the top level that are set before any function runs.
    early_constants: HashMap<String, Variable>,
    /// The functions and closures around the walk, the outermost first.
    pub functions: Vec<usize>,
    /// Each closure with each variable that it captures.
    captured: HashSet<(usize, Variable)>,
    pub blocks: usize,
}

#[derive(Clone, Copy)]
enum Entry {
    Variable(Variable),
    Module(Variable),
    OpenScope(Variable),
}

impl Scopes {
    pub fn height(&self) -> usize {
        self.entries.len()
    }

    fn place_of(&self, name: &str) -> Option<usize> {
        self.by_name.get(name)?.last().copied()
    }

    fn variable_at(&self, place: usize) -> Variable {
        let (Entry::Variable(variable) | Entry::Module(variable) | Entry::OpenScope(variable)) =
            self.entries[place];
        variable
    }

    fn open_scope(&mut self, holder: Variable) {
        self.open_scopes.push(self.height());
        self.entries.push(Entry::OpenScope(holder));
    }
}

impl<'s> Walker<'_, 's, '_> {
    pub fn add_variable(&mut self, name: &str) -> Variable {
        self.output.variables.push(VariableFacts { name: name.into(), ..VariableFacts::default() });
        self.notes.variables.push(VariableNotes::default());
        Variable(self.output.variables.len() as u32 - 1)
    }

    fn add_entry(&mut self, entry: Entry, name: String) {
        self.scopes.by_name.entry(name).or_default().push(self.scopes.entries.len());
        self.scopes.entries.push(entry);
    }

    pub fn declare(&mut self, variable: Variable) {
        self.facts(variable).owner = self.context.function;
        self.notes.variables[variable.index()].declared_in = self.context;
        self.add_entry(Entry::Variable(variable), self.output[variable].name.clone());
    }

    pub fn declare_module(&mut self, alias: Variable) {
        self.add_entry(Entry::Module(alias), format!("{}::", self.output[alias].name));
    }

    pub fn close_scope(&mut self, height: usize, end: usize) {
        for entry in self.scopes.entries.split_off(height) {
            let name = match entry {
                Entry::Variable(variable) => {
                    self.facts(variable).scope_end = end;
                    self.output[variable].name.clone()
                }
                Entry::Module(alias) => format!("{}::", self.output[alias].name),
                Entry::OpenScope(_) => {
                    self.scopes.open_scopes.pop();
                    continue;
                }
            };
            self.scopes.by_name.get_mut(&name).and_then(Vec::pop);
        }
    }

    pub fn look_up(&self, name: &str) -> Binding {
        let (scopes, place) = (&self.scopes, self.scopes.place_of(name));
        let is_extern = self.setting.is_extern(name);
        match (place, scopes.open_scopes.last()) {
            (None, _) if is_extern => Binding::Extern,
            (_, Some(&open)) if Some(open) > place => Binding::InScope(scopes.variable_at(open)),
            (Some(place), _) => Binding::Variable(scopes.variable_at(place)),
            _ if self.survey.has_function(name) => Binding::Function,
            _ => Binding::Unknown,
        }
    }

    pub fn name(&mut self, id: NodeId<'s>, name: &str, usage: Use) {
        let binding = self.look_up(name);
        if usage == Use::Keep && self.survey.tagged_names.contains(name) {
            self.output.departures.insert(id.index());
        }
        self.output.bindings.insert(id.index(), binding);
        match binding {
            Binding::Variable(variable) => self.mention(variable, Some(id), usage),
            Binding::Unknown => {
                for &closure in &self.scopes.functions {
                    self.output.functions[closure]
                        .unknown_name
                        .get_or_insert(self.ast[id].extent());
                }
            }
            _ => {}
        }
    }

    pub fn this(&mut self, id: NodeId<'s>, usage: Use) {
        let Some(function) = self.ast.functions.get(self.context.function) else {
            return self.errors.add(self.ast[id].extent(), "'this' can only be used in functions");
        };
        self.output.bindings.insert(id.index(), Binding::Variable(function.this));
        self.mention(function.this, None, usage);
        let this = &mut self.notes.functions[self.context.function].this;
        this.is_used = true;
        this.may_be_shared |= usage != Use::Place;
    }

    fn mention(&mut self, variable: Variable, node: Option<NodeId<'s>>, usage: Use) {
        let notes = &mut self.notes.variables[variable.index()];
        let (here, declared_in) = (self.context, notes.declared_in);
        let may_move = usage == Use::Keep && here.loops == declared_in.loops;
        notes.last_use = node.filter(|_| may_move).map(|node| (node.index(), self.ast[node].start));
        notes.mentions += 1;
        self.facts(variable).outlives_try |= here.tries > declared_in.tries;
        let closures = self.scopes.functions.iter().rev();
        for &closure in closures.take_while(|&&function| function != declared_in.function) {
            self.output.variables[variable.index()].is_captured = true;
            if self.scopes.captured.insert((closure, variable)) {
                self.output.functions[closure].captures.push(variable);
            }
        }
    }

    pub fn qualified(&mut self, id: NodeId<'s>, namespaces: &[&str], name: &str) {
        if namespaces != ["global"] {
            return self.namespace(id, namespaces[0]);
        }
        match self.scopes.early_constants.get(name) {
            Some(&constant) => {
                _ = self.output.bindings.insert(id.index(), Binding::Variable(constant))
            }
            None => self.output.offers_constants = true,
        }
    }

    /// An alias that is out of scope may still be one of a caller's, or of an evaluated text's.
    pub fn namespace(&mut self, id: NodeId<'s>, alias: &str) {
        let binding = match self.scopes.place_of(&format!("{alias}::")) {
            Some(place) => Binding::Variable(self.scopes.variable_at(place)),
            None if self.is_at_top_level() && self.scopes.open_scopes.is_empty() => return,
            None => Binding::Extern,
        };
        self.output.bindings.insert(id.index(), binding);
    }

    /// Functions are made after the preamble, so they capture its constants as they are.
    pub fn find_preamble(&mut self) {
        let (ast, first_call) = (self.ast, self.notes.first_call);
        let ends_early = |&&statement: &&NodeId<'s>| ast[statement].end <= first_call;
        self.output.preamble = ast.top_level.iter().take_while(ends_early).count();
        for (index, &statement) in ast.top_level.iter().enumerate() {
            if let Kind::Let(Let { variable, is_constant: true, .. }) = ast[statement].kind {
                let name = self.output[variable].name.clone();
                if index < self.output.preamble && !self.survey.has_eval {
                    self.scopes.early_constants.insert(name, variable);
                } else {
                    self.scopes.early_constants.remove(&name);
                }
            }
        }
        self.output.offers_constants |= self.survey.has_eval || self.setting.role == Role::Text;
    }

    /// Gives a variable for the caller's scope to an evaluated text, and to functions called with `!`.
    pub fn find_callers_scopes(&mut self) {
        let lent = self.ast.nodes.nodes().iter().filter_map(|node| match &node.kind {
            Kind::Call(call) if call.lends_scope => {
                self.survey.function(call.name, call.args.len()).script
            }
            _ => None,
        });
        let text = (self.setting.role == Role::Text).then_some(self.ast.functions.len());
        for function in lent.chain(text).collect::<Vec<_>>() {
            self.output.functions[function].caller_scope = Some(self.add_variable("scope"));
        }
    }

    pub fn open_callers_scope(&mut self) {
        if let Some(holder) = self.output.functions[self.context.function].caller_scope {
            self.scopes.open_scope(holder);
        }
    }

    pub fn new_site(&mut self) -> Site {
        let open = self.scopes.open_scopes.last().copied();
        let entries = &self.scopes.entries[open.unwrap_or(0)..];
        let cells = entries.iter().filter_map(|entry| match *entry {
            Entry::Variable(variable) if self.output[variable].name != "this" => Some(variable),
            _ => None,
        });
        let cells: Vec<_> = cells.collect();
        for &variable in &cells {
            self.facts(variable).is_exposed = true;
            self.mention(variable, None, Use::Read);
        }
        let outer = open.map(|place| self.scopes.variable_at(place));
        Site { holder: self.add_variable("scope"), outer, cells }
    }

    /// Binds a call to the scope of its statement. If it may declare variables, the names after it
    /// are looked up there.
    pub fn lend_scope(&mut self, call: NodeId<'s>, may_declare: bool) {
        let statement = self.context.statement;
        if !self.output.sites.contains_key(&statement) {
            let site = self.new_site();
            self.output.sites.insert(statement, site);
        }
        let holder = self.output.sites[&statement].holder;
        self.output.bindings.insert(call.index(), Binding::InScope(holder));
        if may_declare {
            self.scopes.open_scope(holder);
        }
    }
}
