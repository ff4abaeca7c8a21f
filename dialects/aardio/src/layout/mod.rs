//! Spells out the structure that aardio leaves implicit, so that the grammar is LR(1).
//!
//! Semicolons, parentheses around heads and braces around bodies are all optional, a line break
//! means nothing, and each construct takes as much as it can. This pass follows those rules over the
//! tokens and builds no tree. It ends each statement, brackets each body, and tells apart the uses of
//! `=`, `:`, `{` and `[[`. Where it is stuck it leaves [`Token::Misplaced`] for the parser to report.

mod expression;
mod statement;

use crate::lexer::is_name_part;
use crate::token::{Keyword, Spanned, Token};
use koinec_common::{Depth, Errors, SourceText};

pub fn spell_out(source: &SourceText, input: &[Spanned], errors: &mut Errors) -> Vec<Spanned> {
    let (output, depth) = (Vec::new(), Depth::default());
    let mut layout = Layout { source, input, at: 0, output, depth, too_deep: None };
    layout.statements(&Token::EndOfFile);
    if let Some((at, message)) = layout.too_deep {
        errors.add(input[at].0..input[at].2, message);
        return Vec::new();
    }
    layout.output
}

struct Layout<'a> {
    source: &'a SourceText<'a>,
    input: &'a [Spanned],
    at: usize,
    output: Vec<Spanned>,
    depth: Depth,
    too_deep: Option<(usize, String)>,
}

/// The next token cannot continue the statement.
struct Stuck;

type Progress = Result<(), Stuck>;

impl<'a> Layout<'a> {
    fn spanned(&self, offset: usize) -> &'a Spanned {
        &self.input[(self.at + offset).min(self.input.len() - 1)]
    }

    fn ahead(&self, offset: usize) -> &'a Token {
        &self.spanned(offset).1
    }

    fn peek(&self) -> &'a Token {
        self.ahead(0)
    }

    fn previous(&self) -> &'a Spanned {
        &self.input[self.at.saturating_sub(1)]
    }

    fn is_at(&self, keyword: Keyword) -> bool {
        *self.peek() == Token::Keyword(keyword)
    }

    fn starts_line(&self) -> bool {
        self.source.line(self.previous().2) < self.source.line(self.spanned(0).0)
    }

    /// The text of a name or keyword.
    fn word(&self) -> Option<&'a str> {
        let &(start, ref token, end) = self.spanned(0);
        let text = &self.source.text[start..end];
        let is_literal = matches!(token, Token::Number(_) | Token::Embed(_) | Token::Text(_));
        (!is_literal && text.starts_with(is_name_part)).then_some(text)
    }

    /// Adds a token that the source does not have. It takes the place of the next one.
    fn insert(&mut self, token: Token) {
        let &(start, _, end) = self.spanned(0);
        self.output.push((start, token, end));
    }

    /// Adds a token that closes something, and so takes the place of the last one.
    fn append(&mut self, token: Token) {
        let &(start, _, end) = self.previous();
        self.output.push((start, token, end));
    }

    fn skip(&mut self) {
        self.at = (self.at + 1).min(self.input.len() - 1);
    }

    fn replace(&mut self, token: Token) {
        self.insert(token);
        self.skip();
    }

    fn keep(&mut self) {
        self.replace(self.peek().clone());
    }

    fn skip_if(&mut self, token: &Token) -> bool {
        (self.peek() == token).then(|| self.skip()).is_some()
    }

    fn keep_if(&mut self, token: &Token) -> bool {
        (self.peek() == token).then(|| self.keep()).is_some()
    }

    fn expect(&mut self, token: &Token) -> Progress {
        self.keep_if(token).then_some(()).ok_or(Stuck)
    }

    fn name(&mut self) -> Progress {
        matches!(self.peek(), Token::Name(_)).then(|| self.keep()).ok_or(Stuck)
    }

    /// Whether the keyword is next, perhaps after semicolons, which are then passed over.
    fn continues_with(&mut self, keyword: Keyword) -> bool {
        let count = (0..).take_while(|&offset| *self.ahead(offset) == Token::Semicolon).count();
        let is_there = *self.ahead(count) == Token::Keyword(keyword);
        self.at += if is_there { count } else { 0 };
        is_there
    }

    fn nested(&mut self, inner: impl FnOnce(&mut Self) -> Progress) -> Progress {
        if let Err(message) = self.depth.enter() {
            self.too_deep.get_or_insert((self.at, message));
            self.at = self.input.len() - 1;
            return Err(Stuck);
        }
        let progress = inner(self);
        self.depth.leave();
        progress
    }

    /// What closes the block that starts here, if one does.
    fn closer(&self) -> Option<Token> {
        match self.peek() {
            Token::OpenBrace => Some(Token::CloseBrace),
            Token::Keyword(Keyword::Begin) => Some(Token::Keyword(Keyword::End)),
            _ => None,
        }
    }

    /// Skips what follows the token at `first`, up to the end of the block that it is in, or to
    /// where `is_done` holds in that block.
    fn skip_rest(&mut self, first: usize, is_done: impl Fn(&Self) -> bool) {
        let change = |token: &Token| match token {
            Token::OpenBrace | Token::Keyword(Keyword::Begin) => 1,
            Token::CloseBrace | Token::Keyword(Keyword::End) => -1,
            _ => 0,
        };
        let mut open: i32 =
            self.input[first..self.at].iter().map(|(_, token, _)| change(token)).sum();
        while *self.peek() != Token::EndOfFile
            && (open > 0 || change(self.peek()) >= 0 && !is_done(self))
        {
            open += change(self.peek());
            self.skip();
        }
    }

    fn statements(&mut self, closer: &Token) {
        while self.peek() != closer && *self.peek() != Token::EndOfFile {
            if self.skip_if(&Token::Semicolon) {
                continue;
            }
            let (first, returns) = (self.at, self.is_at(Keyword::Return));
            self.statement();
            if self.at == first {
                self.skip();
            }
            if returns {
                self.skip_rest(self.at, |_| false);
            }
        }
    }

    /// One statement and its semicolon. After a mistake it goes on from the next line.
    fn statement(&mut self) {
        self.ended(Self::statement_proper);
    }

    fn ended(&mut self, statement: impl FnOnce(&mut Self) -> Progress) {
        let first = self.at;
        if self.nested(statement).is_err() {
            self.insert(Token::Misplaced);
            let stuck_at = self.at;
            self.skip_rest(first, |this| this.at > stuck_at && this.starts_line());
        }
        self.append(Token::End);
        self.skip_if(&Token::Semicolon);
    }

    fn block(&mut self, closer: &Token) -> Progress {
        self.replace(Token::OpenBlock);
        self.statements(closer);
        if self.peek() != closer {
            return Err(Stuck);
        }
        self.replace(Token::CloseBlock);
        Ok(())
    }

    /// Brackets what `inner` adds as a block.
    fn as_block(&mut self, inner: impl FnOnce(&mut Self)) {
        self.insert(Token::OpenBlock);
        inner(self);
        self.append(Token::CloseBlock);
    }

    /// A block, or one statement.
    fn body(&mut self) -> Progress {
        match self.closer() {
            Some(closer) => self.block(&closer),
            None => {
                self.as_block(Self::statement);
                Ok(())
            }
        }
    }
}
