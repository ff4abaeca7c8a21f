//! Gives constructors a slot for each field that their tables go on to get, so that code which
//! meets only such tables finds the fields at fixed offsets.

use super::tables::{Contents, ITEM_ZERO, Tables};
use super::value::Guess;
use crate::HashSet;
use koinec_ir::*;
use std::rc::Rc;

const MAX_KEYS: usize = 64;
/// A constructor that runs often leaves no more slots than this for other functions to fill.
const MAX_DISTANT_FIELDS: usize = 4;

pub struct Layouts<'a> {
    pub tables: &'a Tables,
    /// By constructor.
    keys: Vec<Option<Rc<[Bytes]>>>,
}

impl<'a> Layouts<'a> {
    pub fn new(program: &Program, tables: &'a Tables, functions: &[FunctionId]) -> Self {
        let mut layouts = Layouts { tables, keys: vec![None; tables.contents.len()] };
        let prototypes = prototypes(tables);
        for &id in functions {
            let Function { body, facts, .. } = program.function(id);
            let mut stored_nearby = HashSet::default();
            let mut has_loop = false;
            walk_with_shortcuts(body, &mut |stmt| {
                has_loop |= stmt.loop_label().is_some();
                if let StmtKind::Set { key, .. } = &stmt.kind {
                    stored_nearby.extend(key.as_string());
                }
            });
            let is_rare = facts.heat != Heat::Everywhere && !has_loop;
            walk_with_shortcuts(body, &mut |stmt| {
                if let Some((_, Op::NewTable(table))) = stmt.definition()
                    && let Some(number) = tables.constructor(stmt)
                    && !prototypes.contains(&number)
                {
                    let contents = &tables.contents[number as usize];
                    layouts.keys[number as usize] =
                        layouts.choose_keys(table, contents, &stored_nearby, is_rare);
                }
            });
        }
        layouts
    }

    fn choose_keys(
        &self,
        table: &NewTable,
        contents: &Contents,
        stored_nearby: &HashSet<&Bytes>,
        is_rare: bool,
    ) -> Option<Rc<[Bytes]>> {
        let mut keys = Vec::new();
        for (key, _) in table.entries.iter().filter(|(key, _)| *key != Constant::Int(0).into()) {
            keys.push(key.as_string().filter(|key| !keys.contains(*key))?.clone());
        }
        // An empty slot would keep an inherited member of its name from being cached.
        let is_wanted = |name: &&Bytes| {
            ***name != *ITEM_ZERO && !keys.contains(name) && !self.tables.inherits(contents, name)
        };
        let (mut more, distant): (Vec<_>, Vec<_>) = (contents.fields.keys().filter(is_wanted))
            .cloned()
            .partition(|name| stored_nearby.contains(name));
        if is_rare || distant.len() <= MAX_DISTANT_FIELDS && contents.metatable.tables.len() <= 1 {
            more.extend(distant);
        }
        more.sort();
        keys.extend(more);
        let is_dictionary = contents.keys.is_unknown || contents.keys.ty.may_be(Type::STRING);
        let is_plain = |key: &Bytes| !key.starts_with(b"__") && !key.contains(&0);
        let fits = (1..=MAX_KEYS).contains(&keys.len()) && keys.iter().all(is_plain);
        (fits && !is_dictionary).then(|| keys.into())
    }

    pub fn of(&self, value: &Guess) -> Layout {
        let with_fields = |table: &&u32| !self.tables.contents[**table as usize].fields.is_empty();
        let tables: Vec<_> = value.tables.iter().filter(with_fields).map(|&n| n as usize).collect();
        let Some(&first) = tables.first() else { return Layout::Unknown };
        let metatable = |table: usize| &self.tables.contents[table].metatable.tables;
        let is_alone = tables.iter().all(|&table| {
            metatable(table) == metatable(first) && self.tables.prototypes_of(table).len() <= 1
        });
        let is_uniform = tables.iter().all(|&table| self.keys[table] == self.keys[first]);
        match &self.keys[first] {
            Some(keys) if is_uniform && !value.is_unknown && !value.has_overflowed() => {
                Layout::Fixed { keys: keys.clone(), is_alone }
            }
            _ if is_uniform && is_alone => Layout::Unknown,
            _ => Layout::Varied,
        }
    }

    /// Adds the constructor's further keys, with nil for their values.
    pub fn complete(&self, stmt: &mut Stmt) {
        let number = self.tables.constructor(stmt);
        let Some(keys) = number.and_then(|number| self.keys[number as usize].as_ref()) else {
            return;
        };
        if let Some((_, Op::NewTable(table))) = stmt.definition_mut() {
            let given = table.entries.iter().filter(|(key, _)| key.as_string().is_some()).count();
            let empty = |key: &Bytes| (Constant::String(key.clone()).into(), Operand::NIL);
            table.entries.extend(keys[given..].iter().map(empty));
        }
    }
}

/// The constructors of tables that others inherit from, which have no fixed layout at run time.
fn prototypes(tables: &Tables) -> HashSet<u32> {
    let indexes =
        tables.contents.iter().filter_map(|contents| contents.fields.get(&b"__index"[..]));
    indexes.flat_map(|index| index.tables.iter().copied()).collect()
}
