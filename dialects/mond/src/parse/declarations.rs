//! Variables, functions, decorators and imports.

use super::Tree;
use crate::ast::*;
use crate::lexer::{decode, is_name_character};
use crate::token::Token;
use koinec_ir::{Span, Variable};
use std::rc::Rc;

/// A named function, up to its body.
pub struct Head {
    pub name: Variable,
    pub signature: Signature,
}

impl Tree<'_> {
    pub(super) fn declare(&mut self, start: usize, name: Rc<str>, end: usize) -> Variable {
        let span = self.span(start, end);
        self.ast.declare(name, span)
    }

    fn place_of(&self, variable: Variable) -> Span {
        self.ast.declarations[variable.index()].span
    }

    pub(super) fn variables(
        &mut self,
        is_constant: bool,
        bindings: Vec<(Pattern, Option<ExprId>)>,
    ) -> Declare {
        for binding in &bindings {
            match *binding {
                (Pattern::Name(name), None) if is_constant => {
                    self.error(self.place_of(name), "a constant needs a value");
                }
                (Pattern::Name(name), Some(value)) => {
                    self.name_function(value, self.ast.name(name).clone());
                }
                _ => {}
            }
        }
        Declare { bindings, is_constant, is_exported: false }
    }

    fn name_function(&mut self, value: ExprId, name: Rc<str>) {
        if let ExprKind::Function(function) = &mut self.ast.exprs[value].kind {
            function.name = Some(name);
        }
    }

    pub(super) fn array_pattern(&mut self, items: Vec<(bool, Variable)>) -> Pattern {
        let mut rests = (0..items.len()).filter(|&place| items[place].0);
        let rest = rests.next();
        if let Some(second) = rests.next() {
            self.error(self.place_of(items[second].1), "an array pattern may have only one '...'");
        }
        Pattern::Array { items: items.into_iter().map(|(_, name)| name).collect(), rest }
    }

    pub(super) fn returning(&mut self, value: ExprId) -> BlockId {
        self.body(Stmt { kind: StmtKind::Return(Some(value)), span: self.span_of(value) })
    }

    pub(super) fn anonymous(signature: Signature, body: BlockId) -> ExprKind {
        ExprKind::Function(Function {
            name: None,
            is_named: false,
            own_name: None,
            signature,
            body,
        })
    }

    fn named(&mut self, head: Head, own_name: Option<Variable>, body: BlockId) -> ExprId {
        let Head { name, signature } = head;
        let place = self.place_of(name);
        let spelling = &self.source.text[place.start as usize..place.end as usize];
        if spelling.starts_with('(') {
            let operator = spelling.trim_matches(['(', ')']).trim();
            if !matches!(Token::operator(operator), Token::UserOperator(_)) {
                self.error(place, format!("cannot define the built-in operator '{operator}'"));
            } else if !matches!(signature.params.len(), 1 | 2) || signature.rest.is_some() {
                self.error(place, "an operator takes one argument (prefix) or two (infix)");
            }
        }
        let name = Some(self.ast.name(name).clone());
        let span = Span { end: self.ast.blocks[body].span.end, ..place };
        self.add(
            ExprKind::Function(Function { name, is_named: true, own_name, signature, body }),
            span,
        )
    }

    pub(super) fn declare_function(&mut self, head: Head, body: BlockId) -> Declare {
        let name = Pattern::Name(head.name);
        let function = self.named(head, None, body);
        self.variables(true, vec![(name, Some(function))])
    }

    pub(super) fn member(&mut self, key: Text, value: ExprId) -> (Text, ExprId) {
        self.name_function(value, decode(&key).into());
        (key, value)
    }

    pub(super) fn method(
        &mut self,
        decorators: Vec<ExprId>,
        head: Head,
        body: BlockId,
    ) -> (Text, ExprId) {
        let key = self.ast.name(head.name).as_bytes().into();
        let own_name = decorators.is_empty().then_some(head.name);
        let function = self.named(head, own_name, body);
        (key, self.decorate(decorators, function))
    }

    /// The first one written is the innermost.
    fn decorate(&mut self, decorators: Vec<ExprId>, value: ExprId) -> ExprId {
        decorators.into_iter().fold(value, |value, decorator| {
            let span = self.span_of(decorator);
            if let ExprKind::Name(_) | ExprKind::Field(..) = self.ast.kind(decorator) {
                let call =
                    ExprKind::Call { callee: decorator, piped: Some(value), args: Vec::new() };
                return self.add(call, span);
            }
            self.pipe(value, decorator, "a decorator must be a name, a field or a call")
        })
    }

    pub(super) fn decorate_declaration(
        &mut self,
        decorators: Vec<ExprId>,
        mut declare: Declare,
    ) -> Declare {
        match &mut declare.bindings[..] {
            [(Pattern::Name(_), Some(value))] => *value = self.decorate(decorators, *value),
            _ => self.error(
                self.span_of(decorators[0]),
                "a decorator needs a function, or one variable with a value",
            ),
        }
        declare
    }

    pub(super) fn export(&mut self, start: usize, end: usize, declare: Declare) -> Declare {
        if !declare.is_constant || !matches!(declare.bindings[0].0, Pattern::Name(_)) {
            self.errors.add(start..end, "only a named 'const', 'fun' or 'seq' can be exported");
        }
        Declare { is_exported: true, ..declare }
    }

    pub(super) fn module(&mut self, start: usize, name: &[u8], end: usize) -> ExprId {
        let name = decode(name);
        if name.trim().is_empty() {
            self.errors.add(start..end, "the name of a module cannot be empty");
        }
        self.expr(start, ExprKind::Import(name), end)
    }

    /// Without a pattern, the module is bound to the stem of its file's name.
    pub(super) fn import(&mut self, module: ExprId, pattern: Option<Pattern>) -> StmtKind {
        let span = self.span_of(module);
        let pattern = pattern.unwrap_or_else(|| {
            let path = if let ExprKind::Import(path) = self.ast.kind(module) { path } else { "" };
            let file = path.rsplit('/').next().unwrap_or(path);
            let stem: Rc<str> = file.rsplit_once('.').map_or(file, |(stem, _)| stem).into();
            if !stem.starts_with(char::is_uppercase) || !stem.chars().all(is_name_character) {
                self.error(
                    span,
                    format!("'import' needs a name with a capital letter, not '{stem}'"),
                );
            }
            Pattern::Name(self.ast.declare(stem, span))
        });
        StmtKind::Declare(self.variables(true, vec![(pattern, Some(module))]))
    }
}
