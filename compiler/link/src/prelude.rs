//! Writes the function that sets the linked definitions, and then starts the script.

use crate::index::Form;
use crate::reach::Reach;
use koinec_ir::rules::Access;
use koinec_ir::*;
use std::collections::{BTreeMap, HashMap, HashSet};

pub struct Prelude {
    function: Function,
    labels: u32,
}

fn text(text: impl AsRef<[u8]>) -> Operand {
    Constant::String(text.as_ref().into()).into()
}

impl Prelude {
    pub fn new(source: SourceId) -> Prelude {
        let span = Span { source, ..Span::default() };
        Prelude { function: Function { span, variadic: true, ..Function::default() }, labels: 0 }
    }

    fn emit(&mut self, kind: StmtKind) {
        self.function.body.push(Stmt::new(kind, Span { line: 1, ..self.function.span }));
    }

    fn compute(&mut self, op: Op) -> Operand {
        let local = self.function.add_local(None);
        self.emit(StmtKind::Let(local, op));
        local.into()
    }

    fn global(&mut self, name: &str) -> Operand {
        self.compute(Op::Global(name.as_bytes().into(), Access::Metatable))
    }

    fn table(&mut self, entries: Vec<(Operand, Operand)>) -> Operand {
        self.compute(Op::NewTable(NewTable { entries, ..NewTable::default() }))
    }

    fn define_table(&mut self, name: &str, entries: Vec<(Operand, Operand)>) {
        let (name, value) = (name.as_bytes().into(), self.table(entries));
        self.emit(StmtKind::SetGlobal { name, value, rule: Access::Metatable });
    }

    pub fn define_sources(&mut self, sources: &[Source]) {
        let names = (0..).zip(sources).filter(|(_, source)| !source.is_library());
        let entries = names.map(|(id, source)| (Constant::Int(id).into(), text(&source.name)));
        self.define_table("SOURCES", entries.collect());
    }

    pub fn define_modules(&mut self, chunks: &[Chunk]) {
        let mut modules = HashMap::new();
        let mut entries = Vec::new();
        for chunk in chunks {
            let Role::Module { name, path } = &chunk.role else { continue };
            let module = modules.entry(chunk.function).or_insert_with(|| {
                let run = self.compute(Op::Closure(chunk.function, Vec::new()));
                self.table(vec![(text("run"), run), (text("path"), text(path))])
            });
            entries.push((text(name), module.clone()));
        }
        self.define_table("MODULES", entries);
    }

    /// Sets the functions, then each value with its members.
    pub fn define_all(&mut self, reach: &mut Reach) {
        let entries = &reach.index.entries;
        let mut members: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for (number, entry) in entries.iter().enumerate() {
            match (entry.form, reach.index.prerequisite(entry)) {
                (Form::Member, Some(owner)) => members.entry(owner).or_default().push(number),
                (Form::Function, _) => _ = self.define(reach, number),
                _ => {}
            }
        }
        for value in value_order(reach) {
            self.define(reach, value);
            let mut left_out = members.remove(&value).unwrap_or_default();
            left_out.retain(|&member| !self.define(reach, member));
            if !left_out.is_empty() {
                let names: Vec<_> = left_out.iter().map(|&member| entries[member].name).collect();
                let fixed = vec![self.global(entries[value].name), text(names.join(" "))];
                let call = Call::new(self.global("leave_out"), Values { fixed, rest: None });
                self.emit(StmtKind::Call(call, Results::Bind(Vec::new())));
            }
        }
    }

    /// Tells whether the definition is linked.
    fn define(&mut self, reach: &mut Reach, number: usize) -> bool {
        let Some(linked) = reach.linked.get_mut(&number) else { return false };
        let Function { locals, mut body, .. } = std::mem::take(&mut linked.chunk);
        body.pop_if(|stmt| matches!(stmt.kind, StmtKind::Return(_)));
        let (first_local, first_label) = (self.function.locals.len() as u32, self.labels);
        walk_mut(&mut body, &mut |stmt| {
            stmt.for_each_local_mut(|local| local.0 += first_local);
            if let Some(label) = stmt.label_mut() {
                label.0 += first_label;
                self.labels = self.labels.max(label.0 + 1);
            }
        });
        self.function.locals.extend(locals);
        self.function.body.extend(body);
        true
    }

    /// Ends by giving what `launcher(main, ...)` gives.
    pub fn launch(&mut self, launcher: &str, main: FunctionId) {
        let fixed = vec![self.compute(Op::Closure(main, Vec::new()))];
        let call = Call::new(self.global(launcher), Values { fixed, rest: Some(Rest::Varargs) });
        self.emit(StmtKind::TailCall(call));
    }

    pub fn finish(self) -> Function {
        self.function
    }
}

/// The linked values, each after those that it reaches. In a cycle, those it names itself go first.
fn value_order(reach: &Reach) -> Vec<usize> {
    let linked = &reach.linked;
    let is_value = |number: &usize| reach.index.entries[*number].form == Form::Value;
    let reached = after_successors(linked.keys().copied().filter(is_value), |number| {
        linked.get(&number).map_or(&[], |linked| &linked.mentions)
    });
    let mut order = after_successors(reached.into_iter().filter(is_value), |number| {
        linked.get(&number).filter(|_| is_value(&number)).map_or(&[], |linked| &linked.needs)
    });
    order.retain(|number| is_value(number) && linked.contains_key(number));
    order
}

fn after_successors<'a>(
    roots: impl Iterator<Item = usize>,
    successors: impl Fn(usize) -> &'a [usize],
) -> Vec<usize> {
    let (mut order, mut seen) = (Vec::new(), HashSet::new());
    let mut pending: Vec<_> = roots.map(|root| (root, false)).collect();
    pending.reverse();
    while let Some((node, is_done)) = pending.pop() {
        if is_done {
            order.push(node);
        } else if seen.insert(node) {
            pending.push((node, true));
            pending.extend(successors(node).iter().map(|&next| (next, false)));
        }
    }
    order
}
