//! Tokens, and the table of them that the later stages index.

use koinec_ir::{Bytes, Constant, SourceId, Span};
use std::collections::HashMap;
use std::ops::Index;

#[rustfmt::skip]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    And, Break, Do, Else, ElseIf, End, False, For, Function, Goto, If, In, Local, Nil, Not, Or,
    Repeat, Return, Then, True, Until, While,

    Plus, Minus, Star, Slash, DoubleSlash, Percent, Caret, Hash, Ampersand, Tilde, Pipe, ShiftLeft,
    ShiftRight, Equal, NotEqual, Less, LessEqual, Greater, GreaterEqual, Assign, Semicolon, Colon,
    DoubleColon, Comma, Dot, Concat, Ellipsis,

    OpenParen, CloseParen, OpenBracket, CloseBracket, OpenBrace, CloseBrace,
    /// A `(` straight after something that can be called.
    CallParen,

    Name, Number, String,
    /// A character that starts no token.
    Unknown,
    Eof,
}

/// A name or the contents of a string. Equal texts have equal symbols.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Symbol(pub u32);

impl Symbol {
    pub const ENV: Symbol = Symbol(0);
    pub const SELF: Symbol = Symbol(1);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The place of a token in [`Tokens`].
pub type Position = u32;

/// The tokens from `start` up to, but not including, `end`.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    pub start: Position,
    pub end: Position,
}

impl Extent {
    pub fn at(position: Position) -> Self {
        Extent { start: position, end: position + 1 }
    }

    pub fn last(self) -> Position {
        self.end - 1
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Kind,
    pub start: u32,
    pub end: u32,
    /// The line on which it ends.
    pub line: u32,
    /// The symbol of a name or string, or the index of a number.
    pub value: u32,
}

/// All the tokens of a source, the last of them [`Kind::Eof`].
pub struct Tokens<'s> {
    pub source: SourceId,
    pub text: &'s [u8],
    pub list: Vec<Token>,
    pub numbers: Vec<Constant>,
    symbols: Vec<Bytes>,
    interned: HashMap<Bytes, Symbol>,
}

impl<'s> Tokens<'s> {
    pub fn new(source: SourceId, text: &'s [u8]) -> Self {
        let (list, numbers, symbols, interned) = Default::default();
        let mut tokens = Tokens { source, text, list, numbers, symbols, interned };
        tokens.intern(b"_ENV");
        tokens.intern(b"self");
        tokens
    }

    pub fn intern(&mut self, text: &[u8]) -> Symbol {
        if let Some(&symbol) = self.interned.get(text) {
            return symbol;
        }
        let (symbol, bytes) = (Symbol(self.symbols.len() as u32), Bytes::from(text));
        self.symbols.push(bytes.clone());
        self.interned.insert(bytes, symbol);
        symbol
    }

    /// Whether some name or string in the source is exactly this.
    pub fn mentions(&self, word: &str) -> bool {
        self.interned.contains_key(word.as_bytes())
    }

    pub fn symbol_count(&self) -> usize {
        self.symbols.len()
    }

    pub fn symbol(&self, position: Position) -> Symbol {
        Symbol(self[position].value)
    }

    pub fn bytes(&self, symbol: Symbol) -> &Bytes {
        &self.symbols[symbol.index()]
    }

    pub fn name(&self, symbol: Symbol) -> String {
        String::from_utf8_lossy(self.bytes(symbol)).into_owned()
    }

    pub fn spelling(&self, position: Position) -> &'s [u8] {
        &self.text[self[position].start as usize..self[position].end as usize]
    }

    /// Covers the extent, and reports the line of the token at `line_of`.
    pub fn span(&self, extent: Extent, line_of: Position) -> Span {
        let (start, end) = (self[extent.start].start, self[extent.last()].end);
        Span { source: self.source, start, end, line: self[line_of].line }
    }

    /// How a message that stops at this token ends, such as ` near 'end'`.
    pub fn near(&self, position: Position) -> String {
        let spelling = self.spelling(position);
        match (self[position].kind, spelling) {
            (Kind::Eof, _) => " near <eof>".to_owned(),
            (Kind::Unknown, [0]) => String::new(),
            (Kind::Unknown, [byte, ..]) if !byte.is_ascii_graphic() => {
                format!(" near '<\\{byte}>'")
            }
            (Kind::String, [first, rest @ ..]) => {
                let level = rest.iter().take_while(|&&byte| byte == b'=').count();
                let width = if *first == b'[' { level + 2 } else { 1 }.min(spelling.len());
                let (open, close) = (&spelling[..width], &spelling[spelling.len() - width..]);
                near_text(&[open, self.bytes(self.symbol(position)), close].concat())
            }
            _ => near_text(spelling),
        }
    }
}

/// Lua quotes source text only as far as its first NUL.
pub fn near_text(text: &[u8]) -> String {
    let shown = text.split(|&byte| byte == 0).next().unwrap_or_default();
    format!(" near '{}'", String::from_utf8_lossy(shown))
}

impl Index<Position> for Tokens<'_> {
    type Output = Token;

    fn index(&self, position: Position) -> &Token {
        &self.list[position as usize]
    }
}
