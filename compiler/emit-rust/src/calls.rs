//! Calls: straight to a known function, behind a test to a likely one, or through its entry.

use crate::control::returned;
use crate::function::{Emitter, tuple};
use crate::typed::{Repr, Typed, plain, value_slice};
use koinec_ir::*;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

/// What a caller wants of the results.
#[derive(Clone, Copy)]
enum Wanted {
    /// A tuple of so many values.
    Values(usize),
    /// A `Returned`.
    All,
}

/// The operands of a call.
struct Operands {
    callee: Typed,
    args: Vec<Typed>,
    /// A slice of further arguments.
    rest: Option<TokenStream>,
}

pub fn rest_slice(rest: Rest) -> TokenStream {
    match rest {
        Rest::Varargs => quote!(varargs),
        Rest::Results => quote!(open.values()),
    }
}

impl Emitter<'_> {
    fn operands(&mut self, call: &Call) -> Operands {
        self.checks_stack = true;
        let callee = match &call.target {
            Target::Library(name, _) => {
                let (cache, name) =
                    (self.constants.global_cache(name), self.constants.string(name));
                Typed::boxed(quote!(#cache.built_in(#name)), Type::ANY)
            }
            _ => self.read(&call.callee),
        };
        Operands {
            callee,
            args: self.read_all(&call.args.fixed),
            rest: call.args.rest.map(rest_slice),
        }
    }

    /// The functions worth testing for. A direct call cannot join two lists of extra arguments.
    fn likely_callees(&self, call: &Call) -> Vec<FunctionId> {
        let Target::Likely(callees) = &call.target else { return Vec::new() };
        let is_direct = |&id: &FunctionId| {
            self.is_hot && !(self.program.function(id).variadic && call.args.rest.is_some())
        };
        callees.iter().copied().filter(is_direct).collect()
    }

    /// A call to the body of a function. `rest` may go to a variadic one only without `args`.
    pub fn direct_call(
        &self,
        id: FunctionId,
        cx: TokenStream,
        callee: &Typed,
        args: &[Typed],
        rest: Option<&TokenStream>,
    ) -> TokenStream {
        let (function, name) = (self.program.function(id), self.names.body(id));
        let closure = self.names.takes_closure(id).then(|| callee.to(Repr::Function));
        let params = function.params.iter().enumerate().map(|(index, &param)| {
            let arg = args.get(index).cloned().or_else(|| {
                let (rest, index) = (rest?, plain(index - args.len()));
                Some(Typed::boxed(quote!(arg(#rest, #index)), Type::ANY))
            });
            arg.unwrap_or_else(Typed::nil).to(Repr::of(function.local(param).ty))
        });
        let count = plain(function.params.len());
        let extras = function.variadic.then(|| match rest {
            Some(rest) => quote!(args_from(#rest, #count)),
            None => value_slice(args.get(function.params.len()..).unwrap_or_default()),
        });
        let all = closure.into_iter().chain(params).chain(extras);
        quote!(#name(#cx, #(#all),*))
    }

    /// A `let` that binds the typed results of a direct call, and those results.
    fn bind_results(types: &[Type], call: &TokenStream) -> (TokenStream, Vec<Typed>) {
        let names: Vec<_> = (0..types.len()).map(|index| format_ident!("result{index}")).collect();
        let values =
            names.iter().zip(types).map(|(name, &ty)| Typed::new(quote!(#name), ty)).collect();
        let pattern = tuple(names);
        (quote!(let #pattern = #call?;), values)
    }

    /// A direct call as an `Outcome`.
    pub fn to_outcome(&self, id: FunctionId, call: TokenStream) -> TokenStream {
        let Some(types) = &self.program.function(id).facts.results else { return call };
        let (binding, values) = Self::bind_results(types, &call);
        let results = returned(&values);
        quote!({ #binding Ok(#results) })
    }

    pub fn call(&mut self, stmt: &Stmt, call: &Call, results: &Results) {
        let operands = self.operands(call);
        let cx = self.site(stmt);
        if let (Target::Known(id), Results::Bind(locals)) = (&call.target, results)
            && let Some(types) = &self.program.function(*id).facts.results
        {
            let call =
                self.direct_call(*id, cx, &operands.callee, &operands.args, operands.rest.as_ref());
            let (binding, values) = Self::bind_results(types, &call);
            self.push(binding);
            let mut values = values.into_iter();
            return locals
                .iter()
                .for_each(|&local| self.declare(local, &values.next().unwrap_or_else(Typed::nil)));
        }
        let wanted = match results {
            Results::Bind(locals) => Wanted::Values(locals.len()),
            Results::Open => Wanted::All,
        };
        let code = match call.target {
            Target::Known(id) => self.call_directly(id, &cx, &operands, wanted),
            _ => {
                let likely = self.likely_callees(call);
                let is_inline = self.is_hot && likely.is_empty() && call.intrinsic().is_none();
                let mut any = call_any(&cx, &operands, wanted, is_inline);
                if !likely.is_empty() {
                    any = quote!(cold_path(); #any);
                }
                likely.iter().rfold(any, |otherwise, &id| {
                    let (test, direct) = (
                        self.is_closure_of(&operands.callee, id),
                        self.call_directly(id, &cx, &operands, wanted),
                    );
                    quote!((if #test { #direct } else { #otherwise }))
                })
            }
        };
        match results {
            Results::Open => self.push(quote!(open = #code;)),
            Results::Bind(locals) => match locals[..] {
                [] => self.push(quote!(#code;)),
                [local] => self.declare(local, &Typed::boxed(code, Type::ANY)),
                _ => {
                    self.push(quote!(let values = #code;));
                    for (index, &local) in (0..).map(syn::Index::from).zip(locals) {
                        self.declare(local, &Typed::boxed(quote!(values.#index), Type::ANY));
                    }
                }
            },
        }
    }

    fn is_closure_of(&self, callee: &Typed, id: FunctionId) -> TokenStream {
        let (callee, code) = (callee.value(), self.names.code(id));
        quote!(is_closure_of(#callee, &#code))
    }

    fn call_directly(
        &self,
        id: FunctionId,
        cx: &TokenStream,
        operands: &Operands,
        wanted: Wanted,
    ) -> TokenStream {
        let call = self.direct_call(
            id,
            cx.clone(),
            &operands.callee,
            &operands.args,
            operands.rest.as_ref(),
        );
        let Some(types) = &self.program.function(id).facts.results else {
            return take_from_outcome(&call, wanted);
        };
        let (binding, mut values) = Self::bind_results(types, &call);
        let results = match wanted {
            Wanted::All => returned(&values),
            Wanted::Values(count) => {
                values.resize(count, Typed::nil());
                tuple(values.iter().map(Typed::value))
            }
        };
        quote!(({ #binding #results }))
    }

    pub fn tail_call(&mut self, stmt: &Stmt, call: &Call) {
        let operands = self.operands(call);
        let direct = |this: &Self, id| {
            this.direct_call(
                id,
                quote!(caller),
                &operands.callee,
                &operands.args,
                operands.rest.as_ref(),
            )
        };
        if let Target::Known(id) = call.target
            && let Some(types) = &self.program.function(id).facts.results
        {
            // A function with typed results is in no cycle of tail calls.
            let (binding, values) = Self::bind_results(types, &direct(self, id));
            self.push(binding);
            return self.return_values(&values);
        }
        let callees =
            if let Target::Known(id) = call.target { vec![id] } else { self.likely_callees(call) };
        for &id in &callees {
            let is_it = (call.target != Target::Known(id))
                .then(|| self.is_closure_of(&operands.callee, id));
            // A function with typed results cannot hand a call back.
            let may_cycle = self.program.function(id).facts.results.is_none()
                && self.function.facts.results.is_none();
            let has_room = may_cycle.then(|| quote!(call::has_room_for_tail_call(cx)));
            let tests = is_it.into_iter().chain(has_room).chain([quote!(true)]);
            let (exit, ()) =
                self.nested(|this| this.return_outcome(this.to_outcome(id, direct(this, id))));
            self.push(quote!(if #(#tests)&&* { #exit }));
        }
        let cx = self.site_keeping_nothing(stmt.span.line, stmt.encoded_names());
        let callee = match call.target {
            Target::Known(id) if call.callee == Operand::NIL => {
                let code = self.names.code(id);
                quote!(new_bare_closure(&#code))
            }
            _ => operands.callee.value(),
        };
        let args = value_slice(&operands.args);
        self.return_outcome(match &operands.rest {
            Some(rest) => quote!(call_spread_last(#cx, #callee, #args, #rest)),
            None if self.is_hot && call.target == Target::Unknown => {
                quote!(call::tail_call(#cx, #callee, #args))
            }
            None => quote!(call_last(#cx, #callee, #args)),
        });
    }
}

/// A call through the callee's entry, or its metamethod.
fn call_any(cx: &TokenStream, operands: &Operands, wanted: Wanted, is_inline: bool) -> TokenStream {
    let (callee, args) = (operands.callee.value(), value_slice(&operands.args));
    match (&operands.rest, wanted) {
        (Some(rest), _) => {
            take_from_returned(&quote!(call_spread(#cx, #callee, #args, #rest)?), wanted)
        }
        (None, _) if is_inline => {
            take_from_outcome(&quote!(call::start(#cx, #callee, #args)), wanted)
        }
        (None, Wanted::Values(1)) => quote!(call_first(#cx, #callee, #args)?),
        (None, _) => take_from_returned(&quote!(call_all(#cx, #callee, #args)?), wanted),
    }
}

/// From an `Outcome` that may be a pending tail call.
fn take_from_outcome(outcome: &TokenStream, wanted: Wanted) -> TokenStream {
    match wanted {
        Wanted::Values(1) => quote!(call::first(cx, #outcome)?),
        _ => take_from_returned(&quote!(call::settle(cx, #outcome?)?), wanted),
    }
}

fn take_from_returned(returned: &TokenStream, wanted: Wanted) -> TokenStream {
    match wanted {
        Wanted::All => returned.clone(),
        Wanted::Values(count) => {
            let values = tuple((0..count).map(plain).map(|index| quote!(results.get(#index))));
            quote!(({ let results = #returned; #values }))
        }
    }
}
