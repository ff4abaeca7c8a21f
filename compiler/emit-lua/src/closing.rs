//! Values that are closed when a block ends.

use crate::Version;
use crate::tree::{
    Block, Count, Expr, Function, Label, Role, Stmt, StmtKind, Symbols, each_function, walk,
    walk_blocks,
};
use koinec_ir::Span;

/// Writes each closing block as a `<close>` variable, where the host has those.
pub fn run(file: &mut Function, symbols: &mut Symbols, version: Version) {
    if version.has_closing() {
        each_function(file, &mut |function| {
            walk_blocks(&mut function.body, &mut |block| declare_closed(block, symbols));
        });
    }
}

fn declare_closed(block: &mut Block, symbols: &mut Symbols) {
    let mut stmts = std::mem::take(block).into_iter().peekable();
    while let Some(stmt) = stmts.next() {
        let StmtKind::Closing(value, mut body) = stmt.kind else {
            block.push(stmt);
            continue;
        };
        let is_last = stmts.peek().is_none();
        let declares = |last: &mut Stmt| {
            let plain = last.as_local().filter(|(_, value)| value.as_function().is_none());
            is_last && plain.is_some_and(|(variable, _)| value.as_variable() == Some(variable))
        };
        let closed = match (block.pop_if(declares), value.as_variable()) {
            (Some(declaration), Some(variable)) => {
                StmtKind::Closed(variable, declaration.into_expr())
            }
            (_, named) => {
                let name = named.map_or(String::new(), |variable| symbols[variable].name.clone());
                StmtKind::Closed(symbols.add(&name, Role::Named), value)
            }
        };
        body.insert(0, Stmt::new(closed, stmt.span));
        if is_last {
            block.extend(body)
        } else {
            block.push(Stmt::new(StmtKind::Do(body), stmt.span))
        }
    }
}

/// For an older host: makes the block a function, for `close_after(value, name, function, ...)` to
/// call. What the function returns says how the block ended.
pub fn as_call(
    [close_after, unpack]: [Expr; 2],
    mut args: Vec<Expr>,
    mut body: Block,
    span: Span,
    symbols: &mut Symbols,
) -> Block {
    let (mut inside, mut exits, mut returns): (Vec<Label>, Vec<Label>, bool) = Default::default();
    walk(&mut body, &mut |stmt| match &mut stmt.kind {
        StmtKind::Labelled(label, _) | StmtKind::Loop(label, ..) => inside.push(*label),
        StmtKind::Return(values) => {
            returns = true;
            values.insert(0, Expr::string("return"));
        }
        StmtKind::Leave(label) if !inside.contains(label) => {
            exits.push(*label);
            stmt.kind = StmtKind::Return(vec![Expr::int(exits.len() as i64)]);
        }
        _ => {}
    });
    let function = Function { params: Vec::new(), is_variadic: args.len() > 2, body, span };
    args.insert(2, Expr::function(function));
    let outcome = symbols.add("outcome", Role::Temporary);
    let member = |key| Expr::from(outcome).index(key, span);
    let when =
        |how, kind| Stmt::when(member(Expr::int(1)).equals(how), vec![Stmt::new(kind, span)], span);
    let mut stmts = vec![Stmt::local(outcome, close_after.call(args, Count::Either, span), span)];
    stmts.extend(
        (1..).zip(exits).map(|(code, label)| when(Expr::int(code), StmtKind::Leave(label))),
    );
    if returns {
        let results = unpack.call(
            vec![outcome.into(), Expr::int(2), member(Expr::string("n"))],
            Count::All,
            span,
        );
        stmts.push(when(Expr::string("return"), StmtKind::Return(vec![results])));
    }
    stmts
}
