//! Runs a linked library's functions on types, to see whether any path returns.

use crate::HashMap;
use crate::{built_ins, transfer};
use koinec_ir::*;

/// After so many statements, a call is taken to return anything.
const MAX_STEPS: usize = 2000;
const MAX_DEPTH: usize = 8;

pub struct Library {
    functions: HashMap<FunctionId, Function>,
    verdicts: HashMap<(FunctionId, Vec<Type>), bool>,
}

impl Library {
    pub fn of(program: &Program) -> Library {
        let ids = program.definitions.iter().map(|definition| definition.function);
        let functions = ids.map(|id| (id, program.function(id).clone())).collect();
        Library { functions, verdicts: HashMap::default() }
    }

    /// Whether a call fails for these arguments, but would not for some others.
    pub fn rejects(&mut self, call: &Call) -> bool {
        let (Target::Known(callee), None) = (&call.target, &call.args.rest) else { return false };
        let key = (*callee, call.args.fixed.iter().map(Operand::ty).collect::<Vec<_>>());
        let verdict = self.verdicts.get(&key).copied().unwrap_or_else(|| self.judge(call, &key.1));
        *self.verdicts.entry(key).or_insert(verdict)
    }

    fn judge(&self, call: &Call, types: &[Type]) -> bool {
        let returns = |args: &[Type]| {
            Run { library: self, steps: 0, depth: 0 }.call(call, args) != Type::NEVER
        };
        !types.contains(&Type::NEVER) && !returns(types) && returns(&vec![Type::ANY; types.len()])
    }
}

struct Run<'a> {
    library: &'a Library,
    steps: usize,
    depth: usize,
}

/// What is left to run of one function, and the types so far.
#[derive(Clone)]
struct State<'a> {
    blocks: Vec<(Option<Label>, &'a [Stmt])>,
    types: HashMap<LocalId, Type>,
    tests: HashMap<LocalId, (LocalId, Type)>,
}

impl<'a> Run<'a> {
    /// The type of the first result.
    fn call(&mut self, call: &Call, args: &[Type]) -> Type {
        let function = match &call.target {
            Target::Library(name, _) if built_ins::never_returns(name) => return Type::NEVER,
            Target::Library(name, _) => {
                return built_ins::result_type(name, &[]).unwrap_or(Type::ANY);
            }
            Target::Known(id) if self.depth < MAX_DEPTH && call.args.rest.is_none() => {
                self.library.functions.get(id)
            }
            _ => None,
        };
        let Some(function) = function else { return Type::ANY };
        let args = args.iter().copied().chain(std::iter::repeat(Type::NIL));
        let types = function.params.iter().copied().zip(args).collect();
        self.depth += 1;
        let blocks = vec![(None, &function.body[..])];
        let result = self.rest(State { blocks, types, tests: HashMap::default() });
        self.depth -= 1;
        result
    }

    fn rest(&mut self, mut state: State<'a>) -> Type {
        while let Some((_, block)) = state.blocks.last_mut() {
            let Some(stmt) = block.split_off_first() else {
                state.blocks.pop();
                continue;
            };
            self.steps += 1;
            if self.steps > MAX_STEPS {
                return Type::ANY;
            }
            if let Some(result) = self.stmt(stmt, &mut state) {
                return result;
            }
        }
        Type::NIL
    }

    /// Gives the function's result if the statement settles it.
    fn stmt(&mut self, stmt: &'a Stmt, state: &mut State<'a>) -> Option<Type> {
        let type_of = |operand: &Operand| {
            operand
                .as_local()
                .and_then(|local| state.types.get(&local).copied())
                .unwrap_or(operand.ty())
        };
        match &stmt.kind {
            StmtKind::Let(local, op) | StmtKind::Assign(local, op) => {
                let mut op = op.clone();
                op.for_each_operand_mut(|operand| {
                    *operand = operand
                        .as_local()
                        .map_or(operand.clone(), |id| Operand::Local(id, type_of(operand)))
                });
                state.tests.retain(|result, (subject, _)| result != local && subject != local);
                state.tests.extend(transfer::type_test(&op).map(|test| (*local, test)));
                state.types.insert(*local, transfer::result_type(&op));
            }
            StmtKind::Call(call, _) | StmtKind::TailCall(call) => {
                let first =
                    self.call(call, &call.args.fixed.iter().map(type_of).collect::<Vec<_>>());
                if first == Type::NEVER || stmt.is_exit() {
                    return Some(first);
                }
                state.types.extend(stmt.declared().first().map(|&local| (local, first)));
            }
            StmtKind::Return(values) => {
                return Some(values.fixed.first().map_or(Type::ANY, type_of));
            }
            StmtKind::If { condition, rule, then, otherwise } => {
                let ty = type_of(condition);
                let test = condition.as_local().and_then(|local| state.tests.get(&local).copied());
                let mut result = Type::NEVER;
                for (arm, part, holds) in
                    [(then, rule.truthy(ty), true), (otherwise, rule.falsy(ty), false)]
                {
                    let mut side = state.clone();
                    if let Some((subject, tested)) = test {
                        let known = side.types.entry(subject).or_insert(Type::ANY);
                        *known = if holds { *known & tested } else { *known - tested };
                    }
                    side.blocks.push((None, arm));
                    result |= if part == Type::NEVER { part } else { self.rest(side) };
                }
                return Some(result);
            }
            StmtKind::Block(label, body) => state.blocks.push((*label, body)),
            StmtKind::Break(label) => {
                let depth = state.blocks.iter().rposition(|(open, _)| *open == Some(*label));
                state.blocks.truncate(depth.unwrap_or(0));
            }
            StmtKind::Set { .. } | StmtKind::WriteCell { .. } => {}
            _ => return self.skip_loop(stmt, state),
        }
        None
    }

    fn skip_loop(&mut self, stmt: &Stmt, state: &mut State) -> Option<Type> {
        let mut may_leave = false;
        let mut inner_labels = Vec::new();
        walk(std::slice::from_ref(stmt), &mut |inner| {
            inner_labels.extend(inner.label());
            match &inner.kind {
                StmtKind::Assign(local, _) => _ = state.types.insert(*local, Type::ANY),
                StmtKind::Break(label) => may_leave |= !inner_labels.contains(label),
                StmtKind::Return(_) | StmtKind::TailCall(_) => may_leave = true,
                _ => {}
            }
        });
        state.tests.clear();
        may_leave.then_some(Type::ANY)
    }
}
