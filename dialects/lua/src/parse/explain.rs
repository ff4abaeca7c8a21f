//! Words syntax errors as Lua does, from what the parser could have taken and what is open.
//!
//! Lua passes over every optional part, and complains of the first thing that it cannot do without.

use super::hints::hint;
use super::nesting::{Nesting, Open};
use crate::problem::{Problem, Stage};
use crate::token::{Extent, Kind, Position, Tokens};
use koinec_common::{Expectations, Expected};
use koinec_ir::Diagnostic;
use std::collections::HashSet;

const UNEXPECTED_SYMBOL: &str = "unexpected symbol";
const SYNTAX_ERROR: &str = "syntax error";

/// A token that the parser could not take.
pub struct Rejection {
    pub at: Position,
    /// The terminals that would have done, spelled as in the grammar.
    pub expected: Vec<String>,
}

pub fn explain(tokens: &Tokens, rejections: &[Rejection], problems: &mut Vec<Problem>) {
    let mut nesting = Nesting::default();
    let mut next = 0;
    let mut broken_bracket = None;
    let malformed: HashSet<_> = problems.iter().map(|problem| problem.at).collect();
    let mut broken_line = None;
    for (index, rejection) in rejections.iter().enumerate() {
        let at = rejection.at;
        for position in next..at {
            nesting.step(position, tokens[position].kind);
        }
        next = next.max(at);
        // The parser resumes at a statement, so it trips over the rest of what it broke off.
        let in_broken_bracket = nesting.open.iter().any(|open| Some(open.at) == broken_bracket);
        let follows_damage = at.checked_sub(1).is_some_and(|previous| {
            malformed.contains(&previous) || Some(tokens[previous].line) == broken_line
        });
        if follows_damage || index > 0 && (in_broken_bracket || ends_block(tokens[at].kind)) {
            continue;
        }
        let brackets = nesting.open.iter().rev().take_while(|open| open.is_bracket());
        broken_bracket = brackets.last().map(|open| open.at);

        let message = Situation { tokens, nesting: &nesting, rejection }.complaint();
        let span = tokens.span(Extent::at(at), at);
        let mut diagnostic = Diagnostic::error(span, message + &tokens.near(at));
        diagnostic.notes.extend(hint(tokens, at));
        broken_line = Some(tokens[at].line);
        problems.push(Problem { at, stage: Stage::Syntactic, diagnostic });
    }
}

fn ends_block(kind: Kind) -> bool {
    matches!(kind, Kind::End | Kind::Else | Kind::ElseIf | Kind::Until | Kind::Eof)
}

struct Situation<'a> {
    tokens: &'a Tokens<'a>,
    nesting: &'a Nesting,
    rejection: &'a Rejection,
}

impl Situation<'_> {
    fn allows(&self, terminal: &str) -> bool {
        Expected(&self.rejection.expected).allows(terminal)
    }

    fn kind_before(&self, position: Position) -> Option<Kind> {
        position.checked_sub(1).map(|before| self.tokens[before].kind)
    }

    fn complaint(&self) -> String {
        let found = self.tokens[self.rejection.at].kind;
        let may_end_block = ["end", "until", "eof"].iter().any(|closer| self.allows(closer));
        let may_start_something = self.allows("while") || self.allows("nil");
        let in_parameters = self.nesting.open.last().is_some_and(|open| open.is_parameter_list());
        if self.allows("[") && self.allows(".") && !self.allows("+") {
            self.unfinished_statement(found)
        } else if may_end_block && (ends_block(found) || !may_start_something) {
            self.unclosed()
        } else if may_start_something || (self.allows("name") && self.allows("(")) {
            UNEXPECTED_SYMBOL.to_owned()
        } else if (self.allows(")") && !in_parameters) || self.allows("}") {
            self.unclosed()
        } else {
            format!("{} expected", self.missing())
        }
    }

    fn missing(&self) -> &'static str {
        const EXPECTATIONS: Expectations = &[
            (&["name", "..."], "<name> or '...'"),
            (&["name"], "<name>"),
            (&["in", "="], "'=' or 'in'"),
            (&["in"], "'in'"),
            (&["then"], "'then'"),
            (&["do"], "'do'"),
            (&[")"], "')'"),
            (&["]"], "']'"),
            (&["("], "'('"),
            (&["::"], "'::'"),
            (&["="], "'='"),
            (&[","], "','"),
            (&[">"], "'>'"),
            (&["string"], "function arguments"),
        ];
        Expected(&self.rejection.expected).in_words(EXPECTATIONS).unwrap_or("symbol")
    }

    /// After a statement's leading `a.b`, `f()` or `(a)`, or a further target of an assignment.
    fn unfinished_statement(&self, found: Kind) -> String {
        let last = self.kind_before(self.rejection.at);
        let is_target = matches!(last, Some(Kind::Name | Kind::CloseBracket));
        let is_group =
            last == Some(Kind::CloseParen) && self.nesting.closed == Some(Kind::OpenParen);
        let in_list = self.kind_before(self.nesting.chain_start) == Some(Kind::Comma);
        if is_target && in_list {
            "'=' expected".to_owned()
        } else if is_target || is_group || in_list || matches!(found, Kind::Assign | Kind::Comma) {
            SYNTAX_ERROR.to_owned()
        } else if ends_block(found) {
            self.unclosed()
        } else {
            UNEXPECTED_SYMBOL.to_owned()
        }
    }

    /// Asks for the end of the innermost open block or bracket.
    fn unclosed(&self) -> String {
        let Some(&open) = self.nesting.open.last() else { return "<eof> expected".to_owned() };
        let closer = match open.closer() {
            Kind::CloseParen => ")",
            Kind::CloseBracket => "]",
            Kind::CloseBrace => "}",
            Kind::Until => "until",
            _ => "end",
        };
        let line = self.opening_line(open);
        if line == self.tokens[self.rejection.at].line {
            return format!("'{closer}' expected");
        }
        let opener = String::from_utf8_lossy(self.tokens.spelling(open.at));
        format!("'{closer}' expected (to close '{opener}' at line {line})")
    }

    fn opening_line(&self, open: Open) -> u32 {
        let position = match open.kind {
            Kind::CallParen => open.chain_start,
            Kind::Function if self.tokens[open.at + 1].kind != Kind::Name => open.at + 1,
            Kind::Function if self.kind_before(open.at) == Some(Kind::Local) => open.at + 2,
            _ => open.at,
        };
        self.tokens[position.min(self.rejection.at)].line
    }
}
