//! Loops.

use crate::control::lifetime;
use crate::function::Emitter;
use crate::roots::FrameState;
use crate::typed::{Repr, Typed, plain};
use koinec_ir::rules::Numbers;
use koinec_ir::*;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

impl Emitter<'_> {
    /// Writes once, before a loop, the roots that it does not change. Gives the frame as it is at
    /// the start of every round.
    fn enter_loop(&mut self, stmt: &Stmt, label: Label) -> FrameState {
        let mut changing = Vec::new();
        walk(std::slice::from_ref(stmt), &mut |inner| match &inner.kind {
            StmtKind::Assign(local, _) => changing.push(*local),
            StmtKind::Iterate(iterate) => changing.extend(iterate.control.as_local()),
            _ => {}
        });
        let live = self.with_pinned(self.liveness.throughout(label));
        self.link();
        self.write_roots(&live, |local| !changing.contains(&local));
        self.frame.retain(|local| live.contains(&local) && !changing.contains(&local));
        self.frame.clone()
    }

    /// The code of one round. Afterwards the frame is as it is after the loop.
    fn round(&mut self, stmt: &Stmt, label: Label, write: impl FnOnce(&mut Self)) -> TokenStream {
        let at_start = self.enter_loop(stmt, label);
        let was_hot = self.is_hot;
        self.is_hot = self.function.facts.heat != Heat::Nowhere;
        let (code, exits) = self.labelled(label, matches!(stmt.kind, StmtKind::Count(_)), write);
        self.is_hot = was_hot;
        self.frame = at_start;
        self.join_exits(exits, !matches!(stmt.kind, StmtKind::Loop(..)));
        code
    }

    pub fn plain_loop(&mut self, stmt: &Stmt, label: Label, body: &[Stmt]) {
        let (exit, code) =
            (lifetime("exit", label.0), self.round(stmt, label, |this| this.stmts(body)));
        self.push(quote!(#exit: loop { #code }));
    }

    pub fn count(&mut self, stmt: &Stmt, count: &Count) {
        let Numbers::Wrapping = count.rule;
        let [start, limit, step] =
            [&count.start, &count.limit, &count.step].map(|operand| self.read(operand));
        let has_safe_step =
            matches!(count.step, Operand::Constant(Constant::Int(step)) if step != 0);
        let is_over_ints = start.is(Type::INT) && step.is(Type::INT);
        let first_round = if is_over_ints && has_safe_step && limit.is(Type::INT) {
            let bounds = [start, limit, step].map(|bound| bound.unboxed());
            quote!(IntCount::new(#(#bounds),*))
        } else {
            let (cx, limit) =
                (self.site_keeping_nothing(stmt.span.line, String::new()), limit.value());
            let repr = if is_over_ints { Repr::Int } else { Repr::Value };
            let constructor =
                if is_over_ints { quote!(IntCount::checked) } else { quote!(Count::new) };
            let (start, step) = (start.to(repr), step.to(repr));
            quote!(#constructor(#cx, #start, #limit, #step)?)
        };
        let counter = format_ident!("counter{}", count.label.0);
        let current = Typed::new(
            quote!(#counter.current),
            if is_over_ints { Type::INT } else { Type::NUMBER },
        );
        self.push(quote!(let #counter = #first_round;));
        let code = self.round(stmt, count.label, |this| {
            this.declare(count.variable, &current);
            this.stmts(&count.body);
        });
        let (exit, round) = (lifetime("exit", count.label.0), lifetime("round", count.label.0));
        self.push(quote! {
            if let Some(mut #counter) = #counter {
                #exit: loop {
                    #round: { #code }
                    if !#counter.advance() { break; }
                }
            }
        });
    }

    /// `before` is the statement before the loop, which tells what kind it probably is.
    pub fn iterate(&mut self, stmt: &Stmt, iterate: &Iterate, before: Option<&Stmt>) {
        let label = iterate.label;
        let control_local = iterate.control.as_local().expect("a loop owns its control variable");
        let operands =
            [self.read(&iterate.function), self.read(&iterate.state), self.stored(control_local)];
        let [function, state, control] = operands.map(|operand| operand.value());
        let (exit, is_direct, cursor) = (
            lifetime("exit", label.0),
            format_ident!("is_direct{}", label.0),
            format_ident!("cursor{}", label.0),
        );
        let (step, count) = (lifetime("step", label.0), iterate.variables.len().max(2));
        let padding = vec![quote!(Value::NIL); count - 2];
        let direct_step = match before.and_then(Stmt::call).map(|call| &call.target) {
            _ if self.function.facts.heat == Heat::Nowhere => None,
            Some(
                Target::Intrinsic(Intrinsic::Items) | Target::Library(_, Some(Intrinsic::Items)),
            ) => {
                self.push(quote!(let #is_direct = walks_items(#function, #state, #control);));
                Some(quote! {
                    let key = #control.known_int().wrapping_add(1);
                    if let Some(item) = #state.known_table().try_get_present_item(key) {
                        break #step (Value::int(key), item, #(#padding),*);
                    }
                    if #state.known_table().has_only_array() { break #exit; }
                })
            }
            Some(Target::Known(_) | Target::Likely(_)) => None,
            _ => {
                self.push(quote!(let (#is_direct, mut #cursor) = (walks_entries(#function, #state, #control), Cursor::START);));
                Some(quote! {
                    let Some((key, value)) = #state.known_table().advance(&mut #cursor) else { break #exit };
                    break #step (key, value, #(#padding),*);
                })
            }
        };
        let direct_step = direct_step.map(|code| quote!(if #is_direct { #code } cold_path();));
        self.checks_stack = true;
        let code = self.round(stmt, label, |this| {
            let general_step = this.sometimes(|this| {
                let live = this.liveness.throughout(label).clone();
                let cx = this.site_keeping(stmt.span.line, stmt.encoded_names(), &live);
                let values = (0..count).map(plain);
                this.push(quote! {
                    let results = step(#cx, #function, #state, #control)?;
                    if results.get(0).is_nil() { break #exit; }
                    (#(results.get(#values)),*)
                });
            });
            this.push(quote!(let values = #step: { #direct_step #general_step };));
            let value = |index: usize| {
                let index = syn::Index::from(index);
                Typed::boxed(quote!(values.#index), Type::ANY)
            };
            this.assign(control_local, &value(0));
            iterate
                .variables
                .iter()
                .enumerate()
                .for_each(|(index, &local)| this.declare(local, &value(index)));
            this.stmts(&iterate.body);
        });
        self.push(quote!(#exit: loop { #code }));
    }
}
