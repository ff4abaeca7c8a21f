//! Lowers the tree to IR. `library/objects.lua` explains the values that it works with.

mod assignment;
mod call;
mod condition;
mod data;
mod expression;
mod function;
mod loops;
mod pattern;
mod resume;
mod statement;
mod variables;

use crate::ast::{Ast, BlockId, ExprId, Text};
use crate::resolve::{Meaning, Resolution, Surroundings};
use koinec_common::{Emit, SourceText, string, values};
use koinec_ir::*;
use std::collections::BTreeMap;
use std::rc::Rc;

pub fn lower(
    program: &mut Program,
    source: &SourceText,
    ast: &Ast,
    chunk: BlockId,
    resolution: &Resolution,
    surroundings: &Surroundings,
) -> Lowered {
    let start = source.span(0..0);
    let last_line = source.line(source.text.len());
    let main = Function { span: Span { line: 0, ..start }, last_line, ..Function::default() };
    let is_alone = !surroundings.is_module && !resolution.has_imports;
    let path = program.sources[source.id.0 as usize].name.clone();
    let folder = path.trim_start_matches("./").rsplit_once('/').map(|(folder, _)| folder);
    let exports = resolution.has_exports.then_some(surroundings.exports);
    let mut lowerer = Lowerer {
        folder: folder.filter(|_| surroundings.is_module),
        builder: Builder::new(program, main),
        source,
        ast,
        resolution,
        next_variable: ast.declarations.len() as u32,
        layouts: BTreeMap::new(),
        names_functions: !is_alone || resolution.read_fields.contains(&b"getName"[..]),
        context: Context { exports, ..Context::default() },
        open_functions: Vec::new(),
        imports: Vec::new(),
    };
    lowerer.parameters(surroundings.parameters);
    if let Some(exports) = exports.filter(|_| !surroundings.is_module) {
        let object = lowerer.call("new_object", [], start);
        lowerer.declare(exports, object, start);
    }
    for hook in &resolution.hooks {
        // Mentioning it is what links it.
        lowerer.library(hook, start);
    }
    lowerer.declare_layouts(start);
    lowerer.statements(chunk);
    let result = exports.map_or(Operand::NIL, |exports| lowerer.read(exports, start));
    lowerer.give(result, start);

    let Lowerer { builder, imports, .. } = lowerer;
    Lowered { imports, warnings: resolution.warnings.clone(), ..Lowered::new(builder.finish()) }
}

struct Lowerer<'a, 'p> {
    builder: Builder<'p>,
    source: &'a SourceText<'a>,
    ast: &'a Ast,
    resolution: &'a Resolution,
    /// For variables that the source does not declare.
    next_variable: u32,
    /// The variable that holds the layout for each list of keys in an object literal.
    layouts: BTreeMap<&'a [Text], Variable>,
    /// Where a module is, unless that is the script's folder.
    folder: Option<&'a str>,
    /// Some source of the program may ask for the name of a function.
    names_functions: bool,
    /// Those that have names, outermost first.
    open_functions: Vec<Rc<str>>,
    context: Context,
    imports: Vec<Import>,
}

/// What the innermost function's jumps refer to.
#[derive(Clone, Copy, Default)]
struct Context {
    /// Returning a call of this is a tail call.
    own_name: Option<Variable>,
    exports: Option<Variable>,
    sequence: Option<function::Sequence>,
    on_break: Option<Label>,
    /// A block that ends where the next round starts.
    on_continue: Option<Label>,
}

impl<'p> Emit<'p> for Lowerer<'_, 'p> {
    fn builder(&mut self) -> &mut Builder<'p> {
        &mut self.builder
    }
}

impl<'a> Lowerer<'a, '_> {
    fn span(&self, id: ExprId) -> Span {
        self.ast.exprs[id].span
    }

    fn meaning(&self, id: ExprId) -> Option<Meaning> {
        self.resolution.meanings[id.index()]
    }

    fn within(&mut self, context: Context, lower: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.context, context);
        lower(self);
        self.context = outer;
    }

    /// Keeps a value where nested functions can reach it.
    fn keep(&mut self, name: &str, value: Operand, span: Span) -> Variable {
        let variable = Variable(self.next_variable);
        self.next_variable += 1;
        self.let_variable(variable, name, value, span);
        variable
    }

    fn declare_layouts(&mut self, span: Span) {
        for keys in &self.resolution.layouts {
            let list =
                self.table(Vec::new(), values(keys.iter().map(string).collect::<Vec<_>>()), span);
            let layout = self.call("literal_layout", [list], span);
            let variable = self.keep("layout", layout, span);
            self.layouts.insert(keys, variable);
        }
    }
}
