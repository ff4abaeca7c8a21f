//! Calls and imports.

use super::Lowerer;
use crate::ast::{ExprId, ExprKind, Literal, Text};
use crate::builtins;
use crate::lexer::decode;
use crate::resolve::Meaning;
use koinec_common::{Emit, string, values};
use koinec_ir::{Call, Import, Operand, Span, StmtKind, Values};

/// What is known of a callee before its arguments are evaluated.
pub(super) enum Callee {
    Function(Operand),
    /// It may also be an object with `__call`, or a mistake.
    Value(Operand),
    Method(Operand, Text),
}

enum Argument {
    Plain(Operand),
    Unpacked(Operand),
}

impl Lowerer<'_, '_> {
    /// The receiver and the name, if calling this passes a receiver. That depends on spelling alone.
    fn as_method(&self, callee: ExprId) -> Option<(ExprId, &Text)> {
        let ExprKind::Field(receiver, name) = self.ast.kind(callee) else { return None };
        let is_passed = match self.ast.kind(*receiver) {
            ExprKind::Global => false,
            ExprKind::Name(spelling) => !spelling.starts_with(char::is_uppercase),
            ExprKind::Field(_, spelling) => !decode(spelling).starts_with(char::is_uppercase),
            _ => true,
        };
        is_passed.then_some((*receiver, name))
    }

    fn inline_math(&self, callee: ExprId, args: &[ExprId]) -> Option<String> {
        let ExprKind::Field(object, name) = self.ast.kind(callee) else { return None };
        let unpacks = args.iter().any(|&arg| matches!(self.ast.kind(arg), ExprKind::Unpack(_)));
        let is_math = self.meaning(*object) == Some(Meaning::Library("Math"));
        builtins::inline_math(name, args.len()).filter(|_| is_math && !unpacks)
    }

    /// What a call evaluates first. One for [`Self::library_call`] has nothing.
    pub(super) fn callee_operand(&self, callee: ExprId, args: &[ExprId]) -> Option<ExprId> {
        let is_require = self.meaning(callee) == Some(Meaning::Library("require"));
        let is_direct = is_require || self.inline_math(callee, args).is_some();
        (!is_direct).then(|| self.as_method(callee).map_or(callee, |(receiver, _)| receiver))
    }

    pub(super) fn library_call(&mut self, callee: ExprId, args: &[ExprId], span: Span) -> Operand {
        if let Some(function) = self.inline_math(callee, args) {
            let args: Vec<_> = args.iter().map(|&arg| self.value(arg)).collect();
            return self.call(&function, args, span);
        }
        let ExprKind::Literal(Literal::String(name)) = self.ast.kind(args[0]) else {
            unreachable!("any other use of `require` has been refused");
        };
        self.import(&decode(name), span)
    }

    pub(super) fn import(&mut self, name: &str, span: Span) -> Operand {
        // The dot keeps this key apart from a path that another file writes out.
        let beside = self.folder.map(|folder| format!("{folder}/./{name}"));
        let beside = beside.filter(|_| !name.starts_with('/'));
        let fallback = beside.is_some().then(|| name.to_owned());
        let key = beside.as_deref().unwrap_or(name).as_bytes();
        self.imports.push(Import { name: key.into(), fallback, span, optional: false });
        self.call("import_module", [string(key), string(name)], span)
    }

    pub(super) fn callee_from(&self, callee: ExprId, operand: Operand) -> Callee {
        if let Some((_, name)) = self.as_method(callee) {
            return Callee::Method(operand, name.clone());
        }
        let is_function = match self.meaning(callee) {
            Some(Meaning::Library(global)) => builtins::is_function(global),
            Some(Meaning::Variable(variable)) => {
                let usage = self.usage(variable);
                usage.starts_as_function && !usage.is_assigned && !usage.is_used_early
            }
            _ => matches!(self.ast.kind(callee), ExprKind::Function(_)),
        };
        if is_function { Callee::Function(operand) } else { Callee::Value(operand) }
    }

    pub(super) fn piped_callee(&mut self, link: ExprId) -> Option<Callee> {
        let ExprKind::Call { callee, piped: Some(_), .. } = *self.ast.kind(link) else {
            return None;
        };
        let operand = self.value(self.as_method(callee).map_or(callee, |(receiver, _)| receiver));
        Some(self.callee_from(callee, operand))
    }

    pub(super) fn finish_call(
        &mut self,
        callee: Callee,
        piped: Option<Operand>,
        args: &[ExprId],
        span: Span,
    ) -> Operand {
        let mut args = self.arguments(piped, args);
        let function = match callee {
            Callee::Function(function) => function,
            Callee::Value(value) => self.call("callable", [value], span),
            Callee::Method(receiver, name) => {
                if let Some(plain) = all_plain(&args) {
                    return self.call_method(receiver, &name, plain, span);
                }
                args.insert(0, Argument::Plain(receiver.clone()));
                self.call("get_method", [receiver, string(name)], span)
            }
        };
        let args = self.pass(args, span);
        self.invoke(function, args, span)
    }

    pub(super) fn call_method(
        &mut self,
        receiver: Operand,
        name: &[u8],
        mut args: Vec<Operand>,
        span: Span,
    ) -> Operand {
        let inline = builtins::inline_method(name, args.len());
        args.insert(0, receiver.clone());
        let by_lookup = |this: &mut Self| {
            let is_likely_own = matches!(name, b"moveNext" | b"getEnumerator" | b"dispose");
            let lookup = if is_likely_own { "get_own_method" } else { "get_method" };
            let method = this.call(lookup, [receiver.clone(), string(name)], span);
            this.invoke(method, values(args.clone()), span)
        };
        let Some(inline) = inline else { return by_lookup(self) };
        let built_in = |this: &mut Self| this.call(inline, args.clone(), span);
        // The inline function is right for any receiver, but slow for a method of the script's own.
        if !self.resolution.written_fields.contains(name) {
            return built_in(self);
        }
        let is_object = self.call("has_layout", [receiver.clone()], span);
        self.choose(is_object, span, by_lookup, built_in)
    }

    /// Lowers `return value` as a tail call, if it is one.
    pub(super) fn tail_call(&mut self, value: ExprId) -> bool {
        let ExprKind::Call { callee, piped, ref args } = *self.ast.kind(value) else {
            return false;
        };
        let own_name = self.context.own_name.map(Meaning::Variable);
        if own_name.is_none() || self.meaning(callee) != own_name {
            return false;
        }
        let span = self.span(value);
        let function = self.value(callee);
        let piped = piped.map(|piped| self.value(piped));
        let args = self.arguments(piped, args);
        let args = self.pass(args, span);
        self.emit(StmtKind::TailCall(Call::new(function, args)), span);
        true
    }

    fn arguments(&mut self, piped: Option<Operand>, args: &[ExprId]) -> Vec<Argument> {
        let written = args.iter().map(|&arg| match *self.ast.kind(arg) {
            ExprKind::Unpack(sequence) => Argument::Unpacked(self.value(sequence)),
            _ => Argument::Plain(self.value(arg)),
        });
        piped.map(Argument::Plain).into_iter().chain(written).collect()
    }

    /// The call that takes the values must be the next statement.
    fn pass(&mut self, args: Vec<Argument>, span: Span) -> Values {
        let (mut fixed, mut sequences) = (Vec::new(), Vec::new());
        for arg in args {
            match arg {
                Argument::Plain(value) if sequences.is_empty() => fixed.push(value),
                Argument::Plain(value) => sequences.push(self.array(vec![value], span)),
                Argument::Unpacked(sequence) => sequences.push(sequence),
            }
        }
        if sequences.is_empty() {
            return values(fixed);
        }
        let unpack = if sequences.len() == 1 { "unpack_one" } else { "unpack_all" };
        Values { fixed, rest: Some(self.call_for_all(unpack, sequences, span)) }
    }
}

fn all_plain(args: &[Argument]) -> Option<Vec<Operand>> {
    let plain = args.iter().map(|arg| match arg {
        Argument::Plain(value) => Some(value.clone()),
        Argument::Unpacked(_) => None,
    });
    plain.collect()
}
