//! Where an expression ends. Precedence is left to the grammar.

use super::{Layout, Progress, Stuck};
use crate::ast::BinaryOp::{Equal, LooseOr, Subtract};
use crate::token::Keyword::*;
use crate::token::Token;

impl Layout<'_> {
    pub(super) fn starts_expression(&self) -> bool {
        use Token::*;
        match self.peek() {
            Keyword(Function | Class) => !matches!(self.ahead(1), Name(_)),
            Name(_) | Number(_) | String(_) | WideString(_) | Embed(_) | Ellipsis => true,
            Keyword(Null | True | False | Lambda) | DotDot | ColonColon | OpenParen | OpenBrace => {
                true
            }
            other => matches!(other, Operator(Subtract) | MinusMinus | Not | Tilde | Hash),
        }
    }

    /// A place that is left empty holds null.
    pub(super) fn expressions(&mut self) -> Progress {
        loop {
            match self.peek() {
                Token::Comma | Token::CloseParen => self.insert(Token::Keyword(Null)),
                _ => self.expression()?,
            }
            if !self.keep_if(&Token::Comma) {
                return Ok(());
            }
        }
    }

    pub(super) fn expression(&mut self) -> Progress {
        self.nested(|this| {
            loop {
                this.operand()?;
                match this.peek() {
                    Token::Operator(_) => this.keep(),
                    Token::Equals(_) => this.replace(Token::Operator(Equal)),
                    Token::MinusMinus => this.two_minuses(),
                    _ => return Ok(()),
                }
            }
        })
    }

    fn two_minuses(&mut self) {
        self.insert(Token::Operator(Subtract));
        self.replace(Token::Operator(Subtract));
    }

    fn operand(&mut self) -> Progress {
        use Token::*;
        loop {
            match self.peek() {
                Operator(Subtract) | Not | Tilde | Hash => self.keep(),
                MinusMinus => self.two_minuses(),
                _ => break,
            }
        }
        match self.peek() {
            Number(_) | String(_) | WideString(_) | Embed(_) | Ellipsis => self.expect(self.peek()),
            Keyword(Null | True | False) => self.expect(self.peek()),
            OpenBrace => self.expect(&OpenBrace).and_then(|()| self.fields(&CloseBrace)),
            Keyword(Function) => self.expect(self.peek()).and_then(|()| self.function()),
            Keyword(Class) => self.expect(self.peek()).and_then(|()| self.class()),
            Keyword(Lambda) => {
                self.keep();
                self.parameters().and_then(|()| self.expression())?;
                self.append(End);
                Ok(())
            }
            _ => self.suffixed(),
        }
    }

    /// A name or a parenthesis, and the members and calls after it.
    pub(super) fn suffixed(&mut self) -> Progress {
        if self.keep_if(&Token::OpenParen) {
            self.expression().and_then(|()| self.expect(&Token::CloseParen))?;
        } else {
            _ = self.keep_if(&Token::DotDot) || self.keep_if(&Token::ColonColon);
            self.name()?;
        }
        loop {
            match self.peek() {
                Token::Dot => self.expect(&Token::Dot).and_then(|()| self.name())?,
                Token::OpenBracket => self.index()?,
                Token::OpenParen => self.arguments()?,
                Token::At => self.keep(),
                _ => return Ok(()),
            }
        }
    }

    fn index(&mut self) -> Progress {
        let is_own = *self.ahead(1) == Token::OpenBracket;
        self.replace(if is_own { Token::OpenOwnIndex } else { Token::OpenBracket });
        self.at += usize::from(is_own);
        self.expression()?;
        (0..=usize::from(is_own)).try_for_each(|_| self.expect(&Token::CloseBracket))
    }

    fn arguments(&mut self) -> Progress {
        self.keep();
        let is_key = self.word().is_some() || self.peek().is_quoted();
        if is_key && matches!(self.ahead(1), Token::Equals(_)) || *self.peek() == Token::OpenBracket
        {
            self.insert(Token::OpenBrace);
            self.fields(&Token::CloseParen)?;
            self.append(Token::CloseParen);
            return Ok(());
        }
        if *self.peek() != Token::CloseParen {
            self.expressions()?;
        }
        self.expect(&Token::CloseParen)
    }

    /// Ends each field with a comma, and all of them with a brace.
    fn fields(&mut self, closer: &Token) -> Progress {
        loop {
            while self.skip_if(&Token::Semicolon) || self.skip_if(&Token::Comma) {}
            if self.peek() == closer {
                self.replace(Token::CloseBrace);
                return Ok(());
            }
            self.field()?;
            let needs_separator = !matches!(
                self.previous().1,
                Token::CloseBrace | Token::Keyword(End) | Token::Semicolon | Token::Equals(_)
            );
            let is_separator = matches!(self.peek(), Token::Semicolon | Token::Comma);
            if needs_separator && !is_separator && self.peek() != closer {
                return Err(Stuck);
            }
            self.append(Token::Comma);
        }
    }

    fn field(&mut self) -> Progress {
        let is_binder = |token| matches!(token, &Token::Equals(_) | &Token::Operator(LooseOr));
        match (self.peek(), self.word()) {
            (Token::At, _) => return self.expect(&Token::At).and_then(|()| self.expression()),
            (Token::OpenBracket, _) => self.index()?,
            (Token::String(_), _) if is_binder(self.ahead(1)) => self.keep(),
            (_, Some(word)) if is_binder(self.ahead(1)) => {
                self.replace(Token::String(word.as_bytes().into()))
            }
            (Token::Name(_), _) if matches!(self.ahead(1), Token::Name(_) | Token::Keyword(_)) => {
                return self.typed_field();
            }
            _ => return self.expression(),
        }
        let binder = Some(self.peek()).filter(|token| is_binder(token)).ok_or(Stuck)?;
        self.replace(Token::Bind);
        match binder {
            Token::Equals(Some(text)) if !self.starts_expression() => {
                self.append(Token::String(text.clone()));
                Ok(())
            }
            _ => self.expression(),
        }
    }

    /// `TYPE name[size] = value`. It is never compiled, so one token stands for it all.
    fn typed_field(&mut self) -> Progress {
        self.replace(Token::TypedField);
        self.skip();
        let kept = self.output.len();
        if self.skip_if(&Token::OpenBracket) && !self.skip_if(&Token::CloseBracket) {
            self.expression().and_then(|()| self.expect(&Token::CloseBracket))?;
        }
        if matches!(self.peek(), Token::Equals(_)) {
            self.skip();
            self.expression()?;
        }
        if self.output[kept..].iter().all(|(_, token, _)| *token != Token::Misplaced) {
            self.output.truncate(kept);
        }
        Ok(())
    }

    fn parameters(&mut self) -> Progress {
        self.expect(&Token::OpenParen)?;
        while self.name().is_ok() {
            if matches!(self.peek(), Token::Equals(_)) {
                self.replace(Token::Bind);
                self.expression()?;
            }
            if !self.keep_if(&Token::Comma) {
                break;
            }
        }
        self.keep_if(&Token::Ellipsis);
        self.expect(&Token::CloseParen)
    }

    pub(super) fn function(&mut self) -> Progress {
        self.parameters().and_then(|()| self.body())
    }

    pub(super) fn class(&mut self) -> Progress {
        let closer = self.closer().ok_or(Stuck)?;
        self.replace(Token::OpenBrace);
        if self.continues_with(Ctor) {
            self.keep();
            self.function()?;
        }
        self.fields(&closer)
    }
}
