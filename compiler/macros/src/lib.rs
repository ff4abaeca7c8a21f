//! The compiler's part of `koinec_script::script!`. Internal to koinec.
//!
//! The pipeline needs a bigger stack than rustc's, so it runs on a thread of its own. Rustc's tokens
//! exist only on rustc's thread. So this crate handles them with `proc_macro` alone, and
//! `proc-macro2`, which decides once whether rustc is at hand, is only ever used where it is not.
#![doc(hidden)]

mod input;
mod pipeline;
mod tokens;

use input::Input;
use proc_macro::{Delimiter, Group, Literal, Span, TokenStream, TokenTree};

/// Takes `DIALECT file|inline SOURCE PARAMETER...`, and gives the items of a module.
#[proc_macro]
pub fn compile(input: TokenStream) -> TokenStream {
    let expansion = Input::parse(input).map_err(|mistake| vec![mistake]).and_then(expand);
    expansion.unwrap_or_else(|mistakes| {
        let mut items = parse("pub static PROGRAM: Program = Program::FAILED;");
        items.extend(mistakes.into_iter().map(Mistake::into_tokens));
        items
    })
}

fn expand(input: Input) -> Result<TokenStream, Vec<Mistake>> {
    let compiled = pipeline::run(&input.job).map_err(|failure| input.blame(failure))?;
    let mut items = parse(&compiled.items);
    // Rustc tells Cargo of each file that it reads.
    for file in compiled.files {
        items.extend(parse(&format!("const _: &[u8] = include_bytes!({file:?});")));
    }
    Ok(items)
}

fn parse(text: &str) -> TokenStream {
    text.parse().expect("koinec writes valid Rust")
}

/// A compile error.
struct Mistake {
    message: String,
    span: Span,
}

impl Mistake {
    fn new(span: Span, message: impl Into<String>) -> Mistake {
        Mistake { message: message.into(), span }
    }

    fn into_tokens(self) -> TokenStream {
        let message = TokenTree::from(Literal::string(&self.message));
        let arguments = TokenTree::from(Group::new(Delimiter::Brace, message.into()));
        let place = |mut token: TokenTree| {
            token.set_span(self.span);
            token
        };
        parse("compile_error!").into_iter().chain([arguments]).map(place).collect()
    }
}
