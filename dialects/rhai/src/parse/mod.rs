//! Runs the generated parser, and builds the tree for its actions.

mod operators;

use crate::ast::{
    Access, Ast, Call, Function, Infix, Kind, Link, Literal, Node, NodeId, Prefix, Word,
};
use crate::lexer::Spanned;
use koinec_common::Errors;
use koinec_ir::Variable;
pub use operators::Operands;
use std::collections::HashSet;

koinec_common::grammar_module!();

pub fn parse<'s>(tokens: Vec<Spanned<'s>>, errors: &mut Errors) -> Ast<'s> {
    errors.follow(&tokens);
    let mut tree = Tree { ast: Ast::default(), errors };
    match grammar::ScriptParser::new().parse(&mut tree, tokens) {
        Ok(statements) => tree.ast.top_level = statements,
        Err(failure) => tree.errors.reject(failure),
    }
    tree.ast
}

/// What the grammar's actions work on.
pub struct Tree<'s, 'e, 'r> {
    ast: Ast<'s>,
    errors: &'e mut Errors<'r>,
}

impl<'s> Tree<'s, '_, '_> {
    fn node(&mut self, start: usize, kind: Kind<'s>, end: usize) -> NodeId<'s> {
        self.ast.nodes.add(Node { kind, start, end, at: start })
    }

    fn declare(&mut self, name: Word<'s>) -> Variable {
        self.ast.declarations.push(name);
        Variable(self.ast.declarations.len() as u32 - 1)
    }

    /// Gives a lone statement a scope of its own.
    fn scoped(&mut self, statement: NodeId<'s>) -> NodeId<'s> {
        match self.ast[statement] {
            Node { kind: Kind::Block(_), .. } => statement,
            Node { start, end, .. } => self.node(start, Kind::Block(vec![statement]), end),
        }
    }

    fn name(&mut self, path: Vec<Word<'s>>) -> NodeId<'s> {
        let (namespaces, Word { text, at }) = split_path(&path);
        let kind = if namespaces.is_empty() {
            Kind::Name(text)
        } else {
            Kind::Qualified(namespaces, text)
        };
        self.node(path[0].at, kind, at + text.len())
    }

    fn call(
        &mut self,
        path: Vec<Word<'s>>,
        lends_scope: bool,
        args: Vec<NodeId<'s>>,
        end: usize,
    ) -> NodeId<'s> {
        let (namespaces, Word { text: name, at }) = split_path(&path);
        if lends_scope && !namespaces.is_empty() {
            self.errors.add(at..end, "'!' cannot be used to call module functions");
        }
        let kind = Kind::Call(Call { namespaces, name, lends_scope, args });
        self.ast.nodes.add(Node { kind, start: path[0].at, end, at })
    }

    fn index(&self, is_optional: bool, key: NodeId<'s>) -> Link<'s> {
        let at = self.ast[self.ast.as_chain(key).0].at;
        Link { access: Access::Index(key), at, is_optional }
    }

    /// Brackets around a chain do not end it.
    fn link(&mut self, subject: NodeId<'s>, link: Link<'s>, end: usize) -> NodeId<'s> {
        let node = &mut self.ast.nodes[subject];
        if let Kind::Chain(_, links) = &mut node.kind {
            links.push(link);
            node.end = end;
            return subject;
        }
        let (start, at) = (node.start, link.at);
        self.ast.nodes.add(Node { kind: Kind::Chain(subject, vec![link]), start, end, at })
    }

    fn unary(&mut self, start: usize, prefix: Prefix, operand: NodeId<'s>) -> NodeId<'s> {
        let kind = match (prefix, self.ast.literal(operand)) {
            (Prefix::Minus, Some(&Literal::Integer(number))) => Kind::Literal(
                number.checked_neg().map_or(Literal::Float(-(number as f64)), Literal::Integer),
            ),
            (Prefix::Minus, Some(Literal::Float(number))) => Kind::Literal(Literal::Float(-number)),
            (Prefix::Plus, Some(Literal::Integer(_) | Literal::Float(_))) => return operand,
            _ => Kind::Unary(prefix, operand),
        };
        self.node(start, kind, self.ast[operand].end)
    }

    fn binary(
        &mut self,
        left: NodeId<'s>,
        at: usize,
        operator: Infix,
        right: NodeId<'s>,
    ) -> NodeId<'s> {
        let (start, end) = (self.ast[left].start, self.ast[right].end);
        self.ast.nodes.add(Node { kind: Kind::Binary(operator, left, right), start, end, at })
    }

    fn assignment(
        &mut self,
        target: Operands<'s>,
        at: usize,
        operator: Option<Infix>,
        value: NodeId<'s>,
    ) -> NodeId<'s> {
        let target = self.fold(target);
        let (root, links) = self.ast.as_chain(target);
        let is_place =
            self.ast.is_variable(root) || matches!(self.ast[root].kind, Kind::Qualified(..));
        if !is_place || links.iter().any(|link| link.access.is_method()) {
            self.errors.add(self.ast[target].extent(), "Expression cannot be assigned to");
        }
        let (start, end) = (self.ast[target].start, self.ast[value].end);
        self.ast.nodes.add(Node { kind: Kind::Assign(target, operator, value), start, end, at })
    }

    fn map(&mut self, entries: Vec<(usize, String, NodeId<'s>)>) -> Kind<'s> {
        let mut keys = HashSet::new();
        for (at, key, _) in entries.iter().filter(|(_, key, _)| !keys.insert(key)) {
            let message = format!("Duplicated property for object map literal: {key}");
            self.errors.add(*at..at + 1, message);
        }
        Kind::Map(entries.into_iter().map(|(_, key, value)| (key, value)).collect())
    }

    fn template(&mut self, parts: Vec<NodeId<'s>>) -> Kind<'s> {
        let texts: Option<String> = parts.iter().map(|&part| self.ast.string(part)).collect();
        texts.map_or(Kind::Interpolation(parts), |text| Kind::Literal(Literal::String(text)))
    }

    fn export(&mut self, name: Word<'s>, alias: Option<&'s str>) -> Kind<'s> {
        Kind::Export(self.name(vec![name]), alias.unwrap_or(name.text))
    }

    fn function(&mut self, at: usize, params: Vec<Variable>, body: NodeId<'s>) -> Function<'s> {
        let mut names = HashSet::new();
        for param in &params {
            let Word { text, at } = self.ast.declarations[param.index()];
            if !names.insert(text) {
                self.errors.add(at..at + text.len(), format!("Duplicated parameter {text}"));
            }
        }
        let (this, body) = (self.declare(Word { text: "this", at }), self.scoped(body));
        Function { name: None, this_type: None, is_private: false, this, params, body, at }
    }

    fn closure(&mut self, start: usize, params: Vec<Variable>, body: NodeId<'s>) -> NodeId<'s> {
        let function = self.function(start, params, body);
        self.ast.functions.push(function);
        self.node(start, Kind::Closure(self.ast.functions.len() - 1), self.ast[body].end)
    }

    fn definition(
        &mut self,
        is_private: bool,
        (this_type, name): (Option<String>, Word<'s>),
        params: Vec<Variable>,
        body: NodeId<'s>,
    ) -> Kind<'s> {
        let this_type = this_type.map(|written| match written.as_str() {
            "int" => "i64".to_owned(),
            "float" => "f64".to_owned(),
            _ => written,
        });
        let plain = self.function(name.at, params, body);
        self.ast.functions.push(Function { name: Some(name.text), this_type, is_private, ..plain });
        Kind::Definition
    }
}

fn split_path<'s>(path: &[Word<'s>]) -> (Vec<&'s str>, Word<'s>) {
    let (namespaces, last) = path.split_at(path.len() - 1);
    (namespaces.iter().map(|word| word.text).collect(), last[0])
}
