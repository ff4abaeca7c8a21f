//! The items of a whole program: its functions, in modules that rustc compiles side by side.

use crate::constants::{Constants, identifier};
use crate::function::Emitter;
use crate::typed::plain;
use koinec_ir::*;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

/// Each module is a unit of work for one of rustc's threads.
const MIN_MODULES: usize = 4;
/// In statements of Rust. It bounds the memory that printing one takes.
const MAX_MODULE_SIZE: usize = 10_000;

/// What one function needs to know of the others.
pub struct Names<'a> {
    program: &'a Program,
    /// Whether each function is passed its own closure.
    takes_closure: Vec<bool>,
}

impl Names<'_> {
    fn identifier(&self, prefix: &str, id: FunctionId) -> Ident {
        let name = self.program.function(id).name.as_deref().unwrap_or_default();
        identifier(prefix, name.as_bytes(), id.index())
    }

    pub fn body(&self, id: FunctionId) -> Ident {
        self.identifier("run_", id)
    }

    pub fn entry(&self, id: FunctionId) -> Ident {
        self.identifier("enter_", id)
    }

    pub fn code(&self, id: FunctionId) -> Ident {
        self.identifier("CODE_", id)
    }

    pub fn source(&self, id: SourceId) -> Ident {
        source_name(id.0)
    }

    pub fn takes_closure(&self, id: FunctionId) -> bool {
        self.takes_closure[id.index()]
    }
}

pub fn source_name(number: u32) -> Ident {
    format_ident!("SOURCE_{number}")
}

/// The modules, and then the items that they share.
pub fn emit(program: &Program) -> Vec<TokenStream> {
    let takes_closure = program
        .functions
        .iter()
        .map(|function| program.reflective || uses_closure(function))
        .collect();
    let names = Names { program, takes_closure };
    let mut constants = Constants::default();
    let functions = reachable(program)
        .into_iter()
        .map(|id| Emitter::new(program, id, &names, &mut constants).emit());
    let modules = group(functions.collect()).into_iter().enumerate().map(|(number, functions)| {
        let name = format_ident!("part_{number}");
        quote!(use #name::*; mod #name { use super::*; #functions })
    });
    let sources = (0..).zip(&program.sources).map(|(id, source)| {
        let (item, name, origin) =
            (names.source(SourceId(id)), &source.name, Literal::byte_string(&source.origin));
        quote!(static #item: Source = Source { name: #name, origin: #origin };)
    });
    let chunks = program.chunks.iter().map(|chunk| {
        let (role, code) = (role(&chunk.role), names.code(chunk.function));
        quote!(Chunk { role: #role, code: &#code })
    });
    let (chunk_count, constants) = (plain(program.chunks.len()), constants.into_items());
    let shared = quote! {
        static IMAGE: [Chunk; #chunk_count] = [#(#chunks),*];
        #(#sources)*
        #constants
    };
    modules.chain([shared]).collect()
}

fn uses_closure(function: &Function) -> bool {
    let mut uses_it = !function.captures.is_empty();
    walk(&function.body, &mut |stmt| uses_it |= matches!(stmt.definition(), Some((_, Op::Callee))));
    uses_it
}

/// The functions that the chunks make or call, in the order of the source.
fn reachable(program: &Program) -> Vec<FunctionId> {
    let mut is_reached = vec![false; program.functions.len()];
    let mut pending: Vec<_> = program.chunks.iter().map(|chunk| chunk.function).collect();
    while let Some(id) = pending.pop() {
        if std::mem::replace(&mut is_reached[id.index()], true) {
            continue;
        }
        walk_with_shortcuts(&program.function(id).body, &mut |stmt| match (
            stmt.definition(),
            stmt.call().map(|call| &call.target),
        ) {
            (
                Some((_, Op::Closure(function, _) | Op::Inspect(_, Inspection::Runs(function)))),
                _,
            )
            | (_, Some(Target::Known(function))) => pending.push(*function),
            (_, Some(Target::Likely(functions))) => pending.extend(functions),
            _ => {}
        });
    }
    program.function_ids().filter(|id| is_reached[id.index()]).collect()
}

/// Joins neighbouring functions, given with their sizes, into groups of about one size.
fn group(functions: Vec<(TokenStream, usize)>) -> Vec<TokenStream> {
    let total: usize = functions.iter().map(|(_, size)| size).sum();
    let count = MIN_MODULES.max(total.div_ceil(MAX_MODULE_SIZE));
    let mut groups = vec![TokenStream::new(); count];
    let mut before = 0;
    for (code, size) in functions {
        groups[(before + size / 2) * count / (total + 1)].extend(code);
        before += size;
    }
    groups.retain(|group| !group.is_empty());
    groups
}

fn role(role: &Role) -> TokenStream {
    match role {
        Role::Main => quote!(Role::Main),
        Role::Module { name, path } => {
            let name = Literal::byte_string(name);
            quote!(Role::Module { name: #name, path: #path })
        }
        Role::Text { text, name } => {
            let text = Literal::byte_string(text);
            let name = name
                .as_deref()
                .map(Literal::byte_string)
                .map_or(quote!(None), |name| quote!(Some(#name)));
            quote!(Role::Text { text: #text, name: #name })
        }
    }
}
