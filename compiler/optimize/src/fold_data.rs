//! Turns constructors of constants into data, which costs rustc nothing however large it is.

use koinec_ir::*;

/// A smaller constructor is faster as code, if it runs often.
const MIN_SIZE_WHERE_HOT: usize = 33;
const MIN_SIZE_ELSEWHERE: usize = 1;

pub fn run(program: &mut Program) {
    for function in &mut program.functions {
        let mut uses = vec![0; function.locals.len()];
        walk(&function.body, &mut |stmt| stmt.for_each_use(|local| uses[local.index()] += 1));
        let is_operand: Vec<_> = function
            .locals
            .iter()
            .zip(uses)
            .map(|(local, uses)| local.name.is_none() && uses == 1)
            .collect();
        let reassigned = crate::nesting::reassigned(function);
        let is_part = |local: LocalId| is_operand[local.index()] && !reassigned[local.index()];
        let heat = function.facts.heat;
        fold_block(&mut function.body, heat == Heat::Everywhere, heat, &is_part);
    }
}

/// `is_part` tells the temporaries that have one definition and one use.
fn fold_block(block: &mut Block, is_hot: bool, heat: Heat, is_part: &impl Fn(LocalId) -> bool) {
    for mut stmt in std::mem::take(block) {
        let is_body_hot = is_hot || (stmt.loop_label().is_some() && heat != Heat::Nowhere);
        stmt.blocks_mut().for_each(|inner| fold_block(inner, is_body_hot, heat, is_part));
        if let Some((_, op)) = stmt.definition_mut()
            && let Op::NewTable(table) = op
            && let Some(parts) = nested_parts(table, block, is_part)
            && table.entries.len() + table.items.fixed.len()
                >= if is_hot { MIN_SIZE_WHERE_HOT } else { MIN_SIZE_ELSEWHERE }
        {
            *op = Op::Data(to_data(std::mem::take(table), block.split_off(block.len() - parts)));
        }
        block.push(stmt);
    }
}

fn values(table: &NewTable) -> impl Iterator<Item = &Operand> {
    table.entries.iter().map(|(_, value)| value).chain(&table.items.fixed)
}

/// If the table is all constant, how many of the statements just before it make its nested tables.
fn nested_parts(
    table: &NewTable,
    before: &[Stmt],
    is_part: &impl Fn(LocalId) -> bool,
) -> Option<usize> {
    let is_key = |key: &Operand| match key {
        Operand::Constant(Constant::Float(float)) => !float.is_nan(),
        Operand::Constant(constant) => *constant != Constant::Nil,
        Operand::Local(..) => false,
    };
    if table.items.rest.is_some() || !table.entries.iter().all(|(key, _)| is_key(key)) {
        return None;
    }
    let mut wanted: Vec<_> = values(table).filter_map(Operand::as_local).collect();
    let parts = before.get(before.len().checked_sub(wanted.len())?..)?;
    let made: Option<Vec<_>> =
        parts.iter().map(|stmt| constant_table(stmt).filter(|&local| is_part(local))).collect();
    let mut made = made?;
    wanted.sort();
    made.sort();
    (wanted == made).then_some(parts.len())
}

/// The local that a statement declares, if it holds a new table of constants.
fn constant_table(stmt: &Stmt) -> Option<LocalId> {
    match &stmt.kind {
        StmtKind::Let(local, Op::Data(_)) => Some(*local),
        StmtKind::Let(local, Op::NewTable(table)) => {
            nested_parts(table, &[], &|_| false).map(|_| *local)
        }
        _ => None,
    }
}

fn to_data(table: NewTable, parts: Vec<Stmt>) -> Data {
    let mut nested = crate::HashMap::default();
    for part in parts {
        match part.kind {
            StmtKind::Let(local, Op::Data(data)) => nested.insert(local, data),
            StmtKind::Let(local, Op::NewTable(table)) => {
                nested.insert(local, to_data(table, Vec::new()))
            }
            _ => None,
        };
    }
    let mut convert = |operand| match operand {
        Operand::Constant(constant) => Data::Constant(constant),
        Operand::Local(local, _) => nested.remove(&local).expect("each local is one of the parts"),
    };
    let constant_keys = table.entries.into_iter().filter_map(|(key, value)| match key {
        Operand::Constant(key) => Some((key, convert(value))),
        Operand::Local(..) => None,
    });
    let entries = constant_keys.collect();
    Data::Table { entries, items: table.items.fixed.into_iter().map(convert).collect() }
}
