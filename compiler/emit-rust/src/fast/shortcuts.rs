//! The fast form of a call that has a shortcut. Each rare path is a failed guard.

use super::Effect;
use crate::control::truth;
use crate::function::{Emitter, tuple};
use crate::typed::{Repr, Typed, value_slice};
use koinec_ir::rules::Truth;
use koinec_ir::*;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

type Outcome = (Vec<Typed>, Effect);

/// What a condition tells: this local is of this type just when it holds.
type Test = (LocalId, Type);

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
        let (reads, effects) =
            before.split_at(before.iter().take_while(|stmt| !stmt.is_store()).count());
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
                let values = self.read_all(&values.fixed);
                Some((values, self.effects(effects)?))
            }
            StmtKind::If { condition, rule, then, otherwise } => {
                let test = match reads.last().and_then(Stmt::definition) {
                    Some((result, Op::Is(subject, ty))) if condition.as_local() == Some(result) => {
                        (subject.as_local()?, *ty)
                    }
                    _ => (condition.as_local()?, rule.truthy(Type::ANY)),
                };
                self.fork(condition, *rule, test, [then, otherwise])
            }
            _ => None,
        }
    }

    fn fork(
        &mut self,
        condition: &Operand,
        rule: Truth,
        (subject, ty): Test,
        arms: [&Block; 2],
    ) -> Option<Outcome> {
        let known = self.read(&subject.into());
        let sides = [known.ty & ty, known.ty - ty];
        if let Some(impossible) = sides.iter().position(|&side| side == Type::NEVER) {
            return self.path(arms[1 - impossible]);
        }
        let condition = truth(&self.read(condition), rule);
        let before = self.speculation.knowledge.clone();
        let [then, otherwise] = [0, 1].map(|side| {
            let (code, outcome) = self.apart(|this| {
                if arms[side].is_empty() {
                    return None;
                }
                let narrowed = this.bind(&known.clone().narrowed(sides[side]));
                this.speculation.knowledge.values.insert(subject, narrowed);
                this.path(arms[side])
            });
            let after = std::mem::replace(&mut self.speculation.knowledge, before.clone());
            outcome.map(|outcome| (code, outcome, after))
        });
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
    fn effects(&mut self, effects: &[Stmt]) -> Option<Effect> {
        let Some((first, others)) = effects.split_first() else { return Some(Effect::None) };
        let others: Option<Vec<_>> = others.iter().map(|stmt| self.prepare_effect(stmt)).collect();
        self.fast_stmt(first, None)?;
        for code in others? {
            self.push(code);
            self.forget_all_fields();
        }
        Some(Effect::Some)
    }

    /// Guards what the effect needs, and gives code for it that cannot fail.
    fn prepare_effect(&mut self, stmt: &Stmt) -> Option<TokenStream> {
        if let StmtKind::Set { object, key, value, .. } = &stmt.kind {
            let (table, value) = (self.table(object)?, self.read(value).value());
            self.guard(quote!(accepts_stores(#table)));
            if let Some(name) = key.as_string() {
                let (cache, name) = (self.field_cache(stmt), self.constants.string(name));
                return Some(quote!(#cache.store(#table, #value, #name);));
            }
            let key = self.key(key)?;
            if !key.is(Type::INT | Type::STRING) {
                let key = key.value();
                self.guard(quote!(is_valid_key(#key)));
            }
            let key = key.value();
            return Some(quote!(store(#table, #key, #value);));
        }
        let call = stmt.call()?;
        let table = self.table(call.args.fixed.first()?)?;
        if call.intrinsic()? == Intrinsic::Mark {
            return Some(quote!(#table.mark();));
        }
        let metatable = self.table(call.args.fixed.get(1)?)?;
        self.guard(quote!(#table.metatable().is_none()));
        Some(quote!(#table.set_metatable(Some(#metatable));))
    }
}
