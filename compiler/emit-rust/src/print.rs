//! Turns tokens into formatted text.

use proc_macro2::TokenStream;
use syn::visit_mut::{self, VisitMut};
use syn::{Expr, Stmt};

pub fn print(items: TokenStream) -> String {
    let mut file = syn::parse2(items).expect("the emitter writes valid Rust");
    NeedlessParentheses.visit_file_mut(&mut file);
    prettyplease::unparse(&file)
}

/// Removes the parentheses around whole values. For each pair rustc's `unused_parens` lint copies
/// much of the file, even where it is allowed, which makes a long program's build quadratic.
struct NeedlessParentheses;

impl VisitMut for NeedlessParentheses {
    fn visit_stmt_mut(&mut self, stmt: &mut Stmt) {
        match stmt {
            Stmt::Local(local) => local.init.iter_mut().for_each(|init| unwrap(&mut init.expr)),
            Stmt::Expr(value, _) => unwrap(value),
            _ => {}
        }
        visit_mut::visit_stmt_mut(self, stmt);
    }

    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        match expr {
            Expr::Assign(assign) => unwrap(&mut assign.right),
            Expr::Call(call) => call.args.iter_mut().for_each(unwrap),
            Expr::MethodCall(call) => call.args.iter_mut().for_each(unwrap),
            Expr::If(choice) => unwrap(&mut choice.cond),
            Expr::Match(choice) => unwrap(&mut choice.expr),
            _ => {}
        }
        visit_mut::visit_expr_mut(self, expr);
    }
}

fn unwrap(expr: &mut Expr) {
    while let Expr::Paren(parenthesised) = expr {
        *expr = std::mem::replace(&mut parenthesised.expr, Expr::PLACEHOLDER);
    }
}
