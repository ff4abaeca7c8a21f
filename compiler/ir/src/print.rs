//! The IR as text, for `koinec emit --to ir` and for snapshots.
//!
//! A local is `name%3`, or `%3` if it has no name, with `: type` where the type is not `any`.
//! Each statement ends in a comment with its line and the names that errors give its operands.

use crate::{
    ArithOp, Call, CompareOp, Constant, Data, Function, FunctionId, LocalId, Op, Operand, Program,
    Rest, Results, Role, Stmt, StmtKind, Target, Type, UnaryOp, Values,
};
use std::fmt::{self, Display, Formatter};

/// Comments start in this column, if the statement leaves room.
const COMMENT_COLUMN: usize = 48;

impl Display for Program {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        if self.reflective {
            writeln!(f, "reflective")?;
        }
        if self.observes_lifetimes {
            writeln!(f, "observes lifetimes")?;
        }
        for chunk in &self.chunks {
            match &chunk.role {
                Role::Main => write!(f, "main")?,
                Role::Module { name, path } => write!(f, "module {} at {path}", quoted(name))?,
                Role::Text { text, .. } => write!(f, "text {}", quoted(text))?,
            }
            writeln!(f, " = f{}", chunk.function.0)?;
        }
        for id in self.function_ids() {
            writeln!(f)?;
            Printer { program: self, function: self.function(id) }.function(f, id)?;
        }
        Ok(())
    }
}

impl Display for Constant {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Constant::Nil => f.write_str("nil"),
            Constant::Bool(value) => write!(f, "{value}"),
            Constant::Int(value) => write!(f, "{value}"),
            Constant::Float(value) => write!(f, "{value:?}"),
            Constant::String(bytes) => f.write_str(&quoted(bytes)),
        }
    }
}

impl Display for Data {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Data::Constant(constant) => constant.fmt(f),
            Data::Table { entries, items } => {
                let entries = entries.iter().map(|(key, value)| format!("[{key}] = {value}"));
                write!(f, "{{{}}}", list(entries.chain(items.iter().map(Data::to_string))))
            }
        }
    }
}

fn quoted(bytes: &[u8]) -> String {
    format!("\"{}\"", bytes.escape_ascii())
}

fn list(items: impl IntoIterator<Item = String>) -> String {
    items.into_iter().collect::<Vec<_>>().join(", ")
}

fn arith_sign(op: ArithOp) -> &'static str {
    match op {
        ArithOp::Add => "+",
        ArithOp::Sub => "-",
        ArithOp::Mul => "*",
        ArithOp::Div => "/",
        ArithOp::FloorDiv => "//",
        ArithOp::Mod => "mod",
        ArithOp::Pow => "**",
        ArithOp::BitAnd => "&",
        ArithOp::BitOr => "|",
        ArithOp::BitXor => "^",
        ArithOp::ShiftLeft => "<<",
        ArithOp::ShiftRight => ">>",
    }
}

fn compare_sign(op: CompareOp) -> &'static str {
    match op {
        CompareOp::Eq => "==",
        CompareOp::Ne => "!=",
        CompareOp::Lt => "<",
        CompareOp::Le => "<=",
        CompareOp::Gt => ">",
        CompareOp::Ge => ">=",
    }
}

struct Printer<'p> {
    program: &'p Program,
    function: &'p Function,
}

impl Printer<'_> {
    fn function(&self, f: &mut Formatter, id: FunctionId) -> fmt::Result {
        let Function { name, span, params, variadic, captures, facts, body, .. } = self.function;
        let params = params.iter().map(|&param| self.declared(param));
        let params = list(params.chain(variadic.then(|| "...".to_owned())));
        let name = name.as_ref().map_or(String::new(), |name| format!(" {name}"));
        write!(f, "function f{}{name}({params})", id.0)?;
        if !captures.is_empty() {
            write!(f, " captures({})", self.all_declared(captures))?;
        }
        if let Some(results) = &facts.results {
            write!(f, " -> ({})", list(results.iter().map(Type::to_string)))?;
        }
        if facts.only_called_directly {
            write!(f, " direct")?;
        }
        if facts.heat == crate::Heat::Everywhere {
            write!(f, " hot")?;
        }
        let source = self.program.sources.get(span.source.0 as usize);
        writeln!(f, " {{  ; {}:{}", source.map_or("?", |source| &source.name), span.line)?;
        self.block(f, body, 1)?;
        writeln!(f, "}}")
    }

    fn block(&self, f: &mut Formatter, block: &[Stmt], depth: usize) -> fmt::Result {
        let indent = "  ".repeat(depth);
        for stmt in block {
            let mut blocks: Vec<_> = stmt.blocks().collect();
            if matches!(stmt.kind, StmtKind::If { .. }) {
                // An `if` with one empty branch shows only the other.
                blocks.remove(if blocks[1].is_empty() { 1 } else { 0 });
            }
            let brace = if blocks.is_empty() { "" } else { " {" };
            let head = format!("{indent}{}{brace}", self.head(stmt));
            write!(f, "{head:COMMENT_COLUMN$} ; {}", stmt.span.line)?;
            for name in &stmt.names {
                write!(f, " {}={} '{}'", name.position, name.kind, name.name.escape_debug())?;
            }
            writeln!(f)?;
            if let Some(shortcut) = &stmt.shortcut {
                writeln!(f, "{indent}  shortcut {{")?;
                self.block(f, &shortcut.body, depth + 2)?;
                writeln!(f, "{indent}  }}")?;
            }
            if let StmtKind::If { then, otherwise, .. } = &stmt.kind
                && !then.is_empty()
                && !otherwise.is_empty()
            {
                self.block(f, then, depth + 1)?;
                writeln!(f, "{indent}}} else {{")?;
            }
            for block in blocks {
                self.block(f, block, depth + 1)?;
                writeln!(f, "{indent}}}")?;
            }
        }
        Ok(())
    }

    /// The statement without its blocks.
    fn head(&self, stmt: &Stmt) -> String {
        let show = |operand| self.operand(operand);
        match &stmt.kind {
            StmtKind::Let(local, op) => format!("let {} = {}", self.declared(*local), self.op(op)),
            StmtKind::Assign(local, op) => format!("{} = {}", self.local(*local), self.op(op)),
            StmtKind::Set { object, key, value, .. } => {
                format!("{}[{}] = {}", show(object), show(key), show(value))
            }
            StmtKind::SetGlobal { name, value, .. } => {
                format!("global {} = {}", quoted(name), show(value))
            }
            StmtKind::WriteCell { cell, value } => format!("*{} = {}", show(cell), show(value)),
            StmtKind::Call(call, Results::Open) => format!("results = {}", self.call(call)),
            StmtKind::Call(call, Results::Bind(locals)) if locals.is_empty() => self.call(call),
            StmtKind::Call(call, Results::Bind(locals)) => {
                format!("let {} = {}", self.all_declared(locals), self.call(call))
            }
            StmtKind::TailCall(call) => format!("tail {}", self.call(call)),
            StmtKind::Return(values) => {
                format!("return {}", list(self.values(values))).trim_end().to_owned()
            }
            StmtKind::If { condition, then, otherwise, .. } => {
                let word = if then.is_empty() && !otherwise.is_empty() { "unless" } else { "if" };
                format!("{word} {}", show(condition))
            }
            StmtKind::Block(None, _) => "block".to_owned(),
            StmtKind::Block(Some(label), _) => format!("L{}: block", label.0),
            StmtKind::Loop(label, _) => format!("L{}: loop", label.0),
            StmtKind::Count(count) => {
                let [start, limit, step] = [&count.start, &count.limit, &count.step].map(show);
                let variable = self.declared(count.variable);
                format!("L{}: count {variable} from {start} to {limit} by {step}", count.label.0)
            }
            StmtKind::Iterate(it) => {
                let operands = list([&it.function, &it.state, &it.control, &it.closing].map(show));
                format!(
                    "L{}: iterate {} in {operands}",
                    it.label.0,
                    self.all_declared(&it.variables)
                )
            }
            StmtKind::Closing(value, _) => format!("closing {}", show(value)),
            StmtKind::Break(label) => format!("break L{}", label.0),
            StmtKind::Continue(label) => format!("continue L{}", label.0),
        }
    }

    fn op(&self, op: &Op) -> String {
        let show = |operand| self.operand(operand);
        match op {
            Op::Copy(value) => show(value),
            Op::Not(value, _) => format!("not {}", show(value)),
            Op::Unary(UnaryOp::Negate, value, _) => format!("negate {}", show(value)),
            Op::Unary(UnaryOp::BitNot, value, _) => format!("~{}", show(value)),
            Op::Arith(op, left, right, _) => {
                format!("{} {} {}", show(left), arith_sign(*op), show(right))
            }
            Op::Compare(op, left, right, _) => {
                format!("{} {} {}", show(left), compare_sign(*op), show(right))
            }
            Op::Concat(parts, _) => format!("concat {}", list(parts.iter().map(show))),
            Op::Length(value, _) => format!("length {}", show(value)),
            Op::Get { object, key, .. } => format!("{}[{}]", show(object), show(key)),
            Op::Global(name, _) => format!("global {}", quoted(name)),
            Op::Globals => "globals".to_owned(),
            Op::NewTable(table) => {
                let entries =
                    table.entries.iter().map(|(k, v)| format!("[{}] = {}", show(k), show(v)));
                let fields = list(entries.chain(self.values(&table.items)));
                match table.spare_fields {
                    0 => format!("{{{fields}}}"),
                    spare => format!("{{{fields}}} spare {spare}"),
                }
            }
            Op::Closure(id, captures) => {
                format!("closure f{}({})", id.0, list(captures.iter().map(|&c| self.local(c))))
            }
            Op::Vararg(index) => format!("vararg {index}"),
            Op::Is(value, ty) => format!("{} is {ty}", show(value)),
            Op::Inspect(value, inspection) => format!("{inspection:?} of {}", show(value)),
            Op::Data(data) => format!("data {data}"),
            Op::Callee => "callee".to_owned(),
            Op::NewCell(value) => format!("cell {}", show(value)),
            Op::ReadCell(cell) => format!("*{}", show(cell)),
        }
    }

    fn call(&self, call: &Call) -> String {
        let target = match &call.target {
            Target::Unknown => String::new(),
            Target::Known(id) => format!(" known f{}", id.0),
            Target::Likely(ids) => {
                format!(" likely {}", list(ids.iter().map(|id| format!("f{}", id.0))))
            }
            Target::Intrinsic(intrinsic) => format!(" likely {intrinsic:?}"),
            Target::Library(name, _) => format!(" library {}", quoted(name)),
        };
        format!("call {}({}){target}", self.operand(&call.callee), list(self.values(&call.args)))
    }

    fn values(&self, values: &Values) -> Vec<String> {
        let rest = values.rest.map(|rest| match rest {
            Rest::Varargs => "...".to_owned(),
            Rest::Results => "results".to_owned(),
        });
        values.fixed.iter().map(|operand| self.operand(operand)).chain(rest).collect()
    }

    /// Shows a type only where more is known than the declaration says.
    fn operand(&self, operand: &Operand) -> String {
        match *operand {
            Operand::Constant(ref constant) => constant.to_string(),
            Operand::Local(id, ty) if ty == Type::ANY || ty == self.type_of(id) => self.local(id),
            Operand::Local(id, ty) => format!("({}: {ty})", self.local(id)),
        }
    }

    // A program that fails verification must print too, so a local need not exist.
    fn type_of(&self, id: LocalId) -> Type {
        self.function.locals.get(id.index()).map_or(Type::ANY, |local| local.ty)
    }

    fn local(&self, id: LocalId) -> String {
        let name = self.function.locals.get(id.index()).and_then(|local| local.name.as_deref());
        format!("{}%{}", name.unwrap_or_default(), id.0)
    }

    fn declared(&self, id: LocalId) -> String {
        match self.type_of(id) {
            Type::ANY => self.local(id),
            ty => format!("{}: {ty}", self.local(id)),
        }
    }

    fn all_declared(&self, locals: &[LocalId]) -> String {
        list(locals.iter().map(|&local| self.declared(local)))
    }
}
