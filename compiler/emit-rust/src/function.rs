//! One function: its body with a typed signature, an entry for callers that do not know it, and
//! its static description.

use crate::constants::{Constants, identifier};
use crate::control::Scope;
use crate::fast::{Speculation, Usage};
use crate::liveness::Liveness;
use crate::roots::{FrameState, Sites};
use crate::typed::{Repr, Typed, plain};
use crate::unit::Names;
use koinec_ir::*;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};
use std::collections::{HashMap, HashSet};

/// A function of up to this many statements is offered to its callers for inlining.
const MAX_INLINE_SIZE: usize = 24;

pub struct Emitter<'a> {
    pub program: &'a Program,
    pub id: FunctionId,
    pub function: &'a Function,
    pub names: &'a Names<'a>,
    pub constants: &'a mut Constants,
    /// Stands for the running closure among the locals.
    pub closure: LocalId,
    pub liveness: Liveness,
    pub usage: Usage,
    pub sites: Sites,
    pub frame: FrameState,
    /// Locals in scope that must stay alive, needed or not.
    pub pinned: Vec<LocalId>,
    pub scopes: Vec<Scope>,
    pub is_hot: bool,
    pub speculation: Speculation,
    /// Locals whose Rust variable comes before both copies of their declaration.
    pub predeclared: HashSet<LocalId>,
    /// The cache of each statement, which both of its copies use.
    caches: HashMap<*const Stmt, TokenStream>,
    /// The statements of the Rust block that is being written.
    pub out: Vec<TokenStream>,
    /// How many of those have been written in all.
    size: usize,
    pub checks_stack: bool,
}

impl<'a> Emitter<'a> {
    pub fn new(
        program: &'a Program,
        id: FunctionId,
        names: &'a Names,
        constants: &'a mut Constants,
    ) -> Self {
        let function = program.function(id);
        let closure = LocalId(function.locals.len() as u32);
        Emitter {
            program,
            id,
            function,
            names,
            constants,
            closure,
            liveness: Liveness::of(function, closure),
            usage: Usage::of(function),
            sites: Sites::default(),
            frame: FrameState::default(),
            pinned: Vec::new(),
            scopes: Vec::new(),
            is_hot: function.facts.heat == Heat::Everywhere,
            speculation: Speculation::default(),
            predeclared: HashSet::new(),
            caches: HashMap::new(),
            out: Vec::new(),
            size: 0,
            checks_stack: false,
        }
    }

    /// The function's items, and a measure of their size.
    pub fn emit(mut self) -> (TokenStream, usize) {
        let body = self.body();
        let (entry, entry_field) = self.entry();
        let (function, code, sites) =
            (self.function, self.names.code(self.id), self.sites.describe());
        let (name, source) =
            (function.name.as_deref().unwrap_or_default(), self.names.source(function.span.source));
        let [captures, params] = [function.captures.len(), function.params.len()].map(plain);
        let (first_line, last_line, variadic) =
            (plain(function.span.line), plain(function.last_line), function.variadic);
        let capture_names = self.program.reflective.then(|| {
            let names = function
                .captures
                .iter()
                .map(|&capture| function.local(capture).name.as_deref().unwrap_or("?"));
            let names = names.collect::<Vec<_>>().join(" ");
            quote!(capture_names: Some(#names),)
        });
        let items = quote! {
            #body
            #entry
            pub static #code: Code = Code {
                #entry_field name: #name, source: &#source, defined: (#first_line, #last_line),
                params: #params, variadic: #variadic, captures: #captures, #capture_names #sites ..COMPILED
            };
        };
        (items, self.size + 8)
    }

    fn body(&mut self) -> TokenStream {
        let function = self.function;
        let (code, _) = self.nested(|this| {
            if this.program.reflective {
                // Reflection looks for the closure in the first slot.
                this.pinned.push(this.closure);
                this.write_roots(&[this.closure], |_| true);
            }
            for &param in &function.params {
                this.pin(param);
                this.declare_float(param);
            }
            this.stmts(&function.body);
            if !function.body.last().is_some_and(Stmt::is_exit) {
                this.return_values(&[]);
            }
        });
        let name = self.names.body(self.id);
        let closure = self.names.takes_closure(self.id).then(|| quote!(me: Function,));
        let params = function.params.iter().map(|&param| {
            let (name, repr) = (self.variable(param), self.repr(param));
            quote!(mut #name: #repr,)
        });
        let (varargs, parent) = match function.variadic {
            true => (
                quote!(varargs: &[Value]),
                quote!(let extras = SliceFrame::roots(caller, varargs); let parent = extras.cx();),
            ),
            false => (quote!(), quote!(let parent = caller;)),
        };
        let result = match function.facts.results.as_deref() {
            None => quote!(Outcome),
            Some(types) => {
                let types = tuple(types.iter().map(|&ty| Repr::of(ty)));
                quote!(Result<#types, Thrown>)
            }
        };
        let inline = (statement_count(&function.body) <= MAX_INLINE_SIZE
            && function.facts.heat == Heat::Everywhere
            && !function.facts.is_inlined)
            .then(|| quote!(#[inline]));
        let check = self.checks_stack.then(|| quote!(caller.check_stack()?;));
        let slots = plain(self.sites.slot_count);
        quote! {
            #inline
            pub fn #name(caller: Cx, #closure #(#params)* #varargs) -> #result {
                #check
                #parent
                let frame = Frame::<#slots>::unlinked();
                let cx = frame.cx();
                let caches = thread_caches();
                let mut open: Returned;
                #code
            }
        }
    }

    /// The entry, and the field of `Code` that names it, if any call can come that way.
    fn entry(&mut self) -> (TokenStream, TokenStream) {
        let facts = &self.function.facts;
        if facts.only_called_directly && facts.results.is_some() {
            return Default::default();
        }
        let name = self.names.entry(self.id);
        let call = self.direct_call(
            self.id,
            quote!(caller),
            &Typed::new(quote!(me), Type::FUNCTION),
            &[],
            Some(&quote!(args)),
        );
        let outcome = self.to_outcome(self.id, call);
        (
            quote!(fn #name(caller: Cx, me: Function, args: &[Value]) -> Outcome { #outcome }),
            quote!(entry: #name,),
        )
    }

    pub fn push(&mut self, stmt: TokenStream) {
        self.size += 1;
        self.out.push(stmt);
    }

    /// What `write` pushes, apart from the current block. Its locals go out of scope.
    pub fn nested<R>(&mut self, write: impl FnOnce(&mut Self) -> R) -> (TokenStream, R) {
        let pinned = self.pinned.len();
        let written = self.apart(write);
        self.pinned.truncate(pinned);
        written
    }

    /// What `write` pushes, apart from the current block.
    pub fn apart<R>(&mut self, write: impl FnOnce(&mut Self) -> R) -> (TokenStream, R) {
        let outer = std::mem::take(&mut self.out);
        let result = write(self);
        (std::mem::replace(&mut self.out, outer).into_iter().collect(), result)
    }

    /// Code that runs on some paths only, and goes on to what follows.
    pub fn sometimes(&mut self, write: impl FnOnce(&mut Self)) -> TokenStream {
        let skipped = self.frame.clone();
        let (code, ()) = self.nested(write);
        self.frame.join(&skipped);
        code
    }

    pub fn variable(&self, local: LocalId) -> Ident {
        let name = self.function.local(local).name.as_deref().unwrap_or("t");
        identifier("", name.to_ascii_lowercase().as_bytes(), local.index())
    }

    pub fn repr(&self, local: LocalId) -> Repr {
        Repr::of(self.function.local(local).ty)
    }

    /// A local as it is stored. Captures are read where they are used, to spare registers.
    pub fn stored(&self, local: LocalId) -> Typed {
        if local == self.closure {
            return Typed::new(quote!(me), Type::FUNCTION);
        }
        let ty = self.function.local(local).ty;
        match self.function.captures.iter().position(|&capture| capture == local).map(plain) {
            Some(index) => Typed::boxed(quote!(me.capture(#index)), ty),
            None => {
                let value = Typed::new(self.variable(local).into_token_stream(), ty);
                match self.float_variable(local) {
                    Some(float) => value.with_float(float.into_token_stream()),
                    None => value,
                }
            }
        }
    }

    /// A second variable for a boxed sum or the like, which keeps it in a float register from one
    /// round of a loop to the next.
    pub fn float_variable(&self, local: LocalId) -> Option<Ident> {
        let is_wanted = self.repr(local) == Repr::Value && self.usage.accumulates_floats(local);
        is_wanted.then(|| format_ident!("float_{}", local.0))
    }

    pub fn read(&mut self, operand: &Operand) -> Typed {
        let value = self.peek(operand);
        self.allocate(&value)
    }

    /// Like [`Emitter::read`], but a table that is yet to be allocated stays so, and has no code.
    pub fn peek(&mut self, operand: &Operand) -> Typed {
        match operand {
            Operand::Constant(constant) => self.constants.constant(constant),
            Operand::Local(local, ty) => {
                self.speculation.known(*local).unwrap_or_else(|| self.stored(*local)).narrowed(*ty)
            }
        }
    }

    pub fn read_all<'o>(&mut self, operands: impl IntoIterator<Item = &'o Operand>) -> Vec<Typed> {
        operands.into_iter().map(|operand| self.read(operand)).collect()
    }

    pub fn read_captures(&mut self, captures: &[LocalId]) -> Vec<Typed> {
        captures
            .iter()
            .map(|&local| self.read(&Operand::Local(local, self.function.local(local).ty)))
            .collect()
    }

    pub fn declare(&mut self, local: LocalId, value: &Typed) {
        if self.predeclared.contains(&local) {
            self.assign(local, value);
        } else {
            let (name, repr) = (self.variable(local), self.repr(local));
            let (value, mutability) =
                (value.to(repr), self.usage.is_reassigned(local).then(|| quote!(mut)));
            self.push(quote!(let #mutability #name = #value;));
            self.declare_float(local);
            self.frame.forget(local);
        }
        self.pin(local);
    }

    fn declare_float(&mut self, local: LocalId) {
        if let Some(float) = self.float_variable(local) {
            let nearest = self.read_back_float(local);
            self.push(quote!(let mut #float = #nearest;));
        }
    }

    fn read_back_float(&self, local: LocalId) -> TokenStream {
        let name = self.variable(local);
        if self.is_hot { quote!(#name.known_number()) } else { quote!(nearest_float(#name)) }
    }

    pub fn assign(&mut self, local: LocalId, value: &Typed) {
        self.write(local, value);
        self.frame.forget(local);
    }

    pub fn write(&mut self, local: LocalId, value: &Typed) {
        let (name, code) = (self.variable(local), value.to(self.repr(local)));
        self.push(quote!(#name = #code;));
        if let Some(float) = self.float_variable(local) {
            // Any other expression may be a call, which must not be made again.
            let nearest =
                if value.is_fixed { value.nearest_float() } else { self.read_back_float(local) };
            self.push(quote!(#float = #nearest;));
        }
    }

    fn pin(&mut self, local: LocalId) {
        if self.program.pins(self.function.local(local)) {
            self.pinned.push(local);
        }
    }

    pub fn field_cache(&mut self, stmt: &Stmt) -> TokenStream {
        self.caches.entry(stmt).or_insert_with(|| self.constants.new_field_cache()).clone()
    }
}

/// A tuple of the parts, or the only one.
pub fn tuple(parts: impl IntoIterator<Item = impl ToTokens>) -> TokenStream {
    match &parts.into_iter().collect::<Vec<_>>()[..] {
        [only] => quote!(#only),
        parts => quote!((#(#parts),*)),
    }
}
