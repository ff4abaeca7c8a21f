//! Guesses at the cause of a syntax error. A hint is a note, so the message stays that of Lua.

use crate::lexer::first_character;
use crate::token::{Kind, Position, Tokens};
use koinec_common::{Syntax, lookalike_note};

static SYNTAX: Syntax = Syntax {
    language: "Lua",
    expectations: &[],
    keywords: "break else elseif end for function goto if local repeat return then until while",
    habits: &[
        ("var let const", "a variable is declared with 'local'"),
        ("fn fun func def", "a function is declared with 'function'"),
        ("elif elsif", "write 'elseif'"),
        ("continue", "write 'goto continue', and end the loop's body with '::continue::'"),
        ("!=", "write '~='"),
        ("! && ||", "the logical operators are 'and', 'or' and 'not'"),
        ("+= -= *= /= ..= ++", "write the whole assignment, as in 'n = n + 1'"),
        ("// /*", "a comment starts with '--'"),
        ("[", "a table is written in braces"),
        ("?", "a choice is written 'a and b or c'"),
    ],
};

/// For the token that the parser could not take.
pub fn hint(tokens: &Tokens, at: Position) -> Option<String> {
    let stray = first_character(tokens.spelling(at)).filter(|_| tokens[at].kind == Kind::Unknown);
    stray
        .and_then(|found| lookalike_note(found, SYNTAX.language))
        .or_else(|| foreign_symbol(tokens, at))
        .or_else(|| meant_keyword(tokens, at.checked_sub(1)?))
        .or_else(|| split_elseif(tokens, at))
}

/// Another language's symbol may be two tokens of Lua, of which either is at fault.
fn foreign_symbol(tokens: &Tokens, at: Position) -> Option<String> {
    let last = tokens.list.len() as Position - 1;
    let runs = [(at, last.min(at + 1)), (at.saturating_sub(1), at), (at, at)];
    runs.into_iter().filter(|_| tokens[at].kind != Kind::Name).find_map(|(first, last)| {
        let text = &tokens.text[tokens[first].start as usize..tokens[last].end as usize];
        SYNTAX
            .habit(str::from_utf8(text).ok().filter(|text| !text.starts_with(char::is_alphabetic))?)
    })
}

fn meant_keyword(tokens: &Tokens, word: Position) -> Option<String> {
    let follows_dot = word > 0 && matches!(tokens[word - 1].kind, Kind::Dot | Kind::Colon);
    let is_alone = tokens[word].kind == Kind::Name && !follows_dot;
    SYNTAX.meant_keyword(str::from_utf8(tokens.spelling(word)).ok().filter(|_| is_alone)?)
}

fn split_elseif(tokens: &Tokens, at: Position) -> Option<String> {
    (tokens[at].kind == Kind::Eof).then_some(())?;
    let [first, _] = tokens.list.array_windows().find(|[first, second]| {
        (first.kind, second.kind) == (Kind::Else, Kind::If) && first.line == second.line
    })?;
    Some(format!("the 'else if' on line {} needs an 'end' of its own, unlike 'elseif'", first.line))
}
