//! Where each kind of statement ends.

use super::{Layout, Progress, Stuck};
use crate::ast::BinaryOp;
use crate::token::Keyword::*;
use crate::token::Token;

impl Layout<'_> {
    pub(super) fn statement_proper(&mut self) -> Progress {
        if let Some(closer) = self.closer() {
            return self.block(&closer);
        }
        let keyword = match (self.peek(), self.ahead(1)) {
            (Token::Keyword(keyword), _) => *keyword,
            (Token::Text(_), _) => return self.expect(self.peek()),
            (Token::Echo, _) => return self.expect(&Token::Echo).and_then(|()| self.expressions()),
            (Token::Name(name), Token::Operator(BinaryOp::LooseOr)) => {
                self.replace(Token::Label(name.clone()));
                self.skip();
                return Ok(());
            }
            _ => return self.assignment_or_call(),
        };
        let rest: fn(&mut Self) -> Progress = match keyword {
            Var => Self::variables,
            If => Self::branches,
            Select => Self::cases,
            For => Self::for_loop,
            While => Self::while_loop,
            Do => Self::do_loop,
            Break | Continue => Self::loop_name,
            Return => |this| if this.starts_expression() { this.expressions() } else { Ok(()) },
            Try => Self::attempt,
            Namespace => Self::namespace,
            With => Self::guarded_body,
            Import => Self::library_name,
            Function => |this| this.defined_name().and_then(|()| this.function()),
            Class => |this| this.defined_name().and_then(|()| this.class()),
            _ => return Err(Stuck),
        };
        self.keep();
        rest(self)
    }

    fn assignment_or_call(&mut self) -> Progress {
        loop {
            if !matches!(self.peek(), Token::Comma | Token::Equals(_)) {
                self.suffixed()?;
                if self.previous().1 == Token::CloseParen {
                    return Ok(());
                }
            }
            if !self.keep_if(&Token::Comma) {
                break;
            }
        }
        match self.peek() {
            Token::Equals(_) => self.assigned_values(),
            Token::Update(_) => self.expect(self.peek()).and_then(|()| self.expression()),
            Token::Operator(BinaryOp::Join) | Token::MinusMinus => self.expect(self.peek()),
            _ => Err(Stuck),
        }
    }

    fn assigned_values(&mut self) -> Progress {
        let Token::Equals(comment) = self.peek() else { return Ok(()) };
        self.replace(Token::Bind);
        let Some(text) = comment else { return self.expressions() };
        self.append(Token::String(text.clone()));
        Ok(())
    }

    fn names(&mut self) -> Progress {
        while self.keep_if(&Token::Comma) {}
        self.name()?;
        while self.keep_if(&Token::Comma) {
            _ = self.name();
        }
        Ok(())
    }

    fn declaration(&mut self) -> Progress {
        self.names().and_then(|()| self.assigned_values())
    }

    fn variables(&mut self) -> Progress {
        if self.keep_if(&Token::Keyword(Function)) {
            return self.name().and_then(|()| self.function());
        }
        if self.keep_if(&Token::Keyword(Class)) {
            return self.name().and_then(|()| self.class());
        }
        if !self.keep_if(&Token::OpenParen) {
            return self.declaration();
        }
        while !self.keep_if(&Token::CloseParen) {
            self.declaration()?;
            self.append(Token::End);
            self.skip_if(&Token::Semicolon);
        }
        Ok(())
    }

    fn guarded_body(&mut self) -> Progress {
        self.expression().and_then(|()| self.body())
    }

    fn branches(&mut self) -> Progress {
        loop {
            self.guarded_body()?;
            if self.continues_with(Else) && *self.ahead(1) == Token::Keyword(If) {
                self.skip();
            } else if !self.continues_with(Elseif) {
                return self.otherwise();
            }
            self.replace(Token::Keyword(Elseif));
        }
    }

    fn otherwise(&mut self) -> Progress {
        if self.keep_if(&Token::Keyword(Else)) { self.body() } else { Ok(()) }
    }

    fn cases(&mut self) -> Progress {
        self.expression()?;
        let closer = self.closer().ok_or(Stuck)?;
        self.replace(Token::OpenBrace);
        while self.continues_with(Case) {
            self.keep();
            self.case_test()?;
            while self.keep_if(&Token::Comma) {
                self.case_test()?;
            }
            self.body()?;
        }
        self.continues_with(Else);
        self.otherwise()?;
        while self.skip_if(&Token::Semicolon) {}
        (*self.peek() == closer).then(|| self.replace(Token::CloseBrace)).ok_or(Stuck)
    }

    fn case_test(&mut self) -> Progress {
        match self.peek() {
            Token::Equals(_) => self.replace(Token::Operator(BinaryOp::Equal)),
            Token::Operator(op) if *op != BinaryOp::Subtract => self.keep(),
            _ => {}
        }
        self.expression()?;
        if self.keep_if(&Token::Semicolon) { self.expression() } else { Ok(()) }
    }

    fn for_loop(&mut self) -> Progress {
        let has_parentheses = self.skip_if(&Token::OpenParen);
        self.skip_if(&Token::Keyword(Var));
        self.names()?;
        if self.keep_if(&Token::Keyword(In)) {
            self.expressions()?;
        } else {
            self.counter_range(has_parentheses)?;
        }
        if has_parentheses && !self.skip_if(&Token::CloseParen) {
            return Err(Stuck);
        }
        self.body()
    }

    /// Any word may separate the limits. Where the head has no parentheses, a second word is the
    /// start of the body unless it is `step` or a number follows it.
    fn counter_range(&mut self, has_parentheses: bool) -> Progress {
        matches!(self.peek(), Token::Equals(_)).then(|| self.replace(Token::Bind)).ok_or(Stuck)?;
        self.expression()?;
        if !matches!(self.peek(), Token::Semicolon | Token::Comma | Token::Name(_)) {
            return Err(Stuck);
        }
        self.replace(Token::Comma);
        self.expression()?;
        let has_step = match (self.peek(), self.ahead(1)) {
            (Token::Semicolon, Token::CloseParen | Token::OpenBrace) => !self.skip_if(self.peek()),
            (Token::Semicolon | Token::Comma, _) => true,
            (Token::Name(_), Token::Number(_) | Token::Operator(BinaryOp::Subtract)) => true,
            (Token::Name(word), _) => has_parentheses || &**word == "step",
            _ => false,
        };
        if has_step {
            self.replace(Token::Comma);
            self.expression()?;
        }
        Ok(())
    }

    /// The statements in a head each become a block.
    fn while_loop(&mut self) -> Progress {
        let has_parentheses = *self.peek() == Token::OpenParen;
        if !matches!(self.ahead(has_parentheses.into()), Token::Keyword(Var) | Token::Semicolon) {
            return self.guarded_body();
        }
        self.at += usize::from(has_parentheses);
        let statement = |this: &mut Self| {
            if !this.skip_if(&Token::Semicolon) {
                this.statement();
            }
        };
        self.as_block(statement);
        let is_short = match has_parentheses {
            true => *self.peek() == Token::CloseParen,
            false => self.previous().1 != Token::Semicolon,
        };
        if !is_short {
            self.as_block(statement);
            self.expression()?;
            self.skip_if(&Token::Semicolon);
        }
        if has_parentheses && !self.skip_if(&Token::CloseParen) {
            return Err(Stuck);
        }
        self.body()
    }

    fn do_loop(&mut self) -> Progress {
        self.body()?;
        self.continues_with(While);
        self.expect(&Token::Keyword(While)).and_then(|()| self.expression())
    }

    /// A name on a later line starts the next statement.
    fn loop_name(&mut self) -> Progress {
        if matches!(self.peek(), Token::Number(_) | Token::Name(_)) && !self.starts_line() {
            self.keep();
        }
        Ok(())
    }

    fn attempt(&mut self) -> Progress {
        self.body()?;
        if !self.continues_with(Catch) {
            return Ok(());
        }
        self.keep();
        if *self.peek() == Token::OpenParen { self.function() } else { self.body() }
    }

    fn more_names(&mut self) -> Progress {
        while self.keep_if(&Token::Dot) {
            self.name()?;
        }
        Ok(())
    }

    fn defined_name(&mut self) -> Progress {
        _ = self.keep_if(&Token::DotDot) || self.keep_if(&Token::ColonColon);
        self.name().and_then(|()| self.more_names())
    }

    /// Even its first part may be a keyword.
    fn library_name(&mut self) -> Progress {
        self.keep_if(&Token::DotDot);
        self.replace(Token::Name(self.word().ok_or(Stuck)?.into()));
        self.more_names()
    }

    fn namespace(&mut self) -> Progress {
        self.library_name()?;
        self.closer().map_or(Ok(()), |closer| self.block(&closer))
    }
}
