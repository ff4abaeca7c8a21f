//! Splits a source into tokens, and a template into text and code.

mod literal;

use crate::ast::BinaryOp::*;
use crate::token::{Spanned, Token};
use koinec_common::{Cursor, Errors, is_lookalike};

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

pub fn tokenize(cursor: Cursor, errors: &mut Errors) -> Tokens {
    let mut lexer = Lexer { cursor, tokens: Vec::new(), errors };
    lexer.cursor.eat_while(is_blank);
    let mut is_template = lexer.cursor.rest().starts_with('<');
    if is_template {
        lexer.template_text();
    }
    while let Some(first) = lexer.skip_blanks() {
        if lexer.cursor.eat("?>") {
            is_template = true;
            lexer.tokens.push((lexer.cursor.at - 2, Token::Semicolon, lexer.cursor.at));
            lexer.template_text();
            continue;
        }
        let start = lexer.cursor.at;
        if let Some(token) = lexer.token(first) {
            lexer.push(start, token);
        }
    }
    lexer.push(lexer.cursor.at, Token::EndOfFile);
    Tokens { list: lexer.tokens, is_template }
}

struct Lexer<'a, 's> {
    cursor: Cursor<'a>,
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
        _ => !is_lookalike(character),
    }
}

impl<'a> Lexer<'a, '_> {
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
        self.tokens.push((start, token, self.cursor.at));
    }

    /// Moves past blanks and comments, to the first character of a token.
    fn skip_blanks(&mut self) -> Option<char> {
        loop {
            self.cursor.eat_while(is_blank);
            let Some(comment) = self.comment() else { return self.cursor.peek() };
            if let Some((_, Token::Equals(value @ None), _)) = self.tokens.last_mut() {
                *value = Some(literal::comment_text(comment));
            }
        }
    }

    /// What stands inside the comment that starts here.
    fn comment(&mut self) -> Option<&'a str> {
        let start = self.cursor.at;
        if self.cursor.eat("//") {
            return Some(self.cursor.eat_rest_of_line());
        }
        if !self.cursor.rest().starts_with("/*") {
            return None;
        }
        self.cursor.at += 1;
        let stars = self.cursor.eat_while(|character| character == '*').len();
        if stars > 1 && self.cursor.eat("/") {
            return Some("");
        }
        let first = self.cursor.at;
        while self.cursor.at < self.cursor.text.len() {
            self.cursor.eat_while(|character| character != '*');
            let last = self.cursor.at;
            if self.cursor.eat_while(|character| character == '*').len() == stars
                && self.cursor.eat("/")
            {
                return Some(&self.cursor.text[first..last]);
            }
        }
        let closing = "*".repeat(stars);
        self.errors.add(start..first, format!("the comment lacks its closing '{closing}/'"));
        Some("")
    }

    /// Reads up to the next `<?` that no letter follows.
    fn template_text(&mut self) {
        let (start, rest) = (self.cursor.at, self.cursor.rest());
        let mut openings = rest.match_indices("<?").map(|(offset, _)| offset);
        let opening = openings.find(|offset| {
            !rest[offset + 2..].starts_with(|next: char| next.is_ascii_alphabetic())
        });
        let text = &rest[..opening.unwrap_or(rest.len())];
        self.cursor.at += text.len();
        if !text.is_empty() {
            self.push(start, Token::Text(text.as_bytes().into()));
        }
        let tag = self.cursor.at;
        self.cursor.eat("<?");
        self.cursor.eat_while(is_blank);
        if self.cursor.eat("=") {
            self.push(tag, Token::Echo);
        }
    }

    fn token(&mut self, first: char) -> Option<Token> {
        let second = self.cursor.rest().chars().nth(1).unwrap_or(' ');
        // A library's name may have digits for a part, as in `py3.10`.
        let (follows_name, is_member) = match self.tokens.last() {
            Some((_, Token::Name(_), end)) => (*end == self.cursor.at, false),
            last => (false, matches!(last, Some((_, Token::Dot, _)))),
        };
        match first {
            '"' | '`' | '\'' => Some(self.string(first)),
            '$' if matches!(second, '"' | '`' | '\'') => Some(self.embed(second)),
            '0'..='9' if !is_member => Some(self.number()),
            '.' if second.is_ascii_digit() && !follows_name => Some(self.number()),
            _ if is_name_part(first) => {
                let word = self.cursor.eat_while(is_name_part);
                Some(if is_member { Token::Name(word.into()) } else { Token::of_word(word) })
            }
            _ => self.symbol(first),
        }
    }

    fn symbol(&mut self, first: char) -> Option<Token> {
        let Some(token) = self.cursor.eat_any(SYMBOLS) else {
            self.errors.stray_character(self.cursor.at);
            self.cursor.at += first.len_utf8();
            return None;
        };
        Some(match *token {
            Token::Operator(op) if self.cursor.eat("=") => Token::Update(op),
            _ => token.clone(),
        })
    }
}
