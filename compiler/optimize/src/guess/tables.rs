//! What is guessed to be in the tables of each constructor.

use super::value::Guess;
use crate::HashMap;
use koinec_ir::{Bytes, FunctionId, Intrinsic, Program, Stmt, Type};
use std::collections::BTreeMap;

pub const GLOBALS: u32 = 0;
/// The name under which item 0 is kept among the fields.
pub const ITEM_ZERO: &[u8] = b"\0";

#[derive(Clone, Default)]
pub struct Contents {
    pub fields: BTreeMap<Bytes, Guess>,
    /// All the fields together.
    any_field: Guess,
    pub keys: Guess,
    /// Under computed keys.
    elements: Guess,
    pub metatable: Guess,
}

pub struct Tables {
    constructors: HashMap<*const Stmt, u32>,
    pub contents: Vec<Contents>,
    /// Fields of any table at all.
    by_name: HashMap<Bytes, Guess>,
    /// Fields that were stored in tables that are not known.
    strays: HashMap<Bytes, Guess>,
    library: HashMap<&'static [u8], Intrinsic>,
    is_sealed: bool,
    /// Whether a field that is not found is taken to be like others of its name.
    pub fall_back_on_names: bool,
    pub has_changed: bool,
}

impl Tables {
    pub fn new(program: &Program) -> Tables {
        Tables {
            constructors: HashMap::default(),
            contents: vec![Contents::default()],
            by_name: HashMap::default(),
            strays: HashMap::default(),
            library: program
                .intrinsics
                .iter()
                .map(|&(name, intrinsic)| (name.as_bytes(), intrinsic))
                .collect(),
            is_sealed: program.sealed_globals,
            fall_back_on_names: false,
            has_changed: false,
        }
    }

    pub fn made_by(&mut self, constructor: &Stmt) -> Guess {
        Guess::table(*self.constructors.entry(constructor).or_insert_with(|| {
            self.contents.push(Contents::default());
            self.contents.len() as u32 - 1
        }))
    }

    pub fn constructor(&self, stmt: &Stmt) -> Option<u32> {
        self.constructors.get(&std::ptr::from_ref(stmt)).copied()
    }

    pub fn prototypes_of(&self, constructor: usize) -> Vec<u32> {
        self.handlers(&Guess::table(constructor as u32), "__index").tables
    }

    pub fn inherits(&self, contents: &Contents, name: &Bytes) -> bool {
        let index = self.inherited_field(&contents.metatable, &b"__index"[..].into());
        self.inherited_field(&index, name) != Guess::default()
    }

    /// Whether a global holds the constructor's table, which is then likely to be its only one.
    pub fn is_made_once(&self, constructor: u32) -> bool {
        self.contents[GLOBALS as usize].fields.values().any(|global| global.tables == [constructor])
    }

    fn contents_of<'a>(&'a self, object: &'a Guess) -> impl Iterator<Item = &'a Contents> {
        object.tables.iter().map(|&table| &self.contents[table as usize])
    }

    fn update(&mut self, object: &Guess, mut change: impl FnMut(&mut Contents) -> bool) {
        object
            .tables
            .iter()
            .for_each(|&table| self.has_changed |= change(&mut self.contents[table as usize]));
    }

    pub fn set_field(&mut self, object: &Guess, name: &Bytes, value: &Guess) {
        self.update(object, |contents| {
            contents.fields.entry(name.clone()).or_default().absorb(value)
                && (**name == *ITEM_ZERO || contents.any_field.absorb(value) | true)
        });
        self.has_changed |= self.by_name.entry(name.clone()).or_default().absorb(value);
        if object.is_unknown {
            self.has_changed |= self.strays.entry(name.clone()).or_default().absorb(value);
        }
    }

    pub fn set_element(&mut self, object: &Guess, key: &Guess, value: &Guess) {
        self.update(object, |contents| contents.keys.absorb(key) | contents.elements.absorb(value));
    }

    pub fn set_metatable(&mut self, object: &Guess, metatable: &Guess) {
        self.update(object, |contents| contents.metatable.absorb(metatable));
    }

    pub fn metatable(&self, object: &Guess) -> Guess {
        self.gather(object, |contents, found| {
            found.absorb(&contents.metatable);
            found.ty |= if contents.metatable.is_empty() { Type::NIL } else { Type::NEVER };
        })
    }

    pub fn handlers(&self, object: &Guess, event: &str) -> Guess {
        let mut found = Guess::default();
        for metatable in
            self.contents_of(object).flat_map(|contents| self.contents_of(&contents.metatable))
        {
            found.absorb(metatable.fields.get(event.as_bytes()).unwrap_or(&Guess::default()));
        }
        if object.is_unknown {
            found.absorb(self.by_name.get(event.as_bytes()).unwrap_or(&Guess::default()));
        }
        found
    }

    /// Those that are one function for all of the object's tables.
    pub fn arithmetic_handlers(&self, object: &Guess) -> Vec<(&'static str, FunctionId)> {
        let events = ["__add", "__sub", "__mul", "__div", "__unm"].into_iter();
        let only = |event| match self.handlers(object, event).functions[..] {
            [only] => Some((event, FunctionId(only))),
            _ => None,
        };
        events.filter(|_| !object.tables.is_empty()).filter_map(only).collect()
    }

    pub fn all_handlers(&self) -> Vec<Guess> {
        let handlers = self.by_name.iter().filter(|(name, _)| name.starts_with(b"__"));
        handlers.map(|(_, handler)| handler.clone()).collect()
    }

    fn gather(&self, object: &Guess, add: impl Fn(&Contents, &mut Guess)) -> Guess {
        let mut found = Guess { is_unknown: object.is_unknown, ..Guess::default() };
        self.contents_of(object).for_each(|contents| add(contents, &mut found));
        found
    }

    pub fn field(&self, object: &Guess, name: &Bytes) -> Guess {
        let mut found = self.inherited_field(object, name);
        if **name == *ITEM_ZERO && !self.is_sealed {
            found.absorb(&self.element(object, &Guess::of(Type::INT)));
            return found;
        }
        if let Some(stray) = self.strays.get(name) {
            found.absorb(stray);
        }
        let library = self.library.get(&**name).map(|&intrinsic| Guess::library(intrinsic));
        let is_global = object.tables.contains(&GLOBALS);
        let is_of_library = is_global || object.ty.may_be(Type::STRING) || object.library.is_some();
        if self.is_sealed && is_global && !found.is_empty() {
            // A definition may have the name of a library function.
        } else if is_global && !self.by_name.contains_key(name)
            || object.library.is_some()
            || is_of_library && library.is_some()
        {
            // Anything else that the library has may be a table of more.
            found.absorb(&library.unwrap_or(Guess {
                is_unknown: true,
                ..Guess::library(Intrinsic::Gives(Type::ANY))
            }));
        } else if object.is_unknown || self.fall_back_on_names && found.is_empty() {
            found.absorb(
                &self.by_name.get(name).cloned().or(library).unwrap_or_else(Guess::unknown),
            );
        }
        found
    }

    fn inherited_field(&self, object: &Guess, name: &Bytes) -> Guess {
        let mut found = Guess::default();
        let mut holders = object.tables.clone();
        let mut next = 0;
        while let Some(&holder) = holders.get(next) {
            next += 1;
            let contents = &self.contents[holder as usize];
            if let Some(own) = contents.fields.get(name) {
                found.absorb(own);
                continue;
            }
            for index in self
                .contents_of(&contents.metatable)
                .filter_map(|metatable| metatable.fields.get(&b"__index"[..]))
            {
                for &prototype in &index.tables {
                    if !holders.contains(&prototype) {
                        holders.push(prototype);
                    }
                }
            }
        }
        found
    }

    pub fn element(&self, object: &Guess, key: &Guess) -> Guess {
        let may_be_name = key.is_unknown || key.ty.may_be(Type::STRING);
        self.gather(object, |contents, found| {
            found.absorb(&contents.elements);
            // An object with both is mostly indexed for its items.
            if may_be_name
                && (contents.elements.is_empty() || contents.keys.ty.may_be(Type::STRING))
            {
                found.absorb(&contents.any_field);
            }
        })
    }

    /// The keys and the values that a walk over all of an object finds.
    pub fn entries(&self, object: &Guess) -> Vec<Guess> {
        let keys = self.gather(object, |contents, found| {
            found.absorb(&contents.keys);
            found.ty |= if contents.fields.is_empty() { Type::NEVER } else { Type::STRING };
        });
        let values = self.gather(object, |contents, found| {
            _ = found.absorb(&contents.elements) | found.absorb(&contents.any_field)
        });
        vec![keys, values]
    }
}
