//! The fast form of a call that has a shortcut. Each rare path is a failed guard.

use super::Effect;
use crate::control::truth;
use crate::function::{Emitter, tuple};
use crate::typed::{Repr, Typed, plain, value_slice};
use koinec_ir::rules::Truth;
use koinec_ir::*;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

type Outcome = (Vec<Typed>, Effect);

impl Emitter<'_> {
    pub(super) fn shortcut(&mut self, shortcut: &Shortcut) -> Option<Outcome> {
        // Even with nothing to check, the general form would be a call.
        self.speculation.knowledge.guards += 1;
        self.speculation.is_in_shortcut = true;
        let outcome = self.path(&shortcut.body);
        self.speculation.is_in_shortcut = false;
        outcome
    }

    fn path(&mut self, path: &[Stmt]) -> Option<Outcome> {
        let (last, before) = path.split_last()?;
        let stores = before.iter().rev().take_while(|stmt| stmt.is_store()).count();
        let is_return = matches!(last.kind, StmtKind::Return(_));
        let (reads, effects) = before.split_at(before.len() - if is_return { stores } else { 0 });
        for stmt in reads {
            match stmt.definition() {
                Some((local, Op::Concat(parts, _))) => {
                    let parts = value_slice(&self.read_all(parts));
                    let joined = self.guard_some(quote!(try_concat(#parts)), Type::STRING);
                    self.learn_definition(local, &joined, None);
                }
                _ => _ = self.fast_stmt(stmt, None)?,
            }
        }
        match &last.kind {
            StmtKind::Return(values) => {
                let values = values.fixed.iter().map(|value| self.peek(value)).collect();
                Some((values, self.effects(effects)?))
            }
            StmtKind::If { condition, rule, .. } => {
                self.fork(condition, *rule, Fork::ending(path)?)
            }
            _ => None,
        }
    }

    fn fork(&mut self, condition: &Operand, rule: Truth, fork: Fork) -> Option<Outcome> {
        let Fork { subject, arms: [(then, ty), (otherwise, _)], .. } = fork;
        let arms = [then, otherwise];
        let known = self.peek(&Operand::Local(subject, Type::ANY));
        let sides = [known.ty & ty, known.ty - ty];
        if let Some(impossible) = sides.iter().position(|&side| side == Type::NEVER) {
            return self.path(arms[1 - impossible]);
        }
        let condition = truth(&self.read(condition), rule);
        let is_two_way = arms.iter().all(|arm| !arm.is_empty());
        let (then, otherwise) = loop {
            let before = self.speculation.knowledge.clone();
            let [then, otherwise] = [0, 1].map(|side| {
                let narrowed = known.clone().narrowed(sides[side]);
                let (code, outcome) =
                    self.apart(|this| this.side(arms[side], (subject, narrowed), is_two_way));
                let after = std::mem::replace(&mut self.speculation.knowledge, before.clone());
                outcome.map(|outcome| (code, outcome, after))
            });
            // What one side does to a table that is yet to be allocated would be lost at the join.
            let is_changed = |&number: &usize| {
                let mut afters = then.iter().chain(&otherwise).map(|(.., after)| after);
                afters.any(|after| after.tables[number].changes != before.tables[number].changes)
            };
            match (0..before.tables.len()).find(is_changed).filter(|_| is_two_way) {
                Some(number) => _ = self.allocate_table(number),
                None => break (then, otherwise),
            }
        };
        let (wanted, (code, outcome, knowledge)) = match (then, otherwise) {
            (Some(then), Some(otherwise)) => {
                return Some(self.join(condition, [(then.0, then.1), (otherwise.0, otherwise.1)]));
            }
            (Some(only), None) => (condition, only),
            (None, Some(only)) => (quote!((!#condition)), only),
            (None, None) => return None,
        };
        self.speculation.knowledge = knowledge;
        self.guard(wanted);
        self.push(code);
        Some(outcome)
    }

    fn side(
        &mut self,
        path: &[Stmt],
        (subject, value): (LocalId, Typed),
        is_two_way: bool,
    ) -> Option<Outcome> {
        path.first()?;
        let value = self.bind(&value);
        self.speculation.knowledge.values.insert(subject, value);
        let (mut results, effect) = self.path(path)?;
        if is_two_way {
            results = results.iter().map(|result| self.allocate(result)).collect();
        }
        Some((results, effect))
    }

    pub(super) fn inspect(
        &mut self,
        operand: &Operand,
        inspection: Inspection,
        proved: Type,
    ) -> Option<Typed> {
        Some(match inspection {
            Inspection::Runs(id) => {
                let (callee, code) = (self.read(operand).value(), self.names.code(id));
                Typed::new(quote!(is_closure_of(#callee, &#code)), Type::BOOL)
            }
            Inspection::Capture(index) => {
                let (closure, index) = (self.read(operand).to(Repr::Function), plain(index));
                Typed::boxed(quote!(#closure.capture(#index)), proved)
            }
            Inspection::Handler(event) => self.handler(operand, event)?,
        })
    }

    fn join(&mut self, condition: TokenStream, arms: [(TokenStream, Outcome); 2]) -> Outcome {
        let [(_, (then, one)), (_, (otherwise, other))] = &arms;
        let effect = if *one == Effect::None { *other } else { *one };
        if effect == Effect::Some {
            self.forget_all_fields();
        }
        let types: Vec<_> =
            then.iter().zip(otherwise).map(|(one, other)| one.ty | other.ty).collect();
        let [then, otherwise] = arms.map(|(code, (values, _))| {
            let values =
                tuple(values.iter().zip(&types).map(|(value, &ty)| value.to(Repr::of(ty))));
            quote!({ #code #values })
        });
        let names: Vec<_> =
            types.iter().map(|_| format_ident!("v{}", self.speculation.next_number())).collect();
        let pattern = tuple(&names);
        self.push(quote!(let #pattern = if #condition #then else #otherwise;));
        let values =
            names.iter().zip(types).map(|(name, ty)| Typed::new(quote!(#name), ty).fixed());
        (values.collect(), effect)
    }

    /// No guard may fail once the first has happened, so the others have theirs checked before it.
    fn effects(&mut self, mut effects: &[Stmt]) -> Option<Effect> {
        while let Some(first) = effects.first()
            && stored_table(first).is_some_and(|table| self.is_unallocated(table))
        {
            self.fast_stmt(effects.split_off_first()?, None)?;
        }
        let Some((first, others)) = effects.split_first() else { return Some(Effect::None) };
        // A new key or metatable may move the slots of any table.
        let keeps_slots = effects.iter().all(|stmt| self.keeps_slots(stmt));
        let prepare = |stmt| self.prepare_effect(stmt, keeps_slots);
        let others: Vec<_> = others.iter().map(prepare).collect::<Option<_>>()?;
        self.fast_stmt(first, None)?;
        for code in others {
            self.push(code);
            self.speculation.knowledge.fields.clear();
        }
        if !keeps_slots {
            self.forget_all_fields();
        }
        Some(Effect::Some)
    }

    fn keeps_slots(&mut self, store: &Stmt) -> bool {
        match &store.kind {
            StmtKind::Set { object, key, .. } => match key.as_string() {
                Some(name) => self.has_fixed_place(object, name),
                None => self.key(key).is_some_and(|key| key.is(Type::INT)),
            },
            _ => store.call().and_then(Call::intrinsic) != Some(Intrinsic::SetMetatable),
        }
    }

    /// Guards what the effect needs, and gives code for it that cannot fail.
    fn prepare_effect(&mut self, stmt: &Stmt, keeps_slots: bool) -> Option<TokenStream> {
        if let StmtKind::WriteCell { cell, value } = &stmt.kind {
            let (cell, value) = (self.read(cell).to(Repr::Cell), self.read(value).value());
            return Some(quote!(#cell.set(#value);));
        }
        let table = self.table(stored_table(stmt)?)?;
        let StmtKind::Set { object, key, value, .. } = &stmt.kind else {
            let call = stmt.call()?;
            self.guard_intrinsic(call);
            if call.intrinsic()? == Intrinsic::Mark {
                return Some(quote!(#table.mark();));
            }
            let metatable = self.table(call.args.fixed.get(1)?)?;
            self.guard(quote!(#table.metatable().is_none()));
            return Some(quote!(#table.set_metatable(Some(#metatable));));
        };
        let value = self.read(value).value();
        self.guard(quote!(accepts_stores(#table)));
        if let Some(name) = key.as_string() {
            if keeps_slots && let Some((fields, index)) = self.fixed_place(object, name) {
                return Some(quote!(#fields.set(#table, #index, #value);));
            }
            let (cache, name) = (self.field_cache(stmt), self.constants.string(name));
            return Some(quote!(#cache.store(#table, #value, #name);));
        }
        let key = self.key(key)?;
        let code = key.value();
        if !key.is(Type::INT | Type::STRING) {
            self.guard(quote!(is_valid_key(#code)));
        }
        Some(quote!(store(#table, #code, #value);))
    }
}

fn stored_table(store: &Stmt) -> Option<&Operand> {
    match &store.kind {
        StmtKind::Set { object, .. } => Some(object),
        _ => store.call()?.args.fixed.first(),
    }
}
