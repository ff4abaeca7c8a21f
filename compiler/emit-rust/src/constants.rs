//! The statics and caches that all of a program's functions share.

use crate::typed::{Typed, plain};
use koinec_ir::{Bytes, Constant, Data, Type};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};
use std::collections::HashMap;

#[derive(Default)]
pub struct Constants {
    strings: HashMap<Bytes, Ident>,
    string_items: TokenStream,
    globals: HashMap<Bytes, usize>,
    field_caches: usize,
    templates: HashMap<Vec<u8>, usize>,
}

/// An identifier made of what Rust allows of `name`, and a number that makes it unique.
pub fn identifier(prefix: &str, name: &[u8], number: usize) -> Ident {
    const MAX_LEN: usize = 32;
    let allowed = |&byte: &u8| if byte.is_ascii_alphanumeric() { char::from(byte) } else { '_' };
    format_ident!("{prefix}{}_{number}", name.iter().take(MAX_LEN).map(allowed).collect::<String>())
}

impl Constants {
    pub fn constant(&mut self, constant: &Constant) -> Typed {
        match constant {
            Constant::Nil => Typed::nil(),
            Constant::Bool(truth) => Typed::new(quote!(#truth), constant.ty()),
            Constant::Int(int) => Typed::int(*int),
            Constant::Float(float) => Typed::float(*float),
            Constant::String(bytes) => Typed::new(self.string(bytes), Type::STRING),
        }
    }

    pub fn string(&mut self, bytes: &Bytes) -> TokenStream {
        let number = self.strings.len();
        let name = self.strings.entry(bytes.clone()).or_insert_with(|| {
            let (name, len, text) =
                (identifier("S_", bytes, number), plain(bytes.len()), Literal::byte_string(bytes));
            self.string_items.extend(quote!(static #name: Literal<#len> = Literal::new(#text);));
            name
        });
        quote!(#name.string())
    }

    pub fn global_cache(&mut self, name: &Bytes) -> TokenStream {
        let next = self.globals.len();
        let index = plain(*self.globals.entry(name.clone()).or_insert(next));
        quote!(caches.globals[#index])
    }

    pub fn new_field_cache(&mut self) -> TokenStream {
        let index = plain(self.field_caches);
        self.field_caches += 1;
        quote!(caches.fields[#index])
    }

    /// The template for these keys, and the keys as the runtime takes them.
    pub fn template(&mut self, keys: &[Bytes]) -> (TokenStream, Literal) {
        let (joined, next) = (keys.join(&0), self.templates.len());
        let literal = Literal::byte_string(&joined);
        let index = plain(*self.templates.entry(joined).or_insert(next));
        (quote!(caches.templates[#index]), literal)
    }

    pub fn into_items(self) -> TokenStream {
        let counts = [self.field_caches, self.globals.len(), self.templates.len()].map(plain);
        let strings = self.string_items;
        quote! {
            type ProgramCaches = Caches<#(#counts),*>;
            thread_local!(static CACHES: std::mem::ManuallyDrop<ProgramCaches> = const { Caches::new() });
            #[inline(always)]
            fn thread_caches() -> &'static ProgramCaches {
                Caches::of_thread(&CACHES)
            }
            #strings
        }
    }
}

/// Writes data in the form that the runtime's `new_data` documents and reads.
pub fn encode(data: &Data, out: &mut Vec<u8>) {
    match data {
        Data::Constant(constant) => encode_constant(constant, out),
        Data::Table { entries, items } => {
            out.push(b'T');
            out.extend(
                [entries.len(), items.len()]
                    .into_iter()
                    .flat_map(|count| (count as u32).to_le_bytes()),
            );
            for (key, value) in entries {
                encode_constant(key, out);
                encode(value, out);
            }
            items.iter().for_each(|item| encode(item, out));
        }
    }
}

fn encode_constant(constant: &Constant, out: &mut Vec<u8>) {
    match constant {
        Constant::Nil => out.push(b'n'),
        Constant::Bool(truth) => out.push(if *truth { b't' } else { b'f' }),
        Constant::Int(int) => out.extend([b'i'].into_iter().chain(int.to_le_bytes())),
        Constant::Float(float) => out.extend([b'd'].into_iter().chain(float.to_le_bytes())),
        Constant::String(bytes) => {
            out.extend([b's'].into_iter().chain((bytes.len() as u32).to_le_bytes()));
            out.extend_from_slice(bytes);
        }
    }
}
