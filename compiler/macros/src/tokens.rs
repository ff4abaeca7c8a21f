//! The text of a script that is given as Rust tokens.
//!
//! Tokens lose what Rust takes for a comment, such as Lua's `// 2`. So the text is read from the
//! Rust file wherever it can be, and spelled from the tokens only if another macro assembled them.

use crate::Mistake;
use proc_macro::{Delimiter, Group, Spacing, Span, TokenStream, TokenTree};

const USE_A_STRING: &str = "write the script as a string: r#\"...\"#";

/// The offset in the text at which each token starts, in order. The last is the closing brace.
pub struct Layout(Vec<(usize, Span)>);

impl Layout {
    pub fn span_at(&self, offset: usize) -> Span {
        let after = self.0.partition_point(|&(start, _)| start <= offset);
        self.0[after.saturating_sub(1)].1
    }
}

struct Token {
    text: String,
    span: Span,
    /// Nothing may stand between it and the next.
    is_joined: bool,
}

/// What puts a text at a line and column of its file, both from 1.
pub fn margin(line: usize, column: usize) -> String {
    "\n".repeat(line.saturating_sub(1)) + &" ".repeat(column.saturating_sub(1))
}

/// The contents of the braces, on the lines where they stand.
pub fn spell(braces: &Group) -> Result<(String, Layout), Mistake> {
    let mut tokens = Vec::new();
    flatten(braces.stream(), &mut tokens);
    if let Some(token) = tokens.iter().find(|token| is_quoted_string(&token.text)) {
        let message =
            format!("Rust's tokens cannot hold a string in single quotes: {USE_A_STRING}");
        return Err(Mistake::new(token.span, message));
    }
    let start = braces.span_open().end();
    let margin = margin(start.line(), start.column());
    let written = braces.span().source_text();
    let written = written.as_deref().and_then(|text| text.strip_prefix('{')?.strip_suffix('}'));
    let (text, mut layout) = match written {
        None => assemble(margin, &tokens, braces.span()),
        Some(written) => match locate(&(margin.clone() + written), &tokens, &start.file()) {
            Some(layout) => {
                let text = margin + written;
                check_gaps(&text, &tokens, &layout)?;
                (text, layout)
            }
            None if written.contains("//") => {
                let message =
                    format!("another macro has dropped what follows `//`: {USE_A_STRING}");
                return Err(Mistake::new(braces.span(), message));
            }
            None => assemble(margin, &tokens, braces.span()),
        },
    };
    layout.push((text.len(), braces.span_close()));
    Ok((text, Layout(layout)))
}

fn flatten(stream: TokenStream, tokens: &mut Vec<Token>) {
    for tree in stream {
        let TokenTree::Group(group) = &tree else {
            let is_joined = matches!(&tree, TokenTree::Punct(it) if it.spacing() == Spacing::Joint);
            tokens.push(Token { text: tree.to_string(), span: tree.span(), is_joined });
            continue;
        };
        let is_single = group.stream().into_iter().count() == 1;
        let (open, close) = match group.delimiter() {
            Delimiter::Brace => ("{", "}"),
            Delimiter::Bracket => ("[", "]"),
            Delimiter::None if is_single => ("", ""),
            Delimiter::Parenthesis | Delimiter::None => ("(", ")"),
        };
        tokens.push(Token { text: open.into(), span: group.span_open(), is_joined: false });
        flatten(group.stream(), tokens);
        tokens.push(Token { text: close.into(), span: group.span_close(), is_joined: false });
    }
}

/// Rust has reported it too, as a character that is too long.
fn is_quoted_string(token: &str) -> bool {
    let inner = token.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\''));
    inner.is_some_and(|inner| inner.chars().count() != 1 && !inner.starts_with('\\'))
}

/// Where each token is in the text, if they are all there.
fn locate(text: &str, tokens: &[Token], file: &str) -> Option<Vec<(usize, Span)>> {
    let line_starts = [0].into_iter().chain(text.match_indices('\n').map(|(end, _)| end + 1));
    let line_starts: Vec<_> = line_starts.collect();
    let find = |Token { text: spelling, span, .. }: &Token| {
        let line_start = *line_starts.get(span.line().checked_sub(1)?)?;
        let (column, _) = text[line_start..].char_indices().nth(span.column().checked_sub(1)?)?;
        let found = &text[line_start + column..];
        // The tokens of a doc comment, and the name of a lifetime, share the span of the whole.
        let is_there = !spelling.is_empty() && found.starts_with(spelling.lines().next()?)
            || ["//", "/*", "'"].iter().any(|start| found.starts_with(start));
        (is_there && span.file() == file).then_some((line_start + column, *span))
    };
    let layout: Vec<_> = tokens.iter().map(find).collect::<Option<_>>()?;
    layout.is_sorted_by_key(|&(offset, _)| offset).then_some(layout)
}

/// Rust reports a character that starts none of its tokens, and leaves it out.
fn check_gaps(text: &str, tokens: &[Token], layout: &[(usize, Span)]) -> Result<(), Mistake> {
    for (token, &(offset, span)) in tokens.iter().zip(layout) {
        let after = text.get(offset + token.text.len()..).unwrap_or_default().trim_start();
        if let Some(stray @ ('`' | '\\')) = after.chars().next() {
            let message =
                format!("Rust's tokens cannot hold the {stray} after this: {USE_A_STRING}");
            return Err(Mistake::new(span, message));
        }
    }
    Ok(())
}

/// Some dialects care for line breaks and spaces, so the tokens within `braces` keep theirs. Those
/// from elsewhere stand apart, on the line that has been reached.
fn assemble(mut text: String, tokens: &[Token], braces: Span) -> (String, Vec<(usize, Span)>) {
    let mut layout = Vec::new();
    let mut line = braces.line();
    let mut previous: Option<&Token> = None;
    for token in tokens {
        let span = token.span;
        let touches = |previous: &Token| {
            let end = previous.span.end();
            previous.is_joined || (end.line(), end.column()) == (span.line(), span.column())
        };
        if span.file() == braces.file() && (line + 1..=braces.end().line()).contains(&span.line()) {
            text += &"\n".repeat(span.line() - line);
            line = span.line();
        } else if !previous.is_none_or(touches) {
            text.push(' ');
        }
        layout.push((text.len(), span));
        text += &token.text;
        previous = Some(token);
    }
    (text, layout)
}
