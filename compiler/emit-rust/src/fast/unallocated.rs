//! New tables, which the fast copy allocates only when something needs their identity.
//!
//! Until then their fields are Rust variables. One that is dead by the end of its step, such as a
//! vector in the middle of a formula, is never allocated at all.

use crate::function::Emitter;
use crate::typed::{Typed, plain, value_slice};
use koinec_ir::*;
use proc_macro2::TokenStream;
use quote::quote;

#[derive(Clone)]
pub struct NewTable {
    keys: Vec<Bytes>,
    /// The fields, then item 0 if it has one, then the other items.
    values: Vec<Typed>,
    has_zero: bool,
    spare: u32,
    metatable: Option<TokenStream>,
    allocated: Option<Typed>,
    /// Counts what has been done to it.
    pub changes: u32,
}

impl NewTable {
    fn place(&self, key: &Operand) -> Option<usize> {
        let first_item = usize::from(!self.has_zero);
        match key {
            Operand::Constant(Constant::String(name)) => {
                self.keys.iter().position(|key| key == name)
            }
            Operand::Constant(Constant::Int(index)) => {
                let offset = usize::try_from(*index).ok()?.checked_sub(first_item)?;
                self.keys.len().checked_add(offset).filter(|&place| place < self.values.len())
            }
            _ => None,
        }
    }
}

impl Emitter<'_> {
    pub(super) fn defer_table(
        &mut self,
        keys: Vec<Bytes>,
        has_zero: bool,
        values: &[Typed],
        spare: u32,
    ) -> Typed {
        let values = values.iter().map(|value| self.bind(value)).collect();
        let tables = &mut self.speculation.knowledge.tables;
        let (metatable, allocated) = (None, None);
        tables.push(NewTable { keys, values, has_zero, spare, metatable, allocated, changes: 0 });
        let mut table = Typed::new(quote!(unallocated), Type::TABLE);
        table.unallocated = Some(tables.len() - 1);
        if self.program.observes_lifetimes { self.allocate(&table) } else { table }
    }

    /// The value, with code for it.
    pub fn allocate(&mut self, value: &Typed) -> Typed {
        value.unallocated.map_or_else(|| value.clone(), |number| self.allocate_table(number))
    }

    pub(super) fn allocate_table(&mut self, number: usize) -> Typed {
        let new = self.speculation.knowledge.tables[number].clone();
        if let Some(table) = new.allocated {
            return table;
        }
        let (fields, items) = new.values.split_at(new.keys.len());
        let (zero, items) = items.split_at(usize::from(new.has_zero));
        let (fields, items, spare) = (value_slice(fields), value_slice(items), plain(new.spare));
        let items = match zero.first().map(Typed::value) {
            Some(zero) => quote!(Items::after(#zero, #items)),
            None => quote!(Items::new(#items)),
        };
        let code = if new.keys.is_empty() {
            quote!(Table::with_room(#spare, #items))
        } else {
            let (template, keys) = self.constants.template(&new.keys);
            quote!(#template.instantiate_named(#keys, #fields, #spare, #items))
        };
        let table = self.bind(&Typed::new(code, Type::TABLE));
        if let Some(metatable) = new.metatable {
            let table = table.unboxed();
            self.push(quote!(#table.set_first_metatable(#metatable);));
        }
        let new = &mut self.speculation.knowledge.tables[number];
        new.changes += 1;
        new.allocated.insert(table).clone()
    }

    fn unallocated(&mut self, operand: &Operand) -> Option<&mut NewTable> {
        let number = self.peek(operand).unallocated?;
        Some(&mut self.speculation.knowledge.tables[number]).filter(|new| new.allocated.is_none())
    }

    pub(super) fn is_unallocated(&mut self, operand: &Operand) -> bool {
        self.unallocated(operand).is_some()
    }

    pub(super) fn get_unallocated(
        &mut self,
        stmt: &Stmt,
        object: &Operand,
        key: &Operand,
        is_present: bool,
    ) -> Option<Typed> {
        let new = self.unallocated(object)?.clone();
        match (new.place(key).map(|place| &new.values[place]), &new.metatable) {
            (Some(own), metatable) if metatable.is_none() || !own.ty.may_be(Type::NIL) => {
                Some(own.clone())
            }
            (Some(own), _) if is_present && own.ty != Type::NIL => {
                Some(self.guard_present(own.value()))
            }
            (None, Some(metatable)) if is_present => {
                let name = self.constants.string(key.as_string()?);
                let index = self.own_field(metatable, "__index");
                let prototype = self.guard_as(&index, Type::TABLE)?;
                let cache = self.field_cache(stmt);
                Some(self.guard_present(quote!(#cache.peek_or_find(#prototype, #name))))
            }
            _ => None,
        }
    }

    pub(super) fn set_unallocated(
        &mut self,
        object: &Operand,
        key: &Operand,
        value: &Operand,
    ) -> Option<()> {
        self.unallocated(object)?.place(key)?;
        // The value may be the table itself.
        let value = self.read(value);
        let value = self.bind(&value);
        let new = self.unallocated(object)?;
        let (place, metatable) = (new.place(key)?, new.metatable.clone());
        new.values[place] = value;
        new.changes += 1;
        if let Some(metatable) = metatable {
            self.guard(quote!(lets_stores_through(#metatable)));
        }
        Some(())
    }

    pub(super) fn set_unallocated_metatable(
        &mut self,
        table: &Operand,
        metatable: &Operand,
    ) -> Option<()> {
        self.unallocated(table).filter(|new| new.metatable.is_none())?;
        let metatable = self.guard_type(metatable, Type::TABLE)?;
        let metatable = self.bind(&metatable).unboxed();
        let new = self.unallocated(table)?;
        new.changes += 1;
        new.metatable = Some(metatable);
        Some(())
    }

    /// A metamethod, as [`Inspection::Handler`] has it.
    pub(super) fn handler(&mut self, owner: &Operand, event: &str) -> Option<Typed> {
        if self.likely(owner).is(Type::NUMBER | Type::NIL) {
            self.guard_type(owner, Type::NUMBER)?;
            self.guard(quote!(numbers_lack_metatable()));
            return Some(Typed::nil());
        }
        let metatable = match self.unallocated(owner) {
            Some(new) => new.metatable.clone()?,
            None => {
                let table = self.table(owner)?;
                self.guard_some(quote!(#table.metatable()), Type::TABLE).unboxed()
            }
        };
        Some(self.own_field(&metatable, event))
    }

    fn own_field(&mut self, table: &TokenStream, name: &str) -> Typed {
        let cache = self.constants.new_field_cache();
        let name = self.constants.string(&name.as_bytes().into());
        self.bind(&Typed::boxed(quote!(#cache.get_own(#table, #name)), Type::ANY))
    }
}
