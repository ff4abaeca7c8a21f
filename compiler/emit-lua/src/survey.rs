//! What must be known of the whole program before any of it is translated.

use koinec_ir::*;
use std::collections::{HashMap, HashSet};

pub const LIBRARIES: [&str; 8] =
    ["coroutine", "debug", "io", "math", "os", "string", "table", "utf8"];

/// Functions of Lua's library and primitives that give exactly one value, or never return.
const GIVE_ONE: &str = "clone error getmetatable rawequal rawget rawlen rawset setmetatable tonumber \
    tostring type wrap32 truncated_quotient host.extern host.lower host.now host.upper \
    host.has_property string.char string.format string.len string.lower string.rep string.reverse \
    string.sub string.upper table.concat table.pack utf8.char";

#[derive(Default)]
pub struct Survey {
    /// The string constants, the globals, and their members as `library.name`. Also `\0` if a string
    /// could be a pattern that Lua 5.1 misreads, and `return` if the main chunk gives a value.
    words: HashSet<Bytes>,
    /// The globals, and the members of libraries such as `table.unpack`, that the program assigns.
    pub assigned: HashSet<String>,
    /// The functions of a linked library.
    definitions: HashMap<String, Signature>,
    names: HashMap<FunctionId, String>,
}

struct Signature {
    /// How many arguments it takes, unless it is variadic.
    params: Option<usize>,
    gives_one: bool,
}

/// Follows the temporaries that hold a global or a member of one, such as `math.floor`.
#[derive(Default)]
pub struct Paths(HashMap<LocalId, String>);

impl Paths {
    pub fn of(&self, operand: &Operand) -> Option<&str> {
        self.0.get(&operand.as_local()?).map(String::as_str)
    }

    pub fn member(&self, object: &Operand, key: &Operand) -> Option<String> {
        let key = String::from_utf8_lossy(key.as_string()?);
        Some(format!("{}.{key}", self.of(object)?))
    }

    pub fn callee(&self, call: &Call) -> Option<String> {
        self.of(&call.callee).map(str::to_owned)
    }

    pub fn note(&mut self, stmt: &Stmt) {
        let Some((local, op)) = stmt.definition() else { return };
        let path = match op {
            _ if matches!(stmt.kind, StmtKind::Assign(..)) => None,
            Op::Global(name, _) => Some(String::from_utf8_lossy(name).into()),
            Op::Get { object, key, .. }
                if self.of(object).is_some_and(|path| !path.contains('.')) =>
            {
                self.member(object, key)
            }
            _ => None,
        };
        match path {
            Some(path) => self.0.insert(local, path),
            None => self.0.remove(&local),
        };
    }
}

impl Survey {
    pub fn new(program: &Program) -> Survey {
        let mut survey = Survey::default();
        program.functions.iter().for_each(|function| survey.scan(function));
        let is_newer_pattern = |text: &Bytes| {
            text.contains(&0) || text.windows(2).any(|pair| pair.eq_ignore_ascii_case(b"%g"))
        };
        if survey.words.iter().any(is_newer_pattern) {
            survey.words.insert(b"\\0"[..].into());
        }
        survey.words.remove(&b"return"[..]);
        if program
            .chunks
            .iter()
            .any(|chunk| chunk.role == Role::Main && gives_values(program.function(chunk.function)))
        {
            survey.words.insert(b"return"[..].into());
        }
        let name = |definition: &Definition| String::from_utf8_lossy(&definition.name).into_owned();
        for definition in &program.definitions {
            let function = program.function(definition.function);
            let params = (!function.variadic).then_some(function.params.len());
            survey.names.insert(definition.function, name(definition));
            survey.definitions.insert(name(definition), Signature { params, gives_one: true });
        }
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for definition in &program.definitions {
                let name = name(definition);
                if survey.gives_one(&name)
                    && !survey.returns_one(program.function(definition.function))
                {
                    survey.definitions.entry(name).and_modify(|found| found.gives_one = false);
                    has_changed = true;
                }
            }
        }
        survey
    }

    pub fn mentions(&self, word: &str) -> bool {
        self.words.contains(word.as_bytes())
    }

    pub fn is_function(&self, name: &[u8]) -> bool {
        str::from_utf8(name).is_ok_and(|name| self.definitions.contains_key(name))
    }

    /// The sealed global that holds the function.
    pub fn name_of(&self, function: FunctionId) -> Option<&str> {
        self.names.get(&function).map(String::as_str)
    }

    /// The sealed global, or member of one, that the optimizer found the callee to be.
    pub fn target_name(&self, call: &Call) -> Option<String> {
        match &call.target {
            Target::Library(name, _) => Some(String::from_utf8_lossy(name).into()),
            Target::Known(function) => self.name_of(*function).map(str::to_owned),
            _ => None,
        }
    }

    /// Whether a call to the sealed global gives exactly one value, if it returns.
    pub fn gives_one(&self, path: &str) -> bool {
        match self.definitions.get(path) {
            Some(signature) => signature.gives_one,
            None => {
                path.starts_with("math.") && path != "math.modf"
                    || GIVE_ONE.split_whitespace().any(|name| name == path)
            }
        }
    }

    /// Whether the sealed global cannot tell how many values follow so many arguments.
    pub fn ignores_more_than(&self, path: &str, arguments: usize) -> bool {
        self.definitions
            .get(path)
            .and_then(|found| found.params)
            .is_some_and(|params| params <= arguments)
    }

    fn scan(&mut self, function: &Function) {
        let mut paths = Paths::default();
        walk(&function.body, &mut |stmt| {
            paths.note(stmt);
            stmt.for_each_operand(|operand| self.words.extend(operand.as_string().cloned()));
            match &stmt.kind {
                StmtKind::Let(_, Op::Global(name, _))
                | StmtKind::Assign(_, Op::Global(name, _)) => {
                    self.words.insert(name.clone());
                }
                StmtKind::Let(_, Op::Get { object, key, .. }) => {
                    self.words.extend(paths.member(object, key).map(|path| path.as_bytes().into()));
                }
                StmtKind::SetGlobal { name, .. } => {
                    self.assigned.insert(String::from_utf8_lossy(name).into());
                }
                StmtKind::Set { object, key, .. } => {
                    let path = paths.member(object, key);
                    self.assigned
                        .extend(path.map(|path| path.trim_start_matches("_G.").to_owned()));
                }
                _ => {}
            }
        });
    }

    fn returns_one(&self, function: &Function) -> bool {
        let (mut paths, mut is_one, mut is_open_one) = (Paths::default(), true, false);
        walk(&function.body, &mut |stmt| {
            paths.note(stmt);
            is_one &= match &stmt.kind {
                StmtKind::Return(values) if is_open_one => values.fixed.is_empty(),
                StmtKind::Return(values) => values.fixed.len() == 1 && values.rest.is_none(),
                StmtKind::TailCall(call) => self
                    .target_name(call)
                    .or(paths.callee(call))
                    .is_some_and(|path| self.gives_one(&path)),
                _ => true,
            };
            is_open_one = matches!(&stmt.kind, StmtKind::Call(call, Results::Open)
                if self.target_name(call).is_some_and(|path| self.gives_one(&path)));
        });
        is_one && function.body.last().is_some_and(Stmt::is_exit)
    }
}

fn gives_values(chunk: &Function) -> bool {
    match chunk.body.last().map(|last| &last.kind) {
        Some(StmtKind::Return(values)) => *values != Values::default(),
        last => matches!(last, Some(StmtKind::TailCall(_))),
    }
}

/// For each local, whether the function or a closure in it assigns to it.
pub fn reassigned(program: &Program, function: &Function) -> Vec<bool> {
    let mut found = vec![false; function.locals.len()];
    walk(&function.body, &mut |stmt| {
        if let StmtKind::Assign(local, _)
        | StmtKind::WriteCell { cell: Operand::Local(local, _), .. } = stmt.kind
        {
            found[local.index()] = true;
        }
        if let Some((_, Op::Closure(inner, captures))) =
            stmt.definition().filter(|(_, op)| has_captures(op))
        {
            let inner = program.function(*inner);
            let inside = reassigned(program, inner);
            for (outer, inner) in captures.iter().zip(&inner.captures) {
                found[outer.index()] |= inside[inner.index()];
            }
        }
    });
    found
}

fn has_captures(op: &Op) -> bool {
    matches!(op, Op::Closure(_, captures) if !captures.is_empty())
}
