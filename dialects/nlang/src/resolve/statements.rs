//! Walks statements, and checks that each stands where it may.

use super::{BodyKind, Loop, Origin, Resolver};
use crate::ast::{BinaryOp, Binder, Block, ExprId, ExprKind, Over, Stmt, StmtKind, Target, Word};
use koinec_common::Walk;
use koinec_ir::{Constant, Diagnostic, Span};
use std::collections::HashMap;

impl<'s> Resolver<'_, '_, 's> {
    pub(super) fn story(&mut self) {
        let body = &self.ast.body;
        self.collect_macros(body);
        self.block_with_macros(body);
    }

    pub(super) fn block(&mut self, block: &Block<'s>) {
        self.in_block(|this| block.iter().for_each(|stmt| this.statement(stmt)));
    }

    /// The top level or the body of a scene.
    fn block_with_macros(&mut self, block: &Block<'s>) {
        self.in_block(|this| {
            for stmt in block {
                match stmt.kind {
                    StmtKind::Macro { name, function } => this.macro_declaration(name, function),
                    _ => this.statement(stmt),
                }
            }
        });
    }

    fn in_block(&mut self, walk: impl FnOnce(&mut Self)) {
        self.block_count += 1;
        self.open_blocks.push(self.block_count);
        walk(self);
        self.open_blocks.pop();
    }

    fn statement(&mut self, stmt: &Stmt<'s>) {
        let span = stmt.span;
        self.nested(span, |this| match &stmt.kind {
            StmtKind::Expression(value) => this.expression_statement(*value, span),
            StmtKind::Command(head, items) => this.command(*head, items, span),
            StmtKind::Assign(binder, assignments) => this.assignments(*binder, assignments, span),
            StmtKind::Function { name, function } => {
                this.target(&Target::Place(*name), Binder::Function);
                this.function(*function, BodyKind::Function);
            }
            StmtKind::Macro { name, .. } => {
                let message =
                    "a macro can only be declared directly at the top level or in a scene";
                this.error(name.span, message);
            }
            StmtKind::Block(body) => this.block(body),
            StmtKind::If(arms, otherwise) => {
                for (condition, body) in arms {
                    this.expression(*condition);
                    this.block(body);
                }
                this.block(otherwise);
            }
            StmtKind::While(condition, body) => {
                this.reject_in_scene("while", span);
                this.in_loop(Loop::Breakable(None), |this| {
                    this.expression(*condition);
                    this.block(body);
                });
            }
            StmtKind::Loop(count, body) => this.fixed_loop(*count, body),
            StmtKind::For { label, target, over, body } => {
                this.reject_in_scene("for", span);
                this.for_loop(*label, target, *over, body);
            }
            StmtKind::Break(label) => this.jump("break", *label, span),
            StmtKind::Continue(label) => this.jump("continue", *label, span),
            StmtKind::Return(value) => {
                if this.body.kind == BodyKind::Story {
                    this.error(span, "`return` can only be used in a function or macro");
                }
                value.iter().for_each(|&value| this.expression(value));
            }
            StmtKind::Cleanup(body) => {
                this.require_macro("cleanup", span);
                this.resolution.has_cleanups = true;
                this.cleanup(body);
            }
            StmtKind::Await(value, cleanup) => {
                this.require_macro("await", span);
                this.expression(*value);
                cleanup.iter().for_each(|body| this.cleanup(body));
            }
            StmtKind::Scene { name, modifiers, body } => {
                this.require_story("a scene", name.span);
                this.entries(modifiers);
                this.scene(*name, body, span);
            }
            StmtKind::Say(speaker, lines) => {
                this.require_story(if speaker.is_some() { "dialogue" } else { "narration" }, span);
                speaker.iter().chain(lines).for_each(|&part| this.expression(part));
            }
        });
    }

    fn expression_statement(&mut self, value: ExprId<'s>, span: Span) {
        if self.ast.name(value).is_some_and(|name| self.sees_macro(name)) {
            return self.command(value, &[], span);
        }
        // The last statement's value goes to the embedder.
        let is_last = self.ast.body.last().is_some_and(|last| last.span == span);
        if let ExprKind::Binary(BinaryOp::Same, left, _) = self.ast[value].kind
            && self.ast.is_place(left)
            && !is_last
        {
            let warning =
                Diagnostic::warning(self.span(value), "this `=` compares, and sets nothing");
            self.resolution.warnings.push(warning.with_note("start the line with `set` to assign"));
        }
        self.expression(value);
    }

    fn assignments(&mut self, binder: Binder, list: &[(Target<'s>, ExprId<'s>)], span: Span) {
        if binder == Binder::Var && self.body.kind == BodyKind::Story {
            let message = "Cannot declare function variable outside of function";
            self.error_with_note(span, message, "use `set`, or `local set` in a scene");
        }
        for (target, value) in list {
            self.expression(*value);
            self.target(target, binder);
        }
    }

    fn in_loop(&mut self, kind: Loop<'s>, walk: impl FnOnce(&mut Self)) {
        self.body.loops.push(kind);
        walk(self);
        self.body.loops.pop();
    }

    fn fixed_loop(&mut self, count: ExprId<'s>, body: &Block<'s>) {
        let is_count = |number: f64| number >= 1.0 && number.fract() == 0.0;
        if !matches!(self.ast[count].kind, ExprKind::Constant(Constant::Float(n)) if is_count(n)) {
            let message = "`loop` takes a positive whole number, written in digits";
            self.error_with_note(self.span(count), message, "`for i from 1 to n` takes any value");
        }
        self.in_loop(Loop::Fixed, |this| this.block(body));
    }

    fn for_loop(
        &mut self,
        label: Option<Word<'s>>,
        target: &Target<'s>,
        over: Over<'s>,
        body: &Block<'s>,
    ) {
        match over {
            Over::Items(items) => self.expression(items),
            Over::Numbers(first, last) => {
                [first, last].into_iter().for_each(|id| self.expression(id))
            }
        }
        self.scopes.push(HashMap::new());
        let ast = self.ast;
        target.for_each_place(&mut |place| {
            ast.name(place).into_iter().for_each(|name| _ = self.declare(name, Origin::Declared));
        });
        self.in_loop(Loop::Breakable(label.map(|label| label.text)), |this| {
            this.target(target, Binder::For);
            this.block(body);
        });
        self.scopes.pop();
    }

    fn jump(&mut self, keyword: &str, label: Option<Word<'s>>, span: Span) {
        self.reject_in_scene(keyword, span);
        let wanted = label.map(|label| label.text);
        let fits = |entry: &Loop| {
            wanted.is_none() || matches!(entry, Loop::Breakable(name) if *name == wanted)
        };
        let loops = &self.body.loops;
        let message = match (loops.iter().rposition(fits), wanted) {
            (None, None) => format!("`{keyword}` can only be used in `for` or `while`"),
            (None, Some(name)) => format!("no `for` around this `{keyword}` is labelled `{name}`"),
            (Some(index), _) if loops[index..].iter().any(|it| matches!(it, Loop::Fixed)) => {
                format!("`{keyword}` cannot leave or restart a `loop`")
            }
            _ => return,
        };
        self.error(span, message);
    }

    fn cleanup(&mut self, body: &Block<'s>) {
        self.in_body(BodyKind::Cleanup, |this| this.block(body));
    }

    fn scene(&mut self, name: Word<'s>, body: &Block<'s>, span: Span) {
        self.reject_keyword(name.text, name.span);
        if self.scene.is_some() {
            self.error(name.span, "a scene cannot be inside another scene");
        }
        let outer = self.scene.replace(span.start);
        self.collect_macros(body);
        self.in_body(BodyKind::Story, |this| this.block_with_macros(body));
        self.forget_scene_macros(body);
        self.scene = outer;
    }

    fn reject_in_scene(&mut self, keyword: &str, span: Span) {
        if self.body.kind == BodyKind::Story && self.scene.is_some() {
            let note = "a scene allows `if` and `loop`; other loops belong in a function or macro";
            self.error_with_note(
                start_of(span),
                format!("Cannot use `{keyword}` in procedure"),
                note,
            );
        }
    }

    fn require_macro(&mut self, keyword: &str, span: Span) {
        if self.body.kind != BodyKind::Macro {
            let message = format!("`{keyword}` can only be used directly in a macro (`function!`)");
            self.error(start_of(span), message);
        }
    }

    pub(super) fn require_story(&mut self, what: &str, span: Span) {
        if self.body.kind != BodyKind::Story {
            let note = format!(
                "{what} belongs in a scene or at the top level, not in a function or macro"
            );
            self.error_with_note(start_of(span), "Function synchronization violation", note);
        }
    }
}

/// Keeps a message about a statement's keyword from quoting its whole block.
fn start_of(span: Span) -> Span {
    Span { end: span.start, ..span }
}
