//! Settles what a token means from its spacing, the open brackets and the statement under way.

use super::{Lexer, MAX_NESTING, Spacing, after_word, continues_name, skip_blanks, starts_name};
use crate::token::Token;
use koinec_common::{is_line_break, leading};
use std::mem;
use std::ops::Range;

/// An open bracket or block, or the source as a whole.
#[derive(Clone, Copy)]
pub struct Frame {
    opener: Token,
    /// The index of the opening token.
    opened_at: usize,
    /// Only a block has statements, so only there do line breaks count.
    statement: Option<Statement>,
    /// The word `function` has come, and its body has not.
    awaits_body: bool,
    /// It is a block with which a statement ends.
    ends_statement: bool,
}

/// What the tokens of a statement have shown it to be so far.
#[derive(Clone, Copy, PartialEq)]
enum Statement {
    Unstarted,
    /// One name, which may yet be a command, a speaker or a label.
    Name,
    /// A postfix expression, which may yet be a speaker.
    Postfix,
    Command,
    Assignment,
    /// A keyword and what leads up to its block.
    Header,
    /// A block comes next, as after `else`.
    BeforeBlock,
    Other,
}

impl Frame {
    pub fn outermost() -> Frame {
        Frame::new(Token::OpenBlock, 0)
    }

    fn new(opener: Token, opened_at: usize) -> Frame {
        let statement = (opener == Token::OpenBlock).then_some(Statement::Unstarted);
        Frame { opener, opened_at, statement, awaits_body: false, ends_statement: false }
    }

    fn closer(self) -> Token {
        match self.opener {
            Token::OpenParen | Token::OpenCall => Token::CloseParen,
            Token::OpenBracket | Token::OpenIndex => Token::CloseBracket,
            _ => Token::CloseBrace,
        }
    }

    fn is_hole(self) -> bool {
        matches!(self.opener, Token::OpenHole(_))
    }
}

impl Lexer<'_, '_> {
    fn is_in(&self, statement: Statement) -> bool {
        self.frame.statement == Some(statement)
    }

    /// Whether the next word is a member or a key, which may be spelled like a keyword.
    pub(super) fn takes_any_word(&self) -> bool {
        let previous = self.previous();
        let starts_entry = matches!(previous, Token::OpenObject | Token::Comma);
        previous == Token::Dot || starts_entry && self.frame.opener == Token::OpenObject
    }

    pub(super) fn lay_out(&mut self, token: Token, range: Range<usize>, spacing: Spacing) {
        let follows_block = self.end_statement_before(token, spacing);
        let token = self.in_context(token, spacing);
        match token {
            Token::End if self.frame.statement.is_some() => return self.end_statement(range),
            Token::CloseParen | Token::CloseBracket | Token::CloseBrace => {
                return self.close(token, range);
            }
            Token::Colon if self.is_in(Statement::Name) || self.is_in(Statement::Postfix) => {
                return self.colon(range);
            }
            Token::Arrow if self.previous() == Token::CloseParen => self.mark_parameters(),
            _ => {}
        }
        if self.starts_item(token, spacing) {
            self.frame.statement = Some(Statement::Command);
            self.push(Token::Gap, range.start..range.start);
        }
        let ends_statement = token == Token::OpenBlock && self.block_ends_statement();
        self.frame.statement = self.frame.statement.map(|so_far| match follows_block {
            true => Statement::BeforeBlock,
            false => self.statement_after(so_far, token),
        });
        self.emit(token, range, ends_statement);
    }

    fn emit(&mut self, token: Token, range: Range<usize>, ends_statement: bool) {
        use Token::*;
        match token {
            Quote => return self.quoted_text(range),
            Function | Macro => self.frame.awaits_body = true,
            OpenBlock => self.frame.awaits_body = false,
            _ => {}
        }
        match token {
            OpenParen | OpenCall | OpenBracket | OpenIndex | OpenBlock | OpenObject => {
                self.open(token, range);
                self.frame.ends_statement = ends_statement;
            }
            _ => self.push(token, range),
        }
    }

    /// Ends the statement if a line break or its block has done so. It gives true for the `else`
    /// that follows a block instead.
    fn end_statement_before(&mut self, token: Token, spacing: Spacing) -> bool {
        let previous = self.previous();
        let follows_block = previous == Token::CloseBrace
            && self.last_closed.is_some_and(|closed| closed.ends_statement);
        if token == Token::Else {
            return follows_block;
        }
        if spacing.line_break.is_some() && previous.ends_operand() && token.only_starts_statement()
        {
            // A bracket was left open. The parser will object, and can go on from here.
            while self.frame.statement.is_none() && !self.frame.is_hole() {
                self.unwind_to(self.outer_frames.len() - 1);
            }
        }
        let continues = previous.needs_more()
            || token == Token::Dot && self.cursor.rest().starts_with(starts_name) && !follows_block;
        match spacing.line_break {
            Some(at) if !continues => self.end_statement(at..at),
            None if follows_block => self.end_statement(self.cursor.at..self.cursor.at),
            _ => {}
        }
        false
    }

    fn end_statement(&mut self, range: Range<usize>) {
        if self.frame.statement.is_some_and(|statement| statement != Statement::Unstarted) {
            self.push(Token::End, range);
            self.frame.statement = Some(Statement::Unstarted);
            self.frame.awaits_body = false;
        }
    }

    fn in_context(&mut self, token: Token, spacing: Spacing) -> Token {
        let is_postfix = !spacing.is_spaced && self.previous().ends_operand();
        match token {
            Token::OpenParen if is_postfix => Token::OpenCall,
            Token::OpenBracket if is_postfix => Token::OpenIndex,
            Token::OpenObject if self.opens_block() => Token::OpenBlock,
            Token::To | Token::From if self.is_modifier_name() => {
                self.has_worded_modifier |= self.previous() == Token::Star;
                Token::Name
            }
            // The method of `list set 0 1`.
            Token::Set if self.is_in(Statement::Name) => Token::Name,
            _ => token,
        }
    }

    fn opens_block(&self) -> bool {
        let previous = self.previous();
        let is_method = self.frame.opener == Token::OpenObject && previous == Token::CloseParen;
        let ends_header = previous.ends_operand() || previous == Token::Times;
        is_method
            || self.frame.awaits_body
            || matches!(previous, Token::Arrow | Token::Cleanup)
            || self.is_in(Statement::Unstarted)
            || self.is_in(Statement::BeforeBlock)
            || self.is_in(Statement::Header) && ends_header
    }

    /// Whether a block that opens here belongs to the statement, rather than to a function in it.
    fn block_ends_statement(&self) -> bool {
        let is_body = self.frame.awaits_body || self.previous() == Token::Arrow;
        self.previous() == Token::Cleanup
            || self.is_in(Statement::Unstarted)
            || self.is_in(Statement::BeforeBlock)
            || self.is_in(Statement::Header) && !is_body
    }

    /// Whether the `to` or `from` just read stands for a variable.
    fn is_modifier_name(&self) -> bool {
        let (previous, rest) = (self.previous(), self.cursor.rest());
        let next = skip_blanks(rest);
        let is_member = next.strip_prefix('.').is_some_and(|name| name.starts_with(starts_name));
        let is_operand = is_member
            || self.has_worded_modifier && rest.starts_with(['(', '['])
            || next.starts_with(['+', '*', '%', '^', '<', '>', '=', '?'])
            || next.starts_with("!=")
            || next.starts_with("/ ")
            || self.has_worded_modifier && next.starts_with("- ")
            || ["and", "or", "is", "if"].iter().any(|word| after_word(next, word).is_some());
        let ends_value = next.is_empty()
            || next.starts_with(is_line_break)
            || next.starts_with([',', ';', '}', '/']);
        match self.frame.statement {
            Some(Statement::Name | Statement::Command) if self.ends_item() => is_operand,
            Some(Statement::Assignment) if previous.ends_operand() => {
                self.has_worded_modifier && (is_operand || ends_value)
            }
            Some(_) => !previous.ends_operand(),
            None => true,
        }
    }

    fn ends_item(&self) -> bool {
        self.previous().ends_operand() || matches!(self.previous(), Token::To | Token::From)
    }

    fn starts_item(&self, token: Token, spacing: Spacing) -> bool {
        use Token::*;
        let is_command =
            self.is_in(Statement::Command) || self.is_in(Statement::Name) && spacing.is_spaced;
        let is_sign = spacing.is_spaced && !self.cursor.rest().starts_with(char::is_whitespace);
        let starts = match token {
            Minus => is_sign || matches!(self.previous(), To | From),
            OpenObject | Not | Function | Spread | To | From => true,
            _ => token.starts_primary(),
        };
        is_command && starts && self.ends_item() && !self.frame.awaits_body
    }

    fn statement_after(&self, so_far: Statement, token: Token) -> Statement {
        use Token::*;
        match (so_far, token) {
            (Statement::Unstarted, Name) => Statement::Name,
            (Statement::Unstarted, _) if token.starts_primary() => Statement::Postfix,
            (Statement::Unstarted, Set | Local | Var | Const) => Statement::Assignment,
            (Statement::Unstarted, If | While | Loop | For | Scene) => Statement::Header,
            (Statement::Unstarted, Macro) => Statement::BeforeBlock,
            (Statement::Unstarted, Function)
                if skip_blanks(self.cursor.rest()).starts_with(starts_name) =>
            {
                Statement::BeforeBlock
            }
            (Statement::BeforeBlock, If) => Statement::Header,
            (Statement::Name | Statement::Postfix, Dot | OpenCall | OpenIndex) => {
                Statement::Postfix
            }
            (Statement::Postfix, Name) if self.previous() == Dot => Statement::Postfix,
            (Statement::Unstarted | Statement::Name | Statement::Postfix, _) => Statement::Other,
            _ => so_far,
        }
    }

    fn mark_parameters(&mut self) {
        if let Some(closed) = self.last_closed.filter(|closed| closed.closer() == Token::CloseParen)
        {
            self.tokens[closed.opened_at].1 = Token::OpenParameters;
        }
    }

    /// The colon after a speaker or a label, and any speech that is not in tokens.
    fn colon(&mut self, range: Range<usize>) {
        if self.is_in(Statement::Name) && starts_for(self.cursor.rest().trim_start()) {
            self.frame.statement = Some(Statement::Unstarted);
            return self.push(Token::Labels, range);
        }
        self.frame.statement = Some(Statement::Other);
        self.push(Token::Says, range);
        let speech = skip_blanks(self.cursor.rest());
        let after_brace = speech.strip_prefix('{').map(skip_blanks);
        if after_brace.is_some_and(|rest| rest.starts_with(is_line_break) || rest.starts_with("//"))
        {
            self.cursor.skip_to(&speech[1..]);
            self.emit(Token::OpenBlock, self.cursor.at - 1..self.cursor.at, true);
        } else if !speech.starts_with(['"', '\'']) {
            self.unquoted_text();
        }
    }

    pub(super) fn open(&mut self, opener: Token, range: Range<usize>) {
        if self.outer_frames.len() == MAX_NESTING {
            self.is_too_deep = true;
            let message = format!("the code is nested too deeply (limit is {MAX_NESTING} levels)");
            self.errors.add(range.clone(), message);
        }
        let inner = Frame::new(opener, self.tokens.len());
        self.outer_frames.push(mem::replace(&mut self.frame, inner));
        self.push(opener, range);
    }

    /// Closes the nearest frame that fits. If others lie in between, the parser will object.
    fn close(&mut self, closer: Token, range: Range<usize>) {
        let frame_at = |depth: usize| *self.outer_frames.get(depth).unwrap_or(&self.frame);
        let depth = (1..=self.outer_frames.len())
            .rfind(|&depth| frame_at(depth).closer() == closer || frame_at(depth).is_hole());
        let Some(depth) = depth.filter(|&depth| frame_at(depth).closer() == closer) else {
            match self.frame.statement {
                Some(_) => self.frame.statement = Some(Statement::Other),
                None if self.frame.is_hole() => {}
                None => self.unwind_to(self.outer_frames.len() - 1),
            }
            return self.push(closer, range);
        };
        self.unwind_to(depth);
        self.end_statement(range.clone());
        self.push(if self.frame.is_hole() { Token::CloseHole } else { closer }, range);
        self.last_closed = Some(self.frame);
        self.unwind_to(depth - 1);
    }

    pub(super) fn unwind_to(&mut self, depth: usize) {
        if let Some(frame) = self.outer_frames.drain(depth..).next() {
            self.frame = frame;
        }
    }

    pub(super) fn finish(&mut self) {
        let end = self.cursor.text.trim_end().len();
        self.end_statement(end..end);
        self.push(Token::EndOfFile, end..end);
        if !self.outer_frames.is_empty() && self.errors.is_empty() {
            let (start, _, end) = self.tokens[self.frame.opened_at];
            let opener = &self.cursor.text[start..end];
            self.errors.add(start..end, format!("this `{opener}` is never closed"));
        }
    }
}

/// Whether the text starts with `for each` or `for NAME from`.
fn starts_for(text: &str) -> bool {
    after_word(text, "for").map(skip_blanks).is_some_and(|rest| {
        let name = leading(rest, continues_name);
        name == "each" || after_word(&rest[name.len()..], "from").is_some()
    })
}
