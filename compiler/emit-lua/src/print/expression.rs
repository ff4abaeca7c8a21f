//! Expressions, with no more parentheses than they need.

use super::page::WIDTH;
use super::{Printer, literal};
use crate::names::{globals_name, is_identifier};
use crate::tree::{Call, CallForm, Count, Expr, ExprKind, Field, Infix, Prefix};
use koinec_ir::{ArithOp, CompareOp, Constant, Span};

const CONCAT: u8 = 9;
const UNARY: u8 = 12;
const POWER: u8 = 14;
const ATOM: u8 = 15;

/// The operator's spelling and precedence.
fn operator(op: Infix) -> (&'static str, u8) {
    match op {
        Infix::Or => ("or", 1),
        Infix::And => ("and", 2),
        Infix::Compare(CompareOp::Eq) => ("==", 3),
        Infix::Compare(CompareOp::Ne) => ("~=", 3),
        Infix::Compare(CompareOp::Lt) => ("<", 3),
        Infix::Compare(CompareOp::Le) => ("<=", 3),
        Infix::Compare(CompareOp::Gt) => (">", 3),
        Infix::Compare(CompareOp::Ge) => (">=", 3),
        Infix::Arith(ArithOp::BitOr) => ("|", 4),
        Infix::Arith(ArithOp::BitXor) => ("~", 5),
        Infix::Arith(ArithOp::BitAnd) => ("&", 6),
        Infix::Arith(ArithOp::ShiftLeft) => ("<<", 7),
        Infix::Arith(ArithOp::ShiftRight) => (">>", 7),
        Infix::Arith(ArithOp::Add) => ("+", 10),
        Infix::Arith(ArithOp::Sub) => ("-", 10),
        Infix::Arith(ArithOp::Mul) => ("*", 11),
        Infix::Arith(ArithOp::Div) => ("/", 11),
        Infix::Arith(ArithOp::FloorDiv) => ("//", 11),
        Infix::Arith(ArithOp::Mod) => ("%", 11),
        Infix::Arith(ArithOp::Pow) => ("^", POWER),
    }
}

fn precedence(expr: &Expr) -> u8 {
    match expr.kind {
        ExprKind::Binary(op, ..) => operator(op).1,
        ExprKind::Concat(_) => CONCAT,
        ExprKind::Unary(..) | ExprKind::Constant(Constant::Int(..0)) => UNARY,
        ExprKind::Constant(Constant::Float(float)) if float.is_sign_negative() => UNARY,
        _ => ATOM,
    }
}

/// Whether it can be called or indexed without parentheses.
pub fn is_prefix(expr: &Expr) -> bool {
    use ExprKind::*;
    matches!(expr.kind, Variable(_) | Global(_) | Globals | Index(..) | Call(_))
}

/// Lua 5.4.4 compiles an upvalue that is indexed by a comparison wrongly, unless it is in parentheses.
pub fn is_misread(object: &Expr, key: &Expr) -> bool {
    object.as_variable().is_some()
        && matches!(
            key.kind,
            ExprKind::Binary(Infix::Compare(_), ..) | ExprKind::Unary(Prefix::Not, _)
        )
}

fn member_name(key: &Expr) -> Option<&str> {
    str::from_utf8(key.as_string().filter(|name| is_identifier(name))?).ok()
}

impl Printer<'_> {
    /// Writes an expression that the host's parser takes a level for.
    pub(super) fn expr(&mut self, expr: &Expr) {
        self.nested(expr.span, |this| this.bare(expr));
    }

    fn bare(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Constant(constant) => {
                self.page.write(&literal::constant(constant, self.version))
            }
            ExprKind::Variable(variable) => self.page.write(&self.symbols[*variable].name),
            ExprKind::Global(name) => {
                self.pin(expr);
                self.page.write(&String::from_utf8_lossy(name));
            }
            ExprKind::Globals => self.page.write(globals_name(self.version)),
            ExprKind::Varargs(_) => self.page.write("..."),
            ExprKind::Index(object, key) => self.index(object, key, expr.span),
            ExprKind::Call(call) => {
                self.pin(expr);
                self.call(call);
            }
            ExprKind::Function(_) | ExprKind::Support(..) => {
                self.page.write("function");
                self.function(expr, 0);
            }
            ExprKind::Table(fields) => self.table(fields, expr),
            ExprKind::Unary(op, operand) => {
                self.pin(expr);
                self.page.write(match op {
                    Prefix::Not => "not ",
                    Prefix::Negate => "-",
                    Prefix::BitNot => "~",
                    Prefix::Length => "#",
                });
                // Two minus signs would start a comment.
                self.operand(operand, if *op == Prefix::Negate { UNARY + 1 } else { UNARY });
            }
            ExprKind::Binary(op, left, right) => self.binary(*op, left, right, expr),
            ExprKind::Concat(parts) => self.concat(parts, expr),
            ExprKind::Words(words) => self.words(words),
            ExprKind::Lines => self.lines(),
        }
    }

    fn pin(&mut self, expr: &Expr) {
        if !expr.is_inert {
            self.page.pin(expr.span);
        }
    }

    pub(super) fn parenthesized(&mut self, expr: &Expr) {
        self.page.write("(");
        self.expr(expr);
        self.page.write(")");
    }

    fn operand(&mut self, expr: &Expr, least: u8) {
        if precedence(expr) < least { self.parenthesized(expr) } else { self.expr(expr) }
    }

    fn prefix(&mut self, expr: &Expr) {
        if is_prefix(expr) { self.bare(expr) } else { self.parenthesized(expr) }
    }

    /// Goes to a new line if the expression does not fit on this one, and that helps.
    fn make_room(&mut self, expr: &Expr) {
        let (width, column) = (self.width(expr), self.page.column());
        let margin = 2 * self.page.indent + 2;
        let has_lines = matches!(
            expr.kind,
            ExprKind::Function(_) | ExprKind::Table(_) | ExprKind::Words(_) | ExprKind::Lines
        );
        let helps =
            if margin + width < WIDTH { column > margin + 8 } else { column > WIDTH * 3 / 4 };
        if column + width + 2 > WIDTH && helps && !has_lines {
            self.page.continue_line();
        }
    }

    fn infix(&mut self, spelling: &str, right: &Expr, whole: &Expr) {
        self.page.write(" ");
        self.make_room(right);
        self.pin(whole);
        self.page.write(&format!("{spelling} "));
    }

    fn binary(&mut self, op: Infix, left: &Expr, right: &Expr, whole: &Expr) {
        let (spelling, level) = operator(op);
        if precedence(left) < level + u8::from(level == POWER) {
            self.parenthesized(left)
        } else {
            self.bare(left)
        }
        self.infix(spelling, right, whole);
        match (op, right.as_constant()) {
            (
                Infix::Arith(ArithOp::BitAnd | ArithOp::BitOr | ArithOp::BitXor),
                Some(Constant::Int(mask @ 10..)),
            ) => {
                self.page.write(&format!("0x{mask:X}"));
            }
            (Infix::And | Infix::Or, _) => self.operand(right, level),
            _ => self.operand(right, if level == POWER { UNARY } else { level + 1 }),
        }
    }

    fn concat(&mut self, parts: &[Expr], whole: &Expr) {
        let outer = self.depth;
        for (index, part) in parts.iter().enumerate() {
            // The last operator is the one that is blamed.
            match index {
                0 => {}
                _ if index + 1 == parts.len() => self.infix("..", part, whole),
                _ => self.infix("..", part, &Expr::nil()),
            }
            self.operand(part, CONCAT + 1);
            self.depth += 1;
        }
        self.depth = outer;
    }

    fn index(&mut self, object: &Expr, key: &Expr, span: Span) {
        if object.operands().is_empty() {
            self.page.pin(span);
        }
        if is_misread(object, key) {
            self.parenthesized(object)
        } else {
            self.prefix(object)
        }
        self.page.pin(span);
        if let Some(name) = member_name(key) {
            return self.page.write(&format!(".{name}"));
        }
        self.page.write("[");
        self.expr(key);
        self.page.write("]");
    }

    fn call(&mut self, call: &Call) {
        self.prefix(&call.callee);
        if let CallForm::Method(name, span) = &call.form {
            self.page.pin(*span);
            self.page.write(&format!(":{}", String::from_utf8_lossy(name)));
        }
        self.page.write("(");
        self.list(&call.args, !matches!(call.form, CallForm::Fixed));
        self.page.write(")");
    }

    /// With `is_open`, all the values of a last call would be taken.
    pub(super) fn list(&mut self, exprs: &[Expr], is_open: bool) {
        for (index, expr) in exprs.iter().enumerate() {
            if index > 0 {
                self.page.write(", ");
                self.make_room(expr);
            }
            self.item(expr, is_open && index + 1 == exprs.len());
        }
    }

    fn item(&mut self, expr: &Expr, is_open: bool) {
        if is_open && expr.count() == Some(Count::First) {
            self.parenthesized(expr)
        } else {
            self.expr(expr)
        }
    }

    fn table(&mut self, fields: &[Field], whole: &Expr) {
        self.pin(whole);
        if fields.is_empty() {
            return self.page.write("{}");
        }
        let mut lines =
            fields.iter().filter(|field| !field.value.is_inert).map(|field| field.value.span.line);
        let is_one_line = lines.next().is_none_or(|first| lines.all(|line| line == first));
        let fits = is_one_line && self.page.column() + self.width(whole) < WIDTH;
        let is_dense = fields.iter().all(|field| field.key.is_none() && field.value.is_leaf());
        self.page.write("{");
        self.page.indent += usize::from(!fits);
        for (index, Field { key, value }) in fields.iter().enumerate() {
            let is_last = index + 1 == fields.len();
            let has_room =
                is_dense && index > 0 && self.page.column() + self.width(value) + 2 < WIDTH;
            if fits || has_room {
                self.page.write(" ")
            } else {
                self.page.new_line()
            }
            match key.as_ref().map(|key| (key, member_name(key))) {
                Some((_, Some(name))) => self.page.write(&format!("{name} = ")),
                Some((key, None)) => {
                    self.page.write("[");
                    self.expr(key);
                    self.page.write("] = ");
                }
                None => {}
            }
            self.item(value, is_last && key.is_none());
            self.page.write(if fits && is_last { " " } else { "," });
        }
        if !fits {
            self.page.indent -= 1;
            self.page.new_line();
        }
        self.page.write("}");
    }

    fn words(&mut self, words: &[String]) {
        self.page.write("[[");
        self.page.fill(words);
        self.page.write(" ]]");
    }

    fn lines(&mut self) {
        let sources = self.page.lines();
        self.page.write("{");
        self.page.indent += 1;
        for (name, words) in sources {
            self.page.new_line();
            self.page.write(&format!("{{ {}, ", literal::string(name.as_bytes())));
            self.words(&words);
            self.page.write(" },");
        }
        self.page.indent -= 1;
        self.page.new_line();
        self.page.write("}");
    }

    /// The target as a `function` statement would name it.
    pub(super) fn dotted_name(&self, target: &Expr) -> Option<String> {
        match &target.kind {
            ExprKind::Variable(variable) => Some(self.symbols[*variable].name.clone()),
            ExprKind::Global(name) => Some(String::from_utf8_lossy(name).into()),
            ExprKind::Index(object, key) => {
                Some(format!("{}.{}", self.dotted_name(object)?, member_name(key)?))
            }
            _ => None,
        }
    }

    /// About how wide it is on one line. Counting stops soon after it is too wide for that.
    pub(super) fn width(&self, expr: &Expr) -> usize {
        let (mut width, mut pending) = (0, vec![expr]);
        while let Some(expr) = pending.pop().filter(|_| width <= WIDTH) {
            width += match &expr.kind {
                ExprKind::Constant(Constant::String(text)) => text.len() + 2,
                ExprKind::Constant(constant) => literal::constant(constant, self.version).len(),
                ExprKind::Variable(variable) => self.symbols[*variable].name.len(),
                ExprKind::Global(name) => name.len(),
                ExprKind::Index(..) => 0,
                ExprKind::Call(call) => match &call.form {
                    CallForm::Method(name, _) => name.len() + 2 + 2 * call.args.len(),
                    _ => 2 * call.args.len().max(1),
                },
                ExprKind::Table(fields) => 2 + 3 * fields.len(),
                ExprKind::Concat(parts) => 4 * (parts.len() - 1),
                ExprKind::Globals
                | ExprKind::Varargs(_)
                | ExprKind::Unary(..)
                | ExprKind::Binary(..) => 4,
                ExprKind::Function(_)
                | ExprKind::Support(..)
                | ExprKind::Words(_)
                | ExprKind::Lines => WIDTH + 1,
            };
            if width <= WIDTH {
                pending.extend(expr.operands());
            }
        }
        width
    }
}
