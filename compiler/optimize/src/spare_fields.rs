//! Leaves room in a new table for the named fields that the same function goes on to give it.

use crate::{HashMap, HashSet};
use koinec_ir::*;

const MAX_SPARE: usize = 32;

pub fn run(program: &mut Program) {
    for function in &mut program.functions {
        // For each local that holds a new table, the local that first did.
        let mut owners: HashMap<LocalId, LocalId> = HashMap::default();
        let mut names: HashMap<LocalId, HashSet<Bytes>> = HashMap::default();
        walk_with_shortcuts(&function.body, &mut |stmt| {
            let owner_of = |operand: &Operand| owners.get(&operand.as_local()?).copied();
            let (local, owner) = match &stmt.kind {
                StmtKind::Let(local, Op::NewTable(_))
                | StmtKind::Assign(local, Op::NewTable(_)) => (*local, Some(*local)),
                StmtKind::Let(local, Op::Copy(source))
                | StmtKind::Assign(local, Op::Copy(source)) => (*local, owner_of(source)),
                StmtKind::Call(call, Results::Bind(results))
                    if call.intrinsic() == Some(Intrinsic::SetMetatable) && !results.is_empty() =>
                {
                    (results[0], call.args.fixed.first().and_then(owner_of))
                }
                StmtKind::Set { object, key, .. } => {
                    if let (Some(owner), Some(name)) = (owner_of(object), key.as_string()) {
                        names.entry(owner).or_default().insert(name.clone());
                    }
                    return;
                }
                _ => return,
            };
            owners.extend(owner.map(|owner| (local, owner)));
        });
        walk_mut(&mut function.body, &mut |stmt| {
            if let Some((local, Op::NewTable(table))) = stmt.definition_mut()
                && let Some(names) = names.get(&local)
            {
                let given = table
                    .entries
                    .iter()
                    .filter(|(key, _)| key.as_string().is_some_and(|name| names.contains(name)));
                table.spare_fields =
                    names.len().saturating_sub(given.count()).min(MAX_SPARE) as u32;
            }
        });
    }
}
