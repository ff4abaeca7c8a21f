//! `eval` and `is_def_var`.

use super::Lowerer;
use super::module::Needs;
use crate::ast::{Ast, Kind, NodeId};
use crate::resolve::Binding;
use crate::{Role, Setting};
use koinec_common::{Emit, SourceText, boolean, integer, string};
use koinec_ir::{FunctionId, Op, Operand, Program};
use std::collections::HashMap;

/// A literal text within this many others is left until it runs.
const MAX_QUOTING: usize = 4;

pub enum Compiled {
    Code(FunctionId),
    /// Evaluating it raises this error, which the script may catch.
    Rejected {
        message: String,
        line: u32,
        column: usize,
    },
}

/// By the index of the call.
pub fn compile_literals(
    program: &mut Program,
    source: &SourceText,
    ast: &Ast,
    setting: Setting,
    needs: &mut Needs,
) -> HashMap<usize, Compiled> {
    let mut compiled = HashMap::new();
    for (index, node) in ast.nodes.nodes().iter().enumerate() {
        let Kind::Call(call) = &node.kind else { continue };
        let (span, depth) = setting.quoted_at.unwrap_or_else(|| (source.span(node.extent()), 0));
        if call.is("eval", 1)
            && depth < MAX_QUOTING
            && let Some(text) = ast.string(call.args[0]).map(str::trim)
            && let Ok(text) = SourceText::new(source.id, text.as_bytes())
        {
            let setting =
                Setting { role: Role::Text, quoted_at: Some((span, depth + 1)), ..setting };
            compiled.insert(index, compile_literal(program, &text, setting, needs));
        }
    }
    compiled
}

fn compile_literal(
    program: &mut Program,
    text: &SourceText,
    setting: Setting,
    needs: &mut Needs,
) -> Compiled {
    match crate::compile(program, text, setting) {
        Ok(lowered) => {
            needs.imports.extend(lowered.imports);
            needs.loader |= lowered.needs_loader;
            Compiled::Code(lowered.function)
        }
        Err(mut errors) => {
            let error = errors.swap_remove(0);
            let column = text.column(error.span.start as usize);
            Compiled::Rejected { message: error.message, line: error.span.line, column }
        }
    }
}

impl<'s> Lowerer<'_, 's, '_> {
    pub fn eval(&mut self, id: NodeId<'s>, text: NodeId<'s>) -> Operand {
        let here = self.here(text);
        let code = match self.texts.remove(&id.index()) {
            Some(Compiled::Code(function)) => {
                self.compute(Op::Closure(function, Vec::new()), here.span)
            }
            Some(Compiled::Rejected { message, line, column }) => self.run(
                "reject_text",
                [string(message), integer(line.into()), integer(column as i64)],
                here,
            ),
            None => {
                self.needs.loader = true;
                let text = self.glance(text);
                self.run("compile_text", [text], here)
            }
        };
        let Binding::InScope(holder) = self.resolution.binding(id) else { return Operand::NIL };
        let holder = self.local(holder);
        let [value, scope] =
            self.call_for("run_text", here.before([code, holder.into()]), here.span);
        self.store(holder, scope, here.span);
        value
    }

    pub fn is_defined(&mut self, id: NodeId<'s>, name: NodeId<'s>) -> Operand {
        match self.resolution.binding(id) {
            Binding::InScope(holder) => {
                let (text, scope) = (self.glance(name), self.local(holder).into());
                self.run("is_in_scope", [scope, text], self.here(name))
            }
            binding => boolean(matches!(binding, Binding::Variable(_) | Binding::Extern)),
        }
    }
}
