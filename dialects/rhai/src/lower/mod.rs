//! Turns the tree into IR that calls the library.
//!
//! Arrays, maps and blobs are copied on write: `share` marks one that is in two places, and `own`
//! copies a marked one before it is changed. Most values need neither, which `value` works out.

mod appending;
mod assignment;
mod call;
mod chain;
mod exception;
mod expression;
mod function;
mod loops;
mod method;
mod module;
mod operator;
mod place;
mod statement;
mod switch;
mod tag;
mod text;
mod value;
mod variable;

use crate::ast::{Ast, Jump, NodeId};
use crate::resolve::Resolution;
use crate::survey::Survey;
use crate::syntax::SYNTAX;
use crate::{Role, Setting};
use koinec_common::{Emit, SourceText, integer};
use koinec_ir::{Builder, Function, Label, LocalId, Lowered, Operand, Program, Span, Variable};
use std::collections::HashMap;

/// The number of the source in the positions of evaluated text, as `TEXT_SOURCE` in the library.
const TEXT_SOURCE: u32 = 8191;

struct Lowerer<'a, 's, 'p> {
    builder: Builder<'p>,
    source: &'a SourceText<'a>,
    ast: &'a Ast<'s>,
    survey: &'a Survey<'a>,
    resolution: &'a Resolution,
    setting: Setting<'a>,
    frame: Frame,
    /// By [`Variable`], also for those that only lowering knows.
    storage: Vec<variable::Storage>,
    /// The variable that holds each of [`Ast::functions`].
    functions: Vec<Variable>,
    /// The literal texts, by the index of the node that evaluates them.
    texts: HashMap<usize, text::Compiled>,
    exports: Vec<(Variable, &'s str)>,
    /// By the name of a parameter: what holds its code, if it is a function of the host.
    host_functions: HashMap<String, Variable>,
    needs: &'a mut module::Needs,
}

/// Where the lowering is within a function of the script.
#[derive(Default)]
struct Frame {
    /// An index into [`Resolution::functions`].
    function: usize,
    /// Holds the box of `this`.
    this_box: Option<Variable>,
    /// The innermost loop, unless a `try` is further in.
    target: Option<LoopTarget>,
    /// In the body of a `try`: the jumps that leave it.
    escapes: Option<Vec<Jump>>,
    /// In a `catch` block: holds the error.
    caught: Option<Variable>,
    /// A `catch` may report the calls that are made here.
    is_traced: bool,
}

#[derive(Clone, Copy)]
struct LoopTarget {
    label: Label,
    result: Option<LocalId>,
}

/// A position, for the IR and for the library.
#[derive(Clone, Copy)]
struct Here {
    span: Span,
    at: i64,
}

pub fn lower(
    program: &mut Program,
    source: &SourceText,
    ast: &Ast,
    survey: &Survey,
    resolution: &Resolution,
    setting: Setting,
) -> Lowered {
    let mut needs = module::Needs::default();
    let texts = text::compile_literals(program, source, ast, setting, &mut needs);
    let span =
        setting.quoted_at.map_or(Span { source: source.id, ..Span::default() }, |(at, _)| at);
    let mut lowerer = Lowerer {
        builder: Builder::new(program, Function { span, ..Function::default() }),
        source,
        ast,
        survey,
        resolution,
        setting,
        frame: Frame { function: ast.functions.len(), ..Frame::default() },
        storage: vec![variable::Storage::default(); resolution.variables.len()],
        functions: Vec::new(),
        texts,
        exports: Vec::new(),
        host_functions: HashMap::new(),
        needs: &mut needs,
    };
    lowerer.functions = ast.functions.iter().map(|_| lowerer.new_variable()).collect();
    lowerer.top_level();
    let function = lowerer.builder.finish();
    let built_in = crate::library::built_ins().map(|built_in| built_in.name);
    let of_host = setting.request.parameters.iter().map(String::as_str);
    let warnings =
        needs.unknown.warnings(source.text, built_in.chain(of_host).chain(SYNTAX.keywords()));
    Lowered {
        imports: needs.imports,
        needs_loader: needs.loader,
        warnings,
        ..Lowered::new(function)
    }
}

impl<'p> Emit<'p> for Lowerer<'_, '_, 'p> {
    fn builder(&mut self) -> &mut Builder<'p> {
        &mut self.builder
    }
}

impl<'s> Lowerer<'_, 's, '_> {
    fn note_unknown(&mut self, name: &str, here: Here) {
        if self.setting.role != Role::Text {
            self.needs.unknown.note(name, here.span);
        }
    }

    fn position(&self, offset: usize) -> Here {
        let own_span = self.source.span(offset..offset);
        let source = if self.setting.role == Role::Text { TEXT_SOURCE } else { self.source.id.0 };
        let line = i64::from(own_span.line.min(0xff_ffff));
        let at = (i64::from(source) << 24 | line) << 16 | self.source.column(offset) as i64;
        Here { span: self.setting.quoted_at.map_or(own_span, |(span, _)| span), at }
    }

    fn here(&self, node: NodeId<'s>) -> Here {
        self.position(self.ast[node].at)
    }

    /// Calls a function of the library that takes the position first.
    fn run(&mut self, name: &str, args: impl IntoIterator<Item = Operand>, here: Here) -> Operand {
        self.call(name, here.before(args), here.span)
    }
}

impl Here {
    fn before(self, args: impl IntoIterator<Item = Operand>) -> Vec<Operand> {
        [integer(self.at)].into_iter().chain(args).collect()
    }
}
