//! Splits a source into tokens, and a template into text and code.

mod literal;

use crate::ast::BinaryOp::*;
use crate::token::{Spanned, Token};
use koinec_common::Errors;

/// Longer symbols come before those that they start with.
const SYMBOLS: &[(&str, Token)] = &[
    ("...", Token::Ellipsis),
    ("..", Token::DotDot),
    (".", Token::Dot),
    (",", Token::Comma),
    (";", Token::Semicolon),
    ("(", Token::OpenParen),
    (")", Token::CloseParen),
    ("[", Token::OpenBracket),
    ("]", Token::CloseBracket),
    ("{", Token::OpenBrace),
    ("}", Token::CloseBrace),
    ("===", Token::Operator(Identical)),
    ("==", Token::Operator(Equal)),
    ("=", Token::Equals(None)),
    ("!==", Token::Operator(NotIdentical)),
    ("!=", Token::Operator(NotEqual)),
    ("!", Token::Not),
    ("~", Token::Tilde),
    ("#", Token::Hash),
    ("@", Token::At),
    ("::", Token::ColonColon),
    ("--", Token::MinusMinus),
    ("++", Token::Operator(Join)),
    ("+", Token::Operator(Add)),
    ("-", Token::Operator(Subtract)),
    ("**", Token::Operator(Power)),
    ("*", Token::Operator(Multiply)),
    ("/", Token::Operator(Divide)),
    ("%", Token::Operator(Modulo)),
    ("<<", Token::Operator(ShiftLeft)),
    ("<=", Token::Operator(AtMost)),
    ("<", Token::Operator(Less)),
    (">>>", Token::Operator(ShiftRightUnsigned)),
    (">>", Token::Operator(ShiftRight)),
    (">=", Token::Operator(AtLeast)),
    (">", Token::Operator(Greater)),
    ("&&", Token::Operator(And)),
    ("&", Token::Operator(BitAnd)),
    ("||", Token::Operator(Or)),
    ("|", Token::Operator(BitOr)),
    ("^", Token::Operator(BitXor)),
    ("?", Token::Operator(LooseAnd)),
    (":", Token::Operator(LooseOr)),
];

pub struct Tokens {
    /// The last is [`Token::EndOfFile`].
    pub list: Vec<Spanned>,
    pub is_template: bool,
}

pub fn tokenize(text: &str, start: usize, errors: &mut Errors) -> Tokens {
    let mut lexer = Lexer { text, at: start, tokens: Vec::new(), errors };
    lexer.take_while(is_blank);
    let mut is_template = lexer.rest().starts_with('<');
    if is_template {
        lexer.template_text();
    }
    while let Some(first) = lexer.skip_blanks() {
        if lexer.eat("?>") {
            is_template = true;
            lexer.tokens.push((lexer.at - 2, Token::Semicolon, lexer.at));
            lexer.template_text();
            continue;
        }
        let start = lexer.at;
        if let Some(token) = lexer.token(first) {
            lexer.push(start, token);
        }
    }
    lexer.push(text.len(), Token::EndOfFile);
    Tokens { list: lexer.tokens, is_template }
}

struct Lexer<'a, 's> {
    text: &'a str,
    at: usize,
    tokens: Vec<Spanned>,
    errors: &'a mut Errors<'s>,
}

fn is_blank(character: char) -> bool {
    matches!(character, ' ' | '\t'..='\r')
}

/// Beyond ASCII, all but what an input method puts in place of blanks and punctuation.
pub fn is_name_part(character: char) -> bool {
    match character {
        '_' | '$' => true,
        '\0'..='\x7f' | '‐'..='…' | '！'..='～' => character.is_alphanumeric(),
        '、' | '【' | '】' | '\u{200b}'..='\u{200f}' | '\u{feff}' => false,
        _ => !character.is_whitespace(),
    }
}

impl<'a> Lexer<'a, '_> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn eat(&mut self, wanted: &str) -> bool {
        let is_there = self.rest().starts_with(wanted);
        self.at += if is_there { wanted.len() } else { 0 };
        is_there
    }

    fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|character| !belongs(character)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    fn push(&mut self, start: usize, mut token: Token) {
        // A plus beside a quote joins text.
        match self.tokens.last_mut() {
            Some((_, Token::Operator(op @ Add) | Token::Update(op @ Add), _))
                if token.is_quoted() =>
            {
                *op = Join
            }
            Some((_, last, _)) if last.is_quoted() && token == Token::Operator(Add) => {
                token = Token::Operator(Join)
            }
            _ => {}
        }
        self.tokens.push((start, token, self.at));
    }

    /// Moves past blanks and comments, to the first character of a token.
    fn skip_blanks(&mut self) -> Option<char> {
        loop {
            self.take_while(is_blank);
            let Some(comment) = self.comment() else { return self.rest().chars().next() };
            if let Some((_, Token::Equals(value @ None), _)) = self.tokens.last_mut() {
                *value = Some(literal::comment_text(comment));
            }
        }
    }

    /// What stands inside the comment that starts here.
    fn comment(&mut self) -> Option<&'a str> {
        let start = self.at;
        if self.eat("//") {
            return Some(self.take_while(|character| character != '\n' && character != '\r'));
        }
        if !self.rest().starts_with("/*") {
            return None;
        }
        self.at += 1;
        let stars = self.take_while(|character| character == '*').len();
        if stars > 1 && self.eat("/") {
            return Some("");
        }
        let first = self.at;
        while self.at < self.text.len() {
            self.take_while(|character| character != '*');
            let last = self.at;
            if self.take_while(|character| character == '*').len() == stars && self.eat("/") {
                return Some(&self.text[first..last]);
            }
        }
        let closing = "*".repeat(stars);
        self.errors.add(start..first, format!("the comment lacks its closing '{closing}/'"));
        Some("")
    }

    /// Reads up to the next `<?` that no letter follows.
    fn template_text(&mut self) {
        let (start, rest) = (self.at, self.rest());
        let mut openings = rest.match_indices("<?").map(|(offset, _)| offset);
        let opening = openings.find(|offset| {
            !rest[offset + 2..].starts_with(|next: char| next.is_ascii_alphabetic())
        });
        let text = &rest[..opening.unwrap_or(rest.len())];
        self.at += text.len();
        if !text.is_empty() {
            self.push(start, Token::Text(text.as_bytes().into()));
        }
        let tag = self.at;
        self.eat("<?");
        self.take_while(is_blank);
        if self.eat("=") {
            self.push(tag, Token::Echo);
        }
    }

    fn token(&mut self, first: char) -> Option<Token> {
        let second = self.rest().chars().nth(1).unwrap_or(' ');
        // A library's name may have digits for a part, as in `py3.10`.
        let (follows_name, is_member) = match self.tokens.last() {
            Some((_, Token::Name(_), end)) => (*end == self.at, false),
            last => (false, matches!(last, Some((_, Token::Dot, _)))),
        };
        match first {
            '"' | '`' | '\'' => Some(self.string(first)),
            '$' if matches!(second, '"' | '`' | '\'') => Some(self.embed(second)),
            '0'..='9' if !is_member => Some(self.number()),
            '.' if second.is_ascii_digit() && !follows_name => Some(self.number()),
            _ if is_name_part(first) => {
                let word = self.take_while(is_name_part);
                Some(if is_member { Token::Name(word.into()) } else { Token::of_word(word) })
            }
            _ => self.symbol(first),
        }
    }

    fn symbol(&mut self, first: char) -> Option<Token> {
        let Some((_, token)) = SYMBOLS.iter().find(|(symbol, _)| self.eat(symbol)) else {
            self.errors.stray_character(self.at);
            self.at += first.len_utf8();
            return None;
        };
        Some(match *token {
            Token::Operator(op) if self.eat("=") => Token::Update(op),
            _ => token.clone(),
        })
    }
}
