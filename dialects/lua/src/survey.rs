//! Finds what a source asks of the build: modules, literal texts to compile, and run-time support.

use crate::ast::{Ast, ExprId, ExprKind, Infix};
use crate::chunk_display_name;
use crate::resolve::Resolution;
use crate::token::{Extent, Kind, Tokens};
use koinec_ir::{Bytes, Constant, FunctionId, Import, Lowered, Text};

/// How many nodes are looked at to find the text of one expression.
const TEXT_BUDGET: usize = 1000;

/// Stands for a computed part of a search path. No path has it.
const COMPUTED: char = '\0';

/// The library values that matter here.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Known {
    Globals,
    Package,
    PackagePath,
    Searchers,
    ProtectedCall,
    Require,
    Load,
    LoadFile,
}

impl Known {
    fn global(name: &[u8]) -> Option<Known> {
        Some(match name {
            b"_G" => Known::Globals,
            b"package" => Known::Package,
            b"pcall" | b"xpcall" => Known::ProtectedCall,
            b"require" => Known::Require,
            b"load" => Known::Load,
            b"loadfile" | b"dofile" => Known::LoadFile,
            _ => return None,
        })
    }

    fn compiles(self) -> bool {
        matches!(self, Known::Require | Known::Load | Known::LoadFile | Known::Searchers)
    }
}

pub fn survey(
    tokens: &Tokens,
    ast: &Ast,
    resolution: &Resolution,
    function: FunctionId,
) -> Lowered {
    let mentions = |words: &[&str]| words.iter().any(|word| tokens.mentions(word));
    let mut lowered = Lowered {
        reflective: mentions(&["getupvalue", "setupvalue", "upvalueid", "upvaluejoin"]),
        observes_lifetimes: mentions(&["__gc", "__mode", "collectgarbage"]),
        ..Lowered::new(function)
    };
    if mentions(&["require", "load", "loadfile", "dofile", "package"]) {
        let mut survey = Survey { tokens, ast, resolution, known: Vec::new() };
        for expr in ast.exprs.ids() {
            let known = survey.recognize(expr);
            survey.known.push(known);
        }
        survey.record(&mut lowered);
    }
    lowered
}

struct Survey<'a> {
    tokens: &'a Tokens<'a>,
    ast: &'a Ast,
    resolution: &'a Resolution,
    /// By expression.
    known: Vec<Option<Known>>,
}

impl Survey<'_> {
    fn known(&self, expr: ExprId) -> Option<Known> {
        self.known.get(expr.index()).copied().flatten()
    }

    /// What a variable that is never assigned stands for.
    fn aliased(&self, expr: ExprId) -> Option<ExprId> {
        let usage = self.resolution.usage(self.resolution.variable(expr)?);
        usage.initializer.filter(|_| !usage.assigned)
    }

    fn recognize(&self, expr: ExprId) -> Option<Known> {
        match self.ast[expr].kind {
            ExprKind::Name(name) => {
                match (&**self.tokens.bytes(name), self.resolution.variable(expr)) {
                    (name, None) => Known::global(name),
                    (b"_ENV" | b"_G", _) => Some(Known::Globals),
                    _ => self.known(self.aliased(expr)?),
                }
            }
            ExprKind::Index { object, key } => {
                let ExprKind::Constant(Constant::String(key)) = &self.ast[key].kind else {
                    return None;
                };
                match (self.known(object)?, &**key) {
                    (Known::Globals, name) => Known::global(name),
                    (Known::Package, b"path") => Some(Known::PackagePath),
                    (Known::Package, b"searchers" | b"loaders") => Some(Known::Searchers),
                    _ => None,
                }
            }
            ExprKind::Call { callee, method: None, ref args }
                if self.known(callee) == Some(Known::Require) =>
            {
                let module = Known::global(&self.text(*args.first()?)?);
                module.filter(|known| matches!(known, Known::Globals | Known::Package))
            }
            // Such as `(_ENV or _G)`, or `package or {}`.
            ExprKind::Paren(inner) => self.known(inner).filter(|known| !known.compiles()),
            ExprKind::Binary(Infix::Or, left, right) => {
                self.known(left).or(self.known(right)).filter(|known| !known.compiles())
            }
            _ => None,
        }
    }

    fn record(&self, lowered: &mut Lowered) {
        // The uses of compiling functions that are dealt with ahead of time.
        let mut settled = vec![false; self.known.len()];
        let aliases = self.resolution.variables.iter().filter(|usage| !usage.assigned);
        aliases.filter_map(|usage| usage.initializer).for_each(|expr| settled[expr.index()] = true);
        for &(target, value) in &self.resolution.assignments {
            match self.known(target) {
                Some(Known::PackagePath) => lowered.templates.extend(self.templates(value)),
                Some(Known::Searchers) => {}
                _ => settled[target.index()] = true,
            }
        }
        let mut protected = Vec::new();
        for expr in self.ast.exprs.nodes() {
            let ExprKind::Call { callee, method: None, ref args } = expr.kind else { continue };
            let (mut callee, mut args, mut optional) = (callee, &args[..], false);
            if let (Some(Known::ProtectedCall), [function, rest @ ..]) = (self.known(callee), args)
            {
                protected.push(self.ast[self.aliased(*function).unwrap_or(*function)].extent);
                let has_handler = self.tokens.spelling(self.ast[callee].extent.last()) == b"xpcall";
                args = rest.get(usize::from(has_handler)..).unwrap_or_default();
                (callee, optional) = (*function, true);
            }
            match self.known(callee) {
                Some(Known::Require) => {
                    let Some(name) = args.first().and_then(|&name| self.text(name)) else {
                        continue;
                    };
                    let span = self.tokens.span(expr.extent, expr.extent.start);
                    lowered.imports.push(Import { name, fallback: None, span, optional });
                }
                Some(Known::Load) => {
                    let Some(text) = self.loaded_text(args) else { continue };
                    lowered.texts.push(text);
                }
                _ => continue,
            }
            settled[callee.index()] = true;
        }
        self.mark_protected(&mut lowered.imports, protected);
        lowered.needs_loader = self.ast.exprs.ids().any(|expr| {
            let escapes = !settled[expr.index()] && self.known(expr).is_some_and(Known::compiles);
            escapes || self.names_compiler(expr)
        });
    }

    /// Makes the imports optional that lie in a function given to `pcall`.
    fn mark_protected(&self, imports: &mut [Import], mut functions: Vec<Extent>) {
        imports.sort_by_key(|import| import.span.start);
        functions.sort_by_key(|function| function.start);
        let mut spans = functions.into_iter().map(|f| self.tokens.span(f, f.start)).peekable();
        let mut protected_to = 0;
        for import in imports {
            while let Some(span) = spans.next_if(|span| span.start < import.span.start) {
                protected_to = protected_to.max(span.end);
            }
            import.optional |= import.span.end <= protected_to;
        }
    }

    /// Whether it is a string such as `"load"`, which may be used to look the function up.
    fn names_compiler(&self, expr: ExprId) -> bool {
        let ExprKind::Constant(Constant::String(text)) = &self.ast[expr].kind else { return false };
        self.tokens[self.ast[expr].extent.start].kind == Kind::String
            && (Known::global(text).is_some_and(Known::compiles) || &**text == b"searchers")
    }

    fn loaded_text(&self, args: &[ExprId]) -> Option<Text> {
        let text = self.text(*args.first()?)?;
        let is_nil =
            |&name: &ExprId| self.resolution.constant(self.ast, name) == Some(Constant::Nil);
        let name = match args.get(1).filter(|name| !is_nil(name)) {
            Some(&name) => Some(self.text(name)?),
            None => None,
        };
        Some(Text { display_name: chunk_display_name(name.as_ref().unwrap_or(&text)), text, name })
    }

    /// The parts that an expression joins, as far as they can be followed.
    fn pieces(&self, expr: ExprId) -> Vec<ExprId> {
        let (mut pieces, mut pending) = (Vec::new(), vec![expr]);
        for _ in 0..TEXT_BUDGET {
            let Some(expr) = pending.pop() else { break };
            match (&self.ast[expr].kind, self.aliased(expr)) {
                (&ExprKind::Binary(Infix::Concat, left, right), _) => pending.extend([right, left]),
                (&ExprKind::Paren(inner), _) | (_, Some(inner)) => pending.push(inner),
                _ => pieces.push(expr),
            }
        }
        pieces.extend(pending.into_iter().rev());
        pieces
    }

    fn literal(&self, expr: ExprId) -> Option<&[u8]> {
        match &self.ast[expr].kind {
            ExprKind::Constant(Constant::String(text)) => Some(text),
            _ => None,
        }
    }

    fn text(&self, expr: ExprId) -> Option<Bytes> {
        let pieces: Option<Vec<_>> =
            self.pieces(expr).into_iter().map(|p| self.literal(p)).collect();
        Some(pieces?.concat().into())
    }

    /// The templates in a new `package.path`. A computed prefix is taken for the script's folder.
    fn templates(&self, path: ExprId) -> Vec<String> {
        let mut joined = String::new();
        for piece in self.pieces(path) {
            match self.literal(piece) {
                Some(text) => joined.push_str(&String::from_utf8_lossy(text)),
                None if self.known(piece) == Some(Known::PackagePath) => joined.push(';'),
                None => joined.push(COMPUTED),
            }
        }
        let relative = joined.split(';').map(|template| match template.rsplit_once(COMPUTED) {
            Some((_, literal)) => literal.trim_start_matches('/'),
            None => template,
        });
        relative.filter(|template| template.contains('?')).map(str::to_owned).collect()
    }
}
