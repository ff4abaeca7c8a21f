//! Lays out the file: the script, its modules, the support code, the library, and the start.

use crate::Version;
use crate::translate::Translator;
use crate::tree::{
    Block, Count, Expr, ExprKind, Function, Role, Stmt, StmtKind, Symbols, Variable,
};
use crate::unicode;
use koinec_ir::{self as ir, Program, Span, Type};
use std::collections::{HashMap, HashSet};

pub fn file(program: &Program, version: Version) -> (Function, Symbols) {
    let mut translator = Translator::new(program, version);
    let mut parameters = HashMap::new();
    let mut start = match program.chunks.iter().find(|chunk| chunk.role == ir::Role::Main) {
        Some(main) if program.sealed_globals => translator.linked_chunk(main.function),
        Some(main) => unlinked_start(&mut translator, main.function, &mut parameters),
        None => Vec::new(),
    };
    if program.sealed_globals {
        drop_unreached(&mut translator, &mut start);
    }
    let support = support(&mut translator, parameters);
    let Translator { mut symbols, mut chunks, shorthands, adapters, .. } = translator;
    chunks.sort_by_key(|chunk| chunk.span.source.0);
    let heading = |text: &str| Stmt::new(StmtKind::Heading(text.into()), Span::default());
    let mut body = chunks;
    body.push(heading("What the script needs and this version of Lua lacks."));
    body.extend(support.into_iter().chain(adapters));
    body.extend(program.sealed_globals.then(|| heading("The library of the script's language.")));
    body.extend(shorthands.into_iter().chain(start));
    let body = declare_definitions(body, &mut symbols);
    (Function { body, is_variadic: true, ..Function::default() }, symbols)
}

/// Runs the main chunk of a program that uses the host's own library.
fn unlinked_start(
    translator: &mut Translator,
    main: ir::FunctionId,
    parameters: &mut HashMap<&'static str, Expr>,
) -> Block {
    let main = translator.chunk(main, false);
    let (mut modules, mut texts) = (Vec::new(), Vec::new());
    for chunk in &translator.program.chunks {
        match &chunk.role {
            ir::Role::Main => {}
            ir::Role::Module { name, path } => {
                let run = translator.chunk(chunk.function, false).into();
                modules.push((name, Expr::record([("run", run), ("path", Expr::string(path))])));
            }
            ir::Role::Text { text, name } => {
                let make = translator.chunk(chunk.function, true).into();
                let name = Expr::string(name.as_ref().unwrap_or(text));
                texts.push(Expr::record([
                    ("text", Expr::string(text)),
                    ("name", name),
                    ("make", make),
                ]));
            }
        }
    }
    parameters.extend([("MODULES", Expr::record(modules)), ("TEXTS", Expr::list(texts))]);
    let args = vec![main.into(), Expr::varargs(Count::All)];
    let run = translator.helper("run").call(args, Count::All, Span::default());
    vec![Stmt::new(StmtKind::Return(vec![run]), Span::default())]
}

/// Drops the library's functions that nothing calls once their common cases are inline, and
/// whatever only they need.
fn drop_unreached(translator: &mut Translator, library: &mut Block) {
    let defined = |stmt: &Stmt| {
        let (target, _) =
            stmt.as_assignment().filter(|(_, value)| value.as_function().is_some())?;
        target.as_variable()
    };
    let mut functions: HashMap<_, _> =
        library.iter().filter_map(|stmt| Some((defined(stmt)?, stmt))).collect();
    let others = library.iter().filter(|stmt| defined(stmt).is_none());
    let mut pending: Vec<_> =
        others.chain(&translator.chunks).chain(&translator.adapters).collect();
    let mut reached = HashSet::new();
    while let Some(stmt) = pending.pop() {
        stmt.each_mention(&mut |variable, _| {
            reached.insert(variable);
            pending.extend(functions.remove(&variable));
        });
    }
    library.retain(|stmt| defined(stmt).is_none_or(|function| reached.contains(&function)));
    translator.helpers.retain(|_, helper| reached.contains(helper));
    translator.shorthands.retain(|stmt| {
        stmt.exprs().flat_map(Expr::as_variable).any(|name| reached.contains(&name))
    });
}

/// Defines a function that holds the support code, and calls it.
fn support(translator: &mut Translator, mut parameters: HashMap<&'static str, Expr>) -> Block {
    let (names, targets): (Vec<_>, Vec<_>) =
        translator.helpers.iter().map(|(name, variable)| (*name, Expr::from(*variable))).unzip();
    let (params, text) = translator.support.bundle(&names);
    let argument = |name: &&'static str| {
        let made = || unicode::table(name).map_or(ExprKind::Lines, ExprKind::Words);
        parameters.remove(name).unwrap_or_else(|| Expr::inert(made(), Type::ANY))
    };
    let args = params.iter().map(argument).collect();
    let (support, span) = (translator.symbols.add("support", Role::Definition), Span::default());
    let call = Expr::from(support).call(args, Count::All, span);
    vec![
        Stmt::local(support, Expr::inert(ExprKind::Support(params, text), Type::FUNCTION), span),
        Stmt::new(StmtKind::Assign(targets, vec![call]), span),
    ]
}

/// Declares each definition where it is set, or else just before it is first mentioned.
fn declare_definitions(body: Block, symbols: &mut Symbols) -> Block {
    let mut declared: HashSet<Variable> = HashSet::new();
    let mut done = Vec::new();
    for mut stmt in body {
        declared.extend(stmt.declared());
        let is_new = |variable: &Variable| {
            symbols[*variable].role == Role::Definition && !declared.contains(variable)
        };
        if let StmtKind::Assign(targets, values) = &mut stmt.kind
            && let Some(variables) =
                targets.iter().map(|target| target.as_variable().filter(is_new)).collect()
        {
            stmt.kind = StmtKind::Local(variables, std::mem::take(values));
            declared.extend(stmt.declared());
        }
        let mut ahead = Vec::new();
        stmt.each_mention(&mut |variable, _| {
            if symbols[variable].role == Role::Definition && declared.insert(variable) {
                ahead.push(variable);
            }
        });
        if !ahead.is_empty() {
            ahead.sort_by_key(|&variable| &symbols[variable].name);
            done.push(Stmt::new(StmtKind::Local(ahead, Vec::new()), Span::default()));
        }
        done.push(stmt);
    }
    done
}
