//! Says in plain words what the parser expected.

use crate::lexer::Spanned;
use crate::syntax::{END_OF_LINE, SYNTAX};
use crate::token::{Token, keyword};
use koinec_common::{Expected, SourceText};
use koinec_ir::Diagnostic;

const CHANGING_A_VARIABLE: &str =
    "a variable changes by `add 1 to n`, `sub`, `mul`, `div` or `set`";

pub fn explain(
    source: &SourceText,
    tokens: &[Spanned],
    rejected: Spanned,
    expected: &[String],
) -> Diagnostic {
    let expected = Expected(expected);
    let (start, token, end) = rejected;
    let spelling = &source.text[start..end];
    let found = match token {
        Token::EndOfFile => "the end of the file".to_owned(),
        Token::Quote => "a string".to_owned(),
        _ if spelling.is_empty() => END_OF_LINE.to_owned(),
        _ if keyword(spelling).is_some() => format!("the keyword `{spelling}`"),
        _ => format!("`{spelling}`"),
    };
    let message = match expected.in_words(SYNTAX.expectations) {
        Some(words) => format!("expected {words}, found {found}"),
        None => format!("did not expect {found} here"),
    };
    let before = &tokens[..tokens.partition_point(|&(other, ..)| other < start)];
    let mut diagnostic = Diagnostic::error(source.span(start..end), message);
    let hint = match (before.last().map(|&(_, previous, _)| previous), token) {
        _ if keyword(spelling).is_some()
            && expected.allows("name")
            && !expected.allows("while") =>
        {
            Some("a keyword cannot be used as a name")
        }
        (_, Token::Reserved) => Some("this word is reserved, and cannot be used as a name"),
        (Some(Token::Plus | Token::Minus | Token::Star | Token::Slash), Token::Equals) => {
            Some(CHANGING_A_VARIABLE)
        }
        (_, Token::Plus | Token::Star | Token::Slash) if source.text[end..].starts_with('=') => {
            Some(CHANGING_A_VARIABLE)
        }
        (Some(Token::Percent), _) => Some("`%` is the remainder; write a half as 0.5"),
        (_, Token::OpenParen | Token::OpenBracket) if expected.allows("call(") => {
            Some("a call or an index has no space before its bracket")
        }
        (_, Token::End) if expected.allows("block{") && !expected.allows("quote") => {
            Some("the `{` of a block goes on the same line as its header")
        }
        _ => None,
    };
    diagnostic.notes.extend(hint.map(str::to_owned));
    if let Some(&(open, _, end)) = open_bracket(before)
        && source.line(open) < diagnostic.span.line
    {
        let (bracket, line) = (&source.text[open..end], source.line(open));
        diagnostic.notes.push(format!("the `{bracket}` on line {line} is still open"));
    }
    diagnostic
}

/// The innermost bracket that these tokens leave open, unless that is a block.
fn open_bracket(tokens: &[Spanned]) -> Option<&Spanned> {
    use Token::*;
    let mut closed = 0;
    let innermost = tokens.iter().rev().find(|(_, token, _)| {
        match token {
            CloseParen | CloseBracket | CloseBrace => closed += 1,
            OpenParen | OpenCall | OpenParameters | OpenBracket | OpenIndex | OpenObject
            | OpenBlock => closed -= 1,
            _ => {}
        }
        closed < 0
    });
    innermost.filter(|&&(_, token, _)| token != OpenBlock)
}
