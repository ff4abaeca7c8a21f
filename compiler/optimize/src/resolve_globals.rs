//! Where the globals are sealed, replaces each by what it always is, and makes calls to them direct.

use crate::{HashMap, HashSet};
use crate::{built_ins, nesting};
use koinec_ir::*;

#[derive(Clone)]
enum Meaning {
    Function {
        id: FunctionId,
        is_variadic: bool,
    },
    /// Or a table of them, such as `math`.
    BuiltIn(Bytes),
    Constant(Constant),
    Value,
}

pub fn run(program: &mut Program) {
    if !program.sealed_globals {
        return;
    }
    let mut meanings = HashMap::default();
    for chunk in &program.chunks {
        for stmt in &program.function(chunk.function).body {
            if let StmtKind::SetGlobal { name, value, .. } = &stmt.kind {
                let meaning = match value {
                    Operand::Constant(constant) => Meaning::Constant(constant.clone()),
                    Operand::Local(..) => Meaning::Value,
                };
                meanings.insert(name.clone(), meaning);
            }
        }
    }
    for Definition { name, function: id, .. } in &program.definitions {
        let is_variadic = program.function(*id).variadic;
        meanings.insert(name.clone(), Meaning::Function { id: *id, is_variadic });
    }
    let left_out =
        if program.shares_globals { Meaning::Value } else { Meaning::Constant(Constant::Nil) };
    let meaning_of = |name: &Bytes| match meanings.get(name) {
        Some(meaning) => meaning.clone(),
        None if name.first().is_some_and(u8::is_ascii_uppercase) => left_out.clone(),
        None => Meaning::BuiltIn(name.clone()),
    };
    let mut read = HashSet::default();
    for function in &mut program.functions {
        let resolved = resolve(function, &meaning_of);
        let Function { body, locals, .. } = function;
        walk_blocks_mut(body, &mut |block| simplify_built_in_calls(block, locals));
        drop_unused(body, &resolved);
        walk(body, &mut |stmt| {
            if let Some((_, Op::Global(name, _))) = stmt.definition() {
                read.insert(name.clone());
            }
        });
    }
    for chunk in program.chunks.iter().filter(|_| !program.shares_globals) {
        program.functions[chunk.function.index()].body.retain(
            |stmt| !matches!(&stmt.kind, StmtKind::SetGlobal { name, .. } if !read.contains(name)),
        );
    }
}

/// Gives the locals that hold a global or a built-in member.
fn resolve(function: &mut Function, meaning_of: &impl Fn(&Bytes) -> Meaning) -> HashSet<LocalId> {
    let reassigned = nesting::reassigned(function);
    let mut known: HashMap<LocalId, Meaning> = HashMap::default();
    walk_mut(&mut function.body, &mut |stmt| {
        if let Some(call) = stmt.call_mut() {
            call.target = match call.callee.as_local().and_then(|callee| known.get(&callee)) {
                Some(&Meaning::Function { id, is_variadic })
                    if !is_variadic || call.args.rest.is_none() =>
                {
                    Target::Known(id)
                }
                Some(Meaning::BuiltIn(name)) => {
                    Target::Library(name.clone(), built_ins::intrinsic(name))
                }
                _ => return,
            };
            call.callee = Operand::NIL;
        } else if let Some((local, op)) = stmt.definition_mut() {
            let meaning = match op {
                Op::Global(name, _) => meaning_of(name),
                Op::Get { object: Operand::Local(object, _), key, .. } => {
                    match (known.get(object), key.as_string()) {
                        (Some(Meaning::BuiltIn(table)), Some(key)) if !table.contains(&b'.') => {
                            member(table, key)
                        }
                        _ => return,
                    }
                }
                _ => return,
            };
            if let Meaning::Constant(constant) = &meaning {
                *op = Op::Copy(constant.clone().into());
            } else if !reassigned[local.index()] {
                known.insert(local, meaning);
            }
        }
    });
    known.into_keys().collect()
}

fn member(table: &[u8], key: &[u8]) -> Meaning {
    Meaning::Constant(match &[table, b".", key].concat()[..] {
        b"math.huge" => Constant::Float(f64::INFINITY),
        b"math.pi" => Constant::Float(std::f64::consts::PI),
        b"math.maxinteger" => Constant::Int(i64::MAX),
        b"math.mininteger" => Constant::Int(i64::MIN),
        name => return Meaning::BuiltIn(name.into()),
    })
}

/// Gives each call with one result a local for it, and makes the type tests operations.
fn simplify_built_in_calls(block: &mut Block, locals: &mut Vec<Local>) {
    let is_built_in = |stmt: &mut Stmt| {
        matches!(&stmt.kind, StmtKind::TailCall(Call { target: Target::Library(..), .. }))
    };
    if let Some(Stmt { kind: StmtKind::TailCall(call), span, names, .. }) =
        block.pop_if(is_built_in)
    {
        block.push(Stmt { names, ..Stmt::new(StmtKind::Call(call, Results::Open), span) });
        let all = Values { fixed: Vec::new(), rest: Some(Rest::Results) };
        block.push(Stmt::new(StmtKind::Return(all), span));
    }
    for index in 0..block.len() {
        let (stmt, later) = block[index..].split_first_mut().expect("the index is in range");
        let StmtKind::Call(Call { target: Target::Library(name, _), args, .. }, results) =
            &mut stmt.kind
        else {
            continue;
        };
        let tested = built_ins::tested_type(name);
        if *results == Results::Open
            && (tested.is_some() || built_ins::result_type(name, &[]).is_some())
            && let Some(values) = later.first_mut().and_then(Stmt::values_mut)
        {
            let result = LocalId(locals.len() as u32);
            locals.push(Local::new(None));
            *results = Results::Bind(vec![result]);
            values.rest = None;
            values.fixed.push(result.into());
        }
        if let (Some(ty), [subject], None, Results::Bind(bound)) =
            (tested, &args.fixed[..], args.rest, results)
            && let [result] = bound[..]
        {
            stmt.kind = StmtKind::Let(result, Op::Is(subject.clone(), ty));
        }
    }
}

fn drop_unused(body: &mut Block, resolved: &HashSet<LocalId>) {
    // Dropping a member's local frees that of its table.
    for _ in 0..2 {
        let mut used = HashSet::default();
        walk(body, &mut |stmt| stmt.for_each_use(|local| _ = used.insert(local)));
        let is_unused = |local| resolved.contains(&local) && !used.contains(&local);
        walk_blocks_mut(body, &mut |block| {
            block.retain(|stmt| !matches!(stmt.kind, StmtKind::Let(local, _) if is_unused(local)))
        });
    }
}
