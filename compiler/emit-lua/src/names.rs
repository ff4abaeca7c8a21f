//! Gives each variable a name that Lua accepts, and that hides nothing which is used in its scope.
//!
//! A variable keeps the script's name for it unless there is such a clash. Then one of the two gets
//! a name that nothing else in the file has, so no earlier choice is upset.

use crate::tree::{
    Expr, ExprKind, Function, Head, Role, Stmt, StmtKind, Symbols, Variable, each_function, walk,
};
use crate::{Version, support};
use std::collections::{HashMap, HashSet};

const KEYWORDS: [&str; 22] = [
    "and", "break", "do", "else", "elseif", "end", "false", "for", "function", "goto", "if", "in",
    "local", "nil", "not", "or", "repeat", "return", "then", "true", "until", "while",
];

pub fn is_identifier(name: &[u8]) -> bool {
    name.first().is_some_and(|first| !first.is_ascii_digit())
        && name.iter().all(|&byte| byte.is_ascii_alphanumeric() || byte == b'_')
        && !KEYWORDS.iter().any(|keyword| keyword.as_bytes() == name)
}

/// The nearest that Lua has to the name, unless that is empty.
pub fn identifier(name: &str) -> Option<String> {
    let spell = |letter: char| match letter {
        _ if letter.is_ascii_alphanumeric() => letter.to_string(),
        _ if letter.is_ascii() => "_".into(),
        _ => format!("u{:x}", u32::from(letter)),
    };
    let spelled: String = name.chars().map(spell).collect();
    [spelled.clone(), format!("{spelled}_"), format!("_{spelled}")]
        .into_iter()
        .find(|form| !name.is_empty() && is_identifier(form.as_bytes()))
}

pub fn run(file: &mut Function, symbols: &mut Symbols, version: Version) {
    let mut taken = HashSet::new();
    for variable in symbols.variables() {
        let name = &mut symbols[variable].name;
        *name = identifier(name).unwrap_or_default();
        taken.insert(name.clone());
    }
    each_function(file, &mut |function| {
        walk(&mut function.body, &mut |stmt| {
            for expr in stmt.exprs_mut() {
                expr.walk_mut(&mut |expr| {
                    if let ExprKind::Global(name) = &expr.kind {
                        taken.insert(String::from_utf8_lossy(name).into());
                    }
                });
            }
        });
    });
    let mut namer = Namer {
        symbols,
        version,
        taken,
        visible: HashMap::new(),
        scope: Vec::new(),
        suffixes: HashMap::new(),
    };
    namer.block(&mut file.body, None);
}

struct Namer<'a> {
    symbols: &'a mut Symbols,
    version: Version,
    /// Every name in the file.
    taken: HashSet<String>,
    /// The variables in scope that have each name, the innermost last.
    visible: HashMap<String, Vec<Variable>>,
    scope: Vec<Variable>,
    /// The last number that was put after each name.
    suffixes: HashMap<String, usize>,
}

impl Namer<'_> {
    fn scoped(&mut self, given: &[Variable], fill: impl FnOnce(&mut Self)) {
        let outer = self.scope.len();
        self.declare_all(given, None);
        fill(self);
        for variable in self.scope.split_off(outer) {
            self.hide(variable);
        }
    }

    fn hide(&mut self, variable: Variable) {
        let same = self.visible.get_mut(&self.symbols[variable].name);
        same.into_iter().for_each(|same| same.retain(|&other| other != variable));
    }

    fn block(&mut self, block: &mut [Stmt], until: Option<&mut Expr>) {
        self.scoped(&[], |this| {
            block.iter_mut().for_each(|stmt| this.stmt(stmt));
            until.into_iter().for_each(|condition| this.expr(condition));
        });
    }

    fn stmt(&mut self, stmt: &mut Stmt) {
        if let StmtKind::Loop(_, Head::Until(condition), body) = &mut stmt.kind {
            return self.block(body, Some(condition));
        }
        let (declared, given) = (stmt.declared().to_vec(), stmt.loop_variables().to_vec());
        let hint = stmt.as_local().and_then(|(_, value)| hint(value));
        let is_function = stmt.as_local().is_some_and(|(_, value)| value.as_function().is_some());
        if is_function {
            self.declare_all(&declared, Some("callback"));
        }
        stmt.exprs_mut().for_each(|expr| self.expr(expr));
        self.scoped(&given, |this| stmt.blocks_mut().for_each(|inner| this.block(inner, None)));
        if !is_function {
            self.declare_all(&declared, hint.as_deref());
        }
    }

    fn expr(&mut self, expr: &mut Expr) {
        match &mut expr.kind {
            ExprKind::Variable(variable) => self.reveal(*variable),
            ExprKind::Function(function) => {
                self.scoped(&function.params, |this| this.block(&mut function.body, None));
            }
            ExprKind::Globals => self.reveal_global(globals_name(self.version)),
            ExprKind::Global(name) if is_identifier(name) && !self.is_reserved(name) => {
                self.reveal_global(&String::from_utf8_lossy(name));
                self.reveal_global("_ENV");
            }
            ExprKind::Global(name) => {
                let globals = Expr::inert(ExprKind::Globals, expr.ty);
                *expr = globals.index(Expr::string(name), expr.span);
                self.expr(expr);
            }
            ExprKind::Support(..) => {
                support::host_globals().for_each(|name| self.reveal_global(name))
            }
            _ => expr.operands_mut().into_iter().for_each(|operand| self.expr(operand)),
        }
    }

    /// Lua 5.1 declares `arg` in every variadic function.
    fn is_reserved(&self, name: &[u8]) -> bool {
        self.version == Version::Lua51 && name == b"arg"
    }

    fn declare_all(&mut self, variables: &[Variable], hint: Option<&str>) {
        for &variable in variables {
            let symbol = &self.symbols[variable];
            if symbol.role == Role::Temporary && symbol.name != "_" || symbol.name.is_empty() {
                let stem =
                    if symbol.name.is_empty() { hint.unwrap_or("value") } else { &symbol.name };
                let numbered = (2..).map(|number| format!("{stem}{number}"));
                let is_free = |name: &String| self.visible.get(name).is_none_or(Vec::is_empty);
                let name =
                    [stem.to_owned()].into_iter().chain(numbered).find(is_free).unwrap_or_default();
                self.taken.insert(name.clone());
                self.symbols[variable].name = name;
            }
            self.scope.push(variable);
            self.visible.entry(self.symbols[variable].name.clone()).or_default().push(variable);
            if self.is_reserved(self.symbols[variable].name.as_bytes()) {
                self.rename(variable);
            }
        }
    }

    /// Makes sure that the variable's name means that variable here.
    fn reveal(&mut self, variable: Variable) {
        while let Some(&inner) =
            self.visible.get(&self.symbols[variable].name).and_then(|same| same.last())
            && inner != variable
        {
            let is_named = |variable: Variable| self.symbols[variable].role == Role::Named;
            self.rename(if is_named(inner) && !is_named(variable) { variable } else { inner });
        }
    }

    fn reveal_global(&mut self, name: &str) {
        while let Some(&local) = self.visible.get(name).and_then(|same| same.last()) {
            self.rename(local);
        }
    }

    fn rename(&mut self, variable: Variable) {
        self.hide(variable);
        let stem = self.symbols[variable].name.clone();
        let suffix = self.suffixes.entry(stem.clone()).or_insert(1);
        let name = loop {
            *suffix += 1;
            let name = format!("{stem}_{suffix}");
            if self.taken.insert(name.clone()) {
                break name;
            }
        };
        self.visible.insert(name.clone(), vec![variable]);
        self.symbols[variable].name = name;
    }
}

pub fn globals_name(version: Version) -> &'static str {
    if version.has_environments() { "_ENV" } else { "_G" }
}

/// A name for a temporary that holds the value.
fn hint(value: &Expr) -> Option<String> {
    let name = match &value.kind {
        ExprKind::Index(_, key) => key.as_string().map_or(&b"item"[..], |name| name),
        ExprKind::Call(_) | ExprKind::Constant(_) => b"result",
        ExprKind::Table(_) => b"object",
        _ => return None,
    };
    (is_identifier(name) && name != b"_ENV").then(|| String::from_utf8_lossy(name).into())
}
