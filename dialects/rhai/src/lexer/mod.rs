//! Splits text into tokens.
//!
//! Two things that the grammar would need to look ahead for are settled here. A minus sign joins the
//! number after it where an operand is due. An operand that may be left out, such as the value of
//! `return` or an end of a range, is filled in.

mod number;
mod string;

use crate::ast::{Infix, Literal};
use crate::syntax::SYNTAX;
use koinec_common::{Cursor, Errors};

#[derive(Clone, Debug, PartialEq)]
pub enum Token<'s> {
    Name(&'s str),
    /// A keyword, or punctuation.
    Word(&'s str),
    Literal(Literal),
    String(String),
    /// An operator with no other meaning.
    Infix(Infix),
    Range(Infix),
    Assign(Infix),
    OpenTemplate,
    CloseTemplate,
}

pub type Spanned<'s> = (usize, Token<'s>, usize);

const KEYWORDS: &[&str] = &[
    "_", "as", "break", "catch", "const", "continue", "do", "else", "export", "fn", "for", "if",
    "import", "in", "let", "loop", "private", "return", "switch", "this", "throw", "try", "until",
    "while",
];

const RESERVED: &str = "async await case default go goto is match module new nil null package \
    protected public shared spawn static super sync thread use var void with yield";

/// Names that can only be called, and those that can also be called as methods.
const FUNCTIONS: &[&str] = &["Fn", "debug", "eval", "is_def_fn", "is_def_var", "print"];
const METHODS: &[&str] = &["call", "curry", "is_shared", "type_of"];

/// The longest first. The lexer takes the first that fits.
const SYMBOLS: &str = "=== !== ::< ... ..= **= <<= >>= ++ -- -> <- <| |> := :; !. (* *) \
    == != <= >= && || ?? ** << >> .. :: => ?. ?[ #{ += -= *= /= %= &= |= ^= \
    + - * / % & | ^ < > = ! . , ; : ( ) [ ] { } ? # @ $ ~";

pub fn tokenize<'s>(cursor: Cursor<'s>, errors: &mut Errors) -> Vec<Spanned<'s>> {
    let mut lexer = Lexer { cursor, tokens: Vec::new(), braces: Vec::new(), errors };
    while lexer.skip_blanks() {
        lexer.token();
    }
    lexer.fill_in(&Token::Word(";"), lexer.tokens.last().map_or(0, |&(_, _, end)| end));
    lexer.tokens
}

struct Lexer<'s, 'e, 'r> {
    cursor: Cursor<'s>,
    tokens: Vec<Spanned<'s>>,
    /// For each open brace, where its template starts if it is that of a `${`.
    braces: Vec<Option<usize>>,
    errors: &'e mut Errors<'r>,
}

fn is_word_part(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

fn operator(symbol: &str) -> Option<Infix> {
    let comparison = ["==", "!=", "<", "<=", ">", ">="].into_iter().find(|&known| known == symbol);
    Some(Infix::Compute(match symbol {
        "+" => "add",
        "-" => "subtract",
        "*" => "multiply",
        "/" => "divide",
        "%" => "remainder",
        "**" => "power",
        "<<" => "shift_left",
        ">>" => "shift_right",
        "&" => "bit_and",
        "|" => "bit_or",
        "^" => "bit_xor",
        "&&" => return Some(Infix::And),
        _ => return comparison.map(Infix::Compare),
    }))
}

impl<'s> Lexer<'s, '_, '_> {
    fn previous(&self) -> Option<&Token<'s>> {
        self.tokens.last().map(|(_, token, _)| token)
    }

    fn push(&mut self, start: usize, token: Token<'s>) {
        self.fill_in(&token, start);
        self.tokens.push((start, token, self.cursor.at));
    }

    fn fill_in(&mut self, next: &Token, at: usize) {
        let ends_operand = matches!(next, Token::Word(")" | "]" | "}" | "," | ";" | "=>"));
        let literal = match self.previous() {
            Some(Token::Range(_) | Token::Word("return" | "break" | "throw")) if ends_operand => {
                Literal::Unit
            }
            _ if matches!(next, Token::Range(_)) && !self.follows_operand() => Literal::Integer(0),
            _ => return,
        };
        self.tokens.push((at, Token::Literal(literal), at));
    }

    fn follows_operand(&self) -> bool {
        use Token::*;
        matches!(
            self.previous(),
            Some(Name(_) | Literal(_) | String(_) | CloseTemplate | Word(")" | "]" | "}" | "this"))
        )
    }

    /// As in the engine, where `-1.abs()` means `-(1.abs())` after a few tokens.
    fn minus_joins_number(&self) -> bool {
        !self.follows_operand()
            && !matches!(self.previous(), Some(Token::Word("=>" | "break" | "switch")))
    }

    /// Tells whether a token follows.
    fn skip_blanks(&mut self) -> bool {
        loop {
            self.cursor.eat_while(|next| next.is_ascii_whitespace());
            if self.cursor.eat("//") {
                self.cursor.eat_rest_of_line();
            } else if self.cursor.eat("/*") {
                // As in the engine, the end of the text also ends it.
                self.cursor.eat_nested_comment();
            } else {
                return !self.cursor.rest().is_empty();
            }
        }
    }

    fn token(&mut self) {
        let start = self.cursor.at;
        match self.cursor.rest().as_bytes() {
            [b'0'..=b'9', ..] => self.number(),
            [b'-', b'0'..=b'9', ..] if self.minus_joins_number() => self.number(),
            [b'"', ..] => self.string(),
            [b'\'', ..] => self.character(),
            [b'`', ..] => self.open_template(),
            [b'#', b'"' | b'#', ..] => self.raw_string(),
            [first, ..] if is_word_part(char::from(*first)) => self.word(),
            [b'!', b'i', b'n', after @ ..]
                if !after.first().is_some_and(|&next| is_word_part(char::from(next))) =>
            {
                self.cursor.at += 3;
                self.push(start, Token::Infix(Infix::In { is_negated: true }));
            }
            _ => self.symbol(),
        }
    }

    fn word(&mut self) {
        let start = self.cursor.at;
        let word = self.cursor.eat_while(is_word_part);
        let token = match word {
            "true" | "false" => Token::Literal(Literal::Bool(word == "true")),
            _ if KEYWORDS.contains(&word) => Token::Word(word),
            _ => Token::Name(word),
        };
        if self.is_reserved(word) {
            let message = format!("'{word}' is a reserved keyword");
            self.errors.add_with_notes(start..self.cursor.at, message, SYNTAX.habit(word));
        } else if word != "_"
            && !word.trim_start_matches('_').starts_with(|first: char| first.is_ascii_alphabetic())
        {
            self.errors
                .add(start..self.cursor.at, format!("Variable name is not proper: '{word}'"));
        }
        self.push(start, token);
    }

    fn is_reserved(&mut self, word: &str) -> bool {
        if !FUNCTIONS.contains(&word) && !METHODS.contains(&word) {
            return RESERVED.split(' ').any(|reserved| reserved == word);
        }
        let end = self.cursor.at;
        // A full-width bracket gets an error of its own.
        let is_called = self.skip_blanks() && self.cursor.rest().starts_with(['(', '!', '（']);
        self.cursor.at = end;
        match self.previous() {
            Some(Token::Word("fn" | "::")) => true,
            Some(Token::Word("." | "?.")) => !is_called || !METHODS.contains(&word),
            _ => !is_called,
        }
    }

    fn symbol(&mut self) {
        let start = self.cursor.at;
        let first = self.cursor.rest().as_bytes()[0];
        let mut symbols = SYMBOLS.split(' ').filter(|symbol| symbol.as_bytes()[0] == first);
        let Some(symbol) = symbols.find(|symbol| self.cursor.eat(symbol)) else {
            self.errors.stray_character(start);
            self.cursor.eat_char();
            return;
        };
        let token = match symbol {
            "+" | "-" | "|" | "||" | "??" | "!" | "=" | "=>" | "." | "?." | "?[" | "," | ";"
            | ":" | "::" | "(" | ")" | "[" | "]" | "{" | "#{" | "}" => Token::Word(symbol),
            ".." | "..=" => Token::Range(Infix::Range { is_inclusive: symbol == "..=" }),
            _ => match (operator(symbol), symbol.strip_suffix('=').and_then(operator)) {
                (Some(infix), _) => Token::Infix(infix),
                (_, Some(infix @ Infix::Compute(_))) => Token::Assign(infix),
                _ => {
                    return self.errors.add_with_notes(
                        start..self.cursor.at,
                        reserved_symbol(symbol),
                        SYNTAX.habit(symbol),
                    );
                }
            },
        };
        self.push(start, token);
        match symbol {
            "{" | "#{" => self.braces.push(None),
            "}" => {
                if let Some(template) = self.braces.pop().flatten() {
                    self.template_text(template);
                }
            }
            _ => {}
        }
    }
}

fn reserved_symbol(symbol: &str) -> String {
    let instead = match symbol {
        "===" => "==",
        "!==" => "!=",
        "++" => "+= 1",
        "--" => "-= 1",
        ":=" => "=",
        "<-" => "< -",
        "#" => "#{",
        _ => return format!("'{symbol}' is a reserved symbol"),
    };
    format!("'{symbol}' is a reserved symbol: write '{instead}' instead")
}
