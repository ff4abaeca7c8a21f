//! Finds the calls whose callee is certain, and the functions that have no other callers.

use crate::nesting::{self, PerLocal};
use koinec_ir::*;

pub fn run(program: &mut Program) {
    let order = nesting::outside_in(program);
    let is_variadic: Vec<_> = program.functions.iter().map(|function| function.variadic).collect();
    let mut identities: PerLocal<Option<FunctionId>> = PerLocal::new(program, None);
    let mut escapes = vec![program.reflective; program.functions.len()];
    for nested in &order {
        escapes[nested.function.index()] |= nested.parent.is_none();
        identities.inherit(nested);
        let identities = identities.of(nested.function);
        let function = &mut program.functions[nested.function.index()];
        let reassigned = nesting::reassigned(function);
        walk_mut(&mut function.body, &mut |stmt| {
            let identity = |operand: &Operand| identities[operand.as_local()?.index()];
            let mut is_callee = false;
            if let Some(call) = stmt.call_mut()
                && let Some(callee) = identity(&call.callee)
                && !(is_variadic[callee.index()] && call.args.rest.is_some())
            {
                call.target = Target::Known(callee);
                is_callee = true;
            }
            stmt.for_each_operand(|operand| {
                if !std::mem::take(&mut is_callee) {
                    identity(operand)
                        .into_iter()
                        .for_each(|function| escapes[function.index()] = true);
                }
            });
            let (local, function) = match stmt.definition() {
                Some((local, Op::Closure(function, _))) => (local, *function),
                Some((local, Op::Callee)) => (local, nested.function),
                _ => return,
            };
            if reassigned[local.index()] {
                escapes[function.index()] = true;
            } else {
                identities[local.index()] = Some(function);
            }
        });
    }
    for (function, escapes) in program.functions.iter_mut().zip(escapes) {
        function.facts.only_called_directly = !escapes;
    }
    let arities: Vec<_> = program.functions.iter().map(|function| function.params.len()).collect();
    for Function { body, locals, .. } in &mut program.functions {
        walk_blocks_mut(body, &mut |block| bind_open_arguments(block, locals, &arities));
    }
}

/// A known callee takes just as many of another call's results as it has parameters left.
fn bind_open_arguments(block: &mut Block, locals: &mut Vec<Local>, arities: &[usize]) {
    for index in 1..block.len() {
        if let [.., Stmt { kind: StmtKind::Call(_, results), .. }, consumer] = &mut block[..=index]
            && let Some(Call { target: Target::Known(callee), args, .. }) = consumer.call_mut()
            && args.rest.take_if(|rest| *rest == Rest::Results).is_some()
        {
            let count = arities[callee.index()].saturating_sub(args.fixed.len());
            let bound: Vec<_> = (locals.len() as u32..).take(count).map(LocalId).collect();
            locals.resize(locals.len() + count, Local::new(None));
            args.fixed.extend(bound.iter().map(|&local| Operand::from(local)));
            *results = Results::Bind(bound);
        }
    }
}
