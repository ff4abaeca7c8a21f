//! Points out where a script that uses the host's own numbers and compiler may notice an older host.

use crate::Version;
use crate::survey::{Paths, reassigned};
use crate::translate::INTEGER_LIMIT;
use koinec_ir::*;
use std::collections::HashSet;

/// Functions that show their arguments as text.
const SHOWING: [&str; 4] = ["print", "tostring", "io.write", "error"];
const GIVING_FLOATS: [&str; 9] = [
    "math.sqrt",
    "math.exp",
    "math.log",
    "math.sin",
    "math.cos",
    "math.tan",
    "math.asin",
    "math.acos",
    "math.atan",
];
const NEEDING_INTEGERS: [&str; 4] = ["math.type", "math.maxinteger", "math.mininteger", "math.ult"];

/// At most one for each line. The program is as its front end left it.
pub fn warnings(program: &Program, version: Version) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    if !program.sealed_globals {
        for chunk in &program.chunks {
            let function = program.function(chunk.function);
            Scan::run(program, function, HashSet::new(), version, &mut found);
        }
    }
    found.sort_by_key(|warning| (warning.span.source.0, warning.span.line));
    found.dedup_by_key(|warning| (warning.span.source.0, warning.span.line));
    found
}

struct Scan<'a> {
    program: &'a Program,
    version: Version,
    is_reassigned: Vec<bool>,
    paths: Paths,
    /// The locals that always hold a float.
    floats: HashSet<LocalId>,
    /// Whether the last call with open results gives a float.
    is_open_float: bool,
    found: &'a mut Vec<Diagnostic>,
}

impl Scan<'_> {
    fn run(
        program: &Program,
        function: &Function,
        floats: HashSet<LocalId>,
        version: Version,
        found: &mut Vec<Diagnostic>,
    ) {
        let (is_reassigned, paths) = (reassigned(program, function), Paths::default());
        let mut scan =
            Scan { program, version, is_reassigned, paths, floats, is_open_float: false, found };
        walk(&function.body, &mut |stmt| scan.stmt(stmt));
    }

    fn stmt(&mut self, stmt: &Stmt) {
        let version = self.version;
        if let Some(message) = self.number_trouble(stmt).filter(|_| !version.has_integers()) {
            let warning = Diagnostic::warning(stmt.span, message);
            self.found.push(warning.with_note(format!("{version} has one type of number")));
        }
        let mut has_finalizer = false;
        stmt.for_each_operand(|operand| {
            has_finalizer |= operand.as_string().is_some_and(|key| **key == *b"__gc")
        });
        if has_finalizer && !version.has_environments() {
            self.found.push(Diagnostic::warning(
                stmt.span,
                format!("{version} never calls the '__gc' of a table"),
            ));
        }
        let callee = stmt.call().and_then(|call| self.paths.callee(call));
        let is_literal =
            || stmt.call().and_then(|call| call.args.fixed.first()?.as_string()).is_some();
        match callee.as_deref() {
            Some(name @ ("load" | "loadfile" | "dofile"))
                if version != Version::Lua54 && !(name == "load" && is_literal()) =>
            {
                let warning = Diagnostic::warning(
                    stmt.span,
                    format!("'{name}' leaves its text to the host's compiler"),
                );
                self.found
                    .push(warning.with_note(format!("the text must be written for {version}")));
            }
            _ => {}
        }
        self.paths.note(stmt);
        self.is_open_float = callee.is_some_and(|name| GIVING_FLOATS.contains(&&*name));
        let is_float = match stmt.definition() {
            Some((_, Op::Closure(id, captures))) => {
                let inner = self.program.function(*id);
                let pairs = captures.iter().zip(&inner.captures);
                let floats =
                    pairs.filter(|(outer, _)| self.floats.contains(outer)).map(|(_, inner)| *inner);
                return Scan::run(self.program, inner, floats.collect(), version, self.found);
            }
            Some((_, Op::Arith(ArithOp::Div | ArithOp::Pow, ..))) => true,
            Some((_, Op::Arith(op, left, right, _))) => {
                !op.is_bitwise() && (self.is_float(left) || self.is_float(right))
            }
            Some((_, Op::Copy(value) | Op::Unary(UnaryOp::Negate, value, _))) => {
                self.may_be_whole_float(value)
            }
            _ => match &stmt.kind {
                StmtKind::Count(count) => self.is_float(&count.start) || self.is_float(&count.step),
                _ => self.is_open_float,
            },
        };
        let declared =
            stmt.declared().first().filter(|local| is_float && !self.is_reassigned[local.index()]);
        self.floats.extend(declared);
    }

    fn number_trouble(&self, stmt: &Stmt) -> Option<String> {
        let (mut shows_float, mut large) = (false, None);
        stmt.for_each_operand(|operand| {
            shows_float |= self.may_be_whole_float(operand);
            if let Operand::Constant(Constant::Int(int)) = operand {
                large = large.or(Some(*int).filter(|int| int.unsigned_abs() > INTEGER_LIMIT));
            }
        });
        let shows = match (stmt.definition(), stmt.call()) {
            (Some((_, Op::Get { object, key, .. })), _) => {
                let path = self
                    .paths
                    .member(object, key)
                    .filter(|path| NEEDING_INTEGERS.contains(&&**path));
                return path.map(|path| format!("'{path}' depends on 64-bit integers"));
            }
            (
                Some((
                    _,
                    Op::Arith(
                        ArithOp::FloorDiv | ArithOp::Mod,
                        _,
                        Operand::Constant(Constant::Int(0)),
                        _,
                    ),
                )),
                _,
            ) => {
                return Some("dividing an integer by zero gives a float here, not an error".into());
            }
            (Some((_, op)), _) => matches!(op, Op::Concat(..)),
            (_, Some(call)) => {
                shows_float |= self.is_open_float && call.args.rest == Some(Rest::Results);
                self.paths.callee(call).is_some_and(|name| SHOWING.contains(&&*name))
            }
            _ => false,
        };
        match large {
            Some(int) => Some(format!("the integer {int} is beyond 2^53, and is rounded")),
            None => (shows && shows_float)
                .then(|| "a float that is whole shows without its '.0'".into()),
        }
    }

    fn is_float(&self, operand: &Operand) -> bool {
        operand.ty() == Type::FLOAT
            || operand.as_local().is_some_and(|local| self.floats.contains(&local))
    }

    fn may_be_whole_float(&self, operand: &Operand) -> bool {
        !matches!(operand, Operand::Constant(Constant::Float(float)) if float.fract() != 0.0)
            && self.is_float(operand)
    }
}
