//! What the macro is asked to compile, and which of its tokens to blame.

use crate::Mistake;
use crate::pipeline::{Failure, Job, Source};
use crate::tokens::{self, Layout};
use proc_macro::{Delimiter, Span, TokenStream, TokenTree};

pub struct Input {
    pub job: Job,
    source_span: Span,
    /// Of a source that is given as tokens.
    layout: Option<Layout>,
}

impl Input {
    pub fn parse(input: TokenStream) -> Result<Input, Mistake> {
        let input: Vec<_> = input.into_iter().map(unwrap).collect();
        let [dialect, form, source, parameters @ ..] = &input[..] else {
            return Err(Mistake::new(Span::call_site(), "expected a dialect and a source"));
        };
        let source_span = source.span();
        let (file, line, column) = (source_span.file(), source_span.line(), source_span.column());
        let (source, layout) = match (source, &*form.to_string()) {
            (TokenTree::Literal(path), "file") => (Source::File(path.to_string()), None),
            (TokenTree::Literal(literal), _) => {
                (Source::String { literal: literal.to_string(), file, line, column }, None)
            }
            (TokenTree::Group(group), "inline") if group.delimiter() == Delimiter::Brace => {
                let (text, layout) = tokens::spell(group)?;
                (Source::Text { text, file }, Some(layout))
            }
            _ => return Err(Mistake::new(source_span, crate::pipeline::EXPECTED_SOURCE)),
        };
        let job = Job { dialect: dialect_of(dialect)?, source, parameters: names(parameters)? };
        Ok(Input { job, source_span, layout })
    }

    pub fn blame(&self, failure: Failure) -> Vec<Mistake> {
        let errors = match failure {
            Failure::Whole(message) => return vec![Mistake::new(self.source_span, message)],
            Failure::Script(errors) => errors,
        };
        let blame = |error: koinec_driver::Excerpt| match (&self.layout, error.offset_in_main) {
            (Some(layout), Some(offset)) => Mistake::new(layout.span_at(offset), error.brief),
            _ => Mistake::new(self.source_span, error.quoted),
        };
        errors.into_iter().map(blame).collect()
    }
}

/// Takes off the invisible brackets that another macro puts around what it passes on.
fn unwrap(token: TokenTree) -> TokenTree {
    if let TokenTree::Group(group) = &token
        && group.delimiter() == Delimiter::None
        && let Ok([inner]) = <[_; 1]>::try_from(Vec::from_iter(group.stream()))
    {
        return unwrap(inner);
    }
    token
}

fn dialect_of(token: &TokenTree) -> Result<String, Mistake> {
    let (name, known) = (token.to_string(), Vec::from_iter(koinec_driver::dialect_names()));
    if known.contains(&name.as_str()) {
        return Ok(name);
    }
    let known = known.join(", ");
    Err(Mistake::new(token.span(), format!("unknown dialect `{name}`: try one of {known}")))
}

fn names(parameters: &[TokenTree]) -> Result<Vec<String>, Mistake> {
    let mut names = Vec::new();
    for parameter in parameters {
        let name = parameter.to_string().trim_start_matches("r#").to_owned();
        if names.contains(&name) {
            return Err(Mistake::new(parameter.span(), format!("duplicate argument `{name}`")));
        }
        names.push(name);
    }
    Ok(names)
}
