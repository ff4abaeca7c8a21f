//! Paths into callees and metamethods, and back out with their results.

use super::path::{Activation, Path, Receiver};
use super::{Progress, Stop, Tracer};
use crate::HashMap;
use crate::shortcuts::callees::handler;
use koinec_ir::*;

const MAX_DEPTH: usize = 8;

impl<'a> Tracer<'a> {
    /// Gives nothing unless the operator probably runs a metamethod.
    pub(super) fn operator(
        &mut self,
        op: &Op,
        receiver: Receiver<'a>,
        path: &mut Path<'a>,
        block: &mut Block,
    ) -> Option<Progress> {
        let (event, id, operands, owner) = handler(op, &self.locals)?;
        let look_up =
            |index: usize| Op::Inspect(operands[index].clone(), Inspection::Handler(event));
        if path.is_stale(&look_up(owner)) {
            return Some(Err(Stop::Unsupported));
        }
        let call = |this: &mut Self, path: &mut Path<'a>, block: &mut Block| {
            let callee = this.define(look_up(owner), None, path, block).into();
            let args = Values { fixed: operands.to_vec(), rest: None };
            this.call(
                Call { callee, args, target: Target::Likely(vec![id]) },
                receiver,
                path,
                block,
            )
        };
        Some(if owner == 0 {
            call(self, path, block)
        } else {
            let first = self.define(look_up(0), None, path, block);
            self.guard(Op::Is(first.into(), Type::NIL), path, block, call)
        })
    }

    pub(super) fn call(
        &mut self,
        call: Call,
        receiver: Receiver<'a>,
        path: &mut Path<'a>,
        block: &mut Block,
    ) -> Progress {
        let id = match &call.target {
            Target::Known(id) => Some(*id),
            Target::Likely(ids) if ids.len() == 1 => Some(ids[0]),
            _ => None,
        };
        let callees = self.callees;
        match id.and_then(|id| Some((id, callees.functions.get(&id)?))) {
            Some(_) if path.calls.len() >= MAX_DEPTH => Err(Stop::Unsupported),
            Some((id, function)) if call.target == Target::Known(id) => {
                self.enter(function, call, receiver, path, block)
            }
            Some((id, function)) => {
                let test = Op::Inspect(call.callee.clone(), Inspection::Runs(id));
                self.guard(test, path, block, |this, path, block| {
                    this.enter(function, call, receiver, path, block)
                })
            }
            None => self.call_library(call, receiver, path, block),
        }
    }

    fn enter(
        &mut self,
        function: &'a Function,
        call: Call,
        receiver: Receiver<'a>,
        path: &mut Path<'a>,
        block: &mut Block,
    ) -> Progress {
        let args = call.args.fixed.into_iter().chain(std::iter::repeat(Operand::NIL));
        let mut values: HashMap<_, _> = function.params.iter().copied().zip(args).collect();
        for (index, &capture) in (0..).zip(&function.captures) {
            let read = Op::Inspect(call.callee.clone(), Inspection::Capture(index));
            let value = self.define(read, Some(function.local(capture)), path, block);
            values.insert(capture, value.into());
        }
        let (closure, blocks) = (call.callee, vec![(None, &function.body[..])]);
        path.calls.push(Activation {
            function,
            closure,
            values,
            blocks,
            receiver,
            is_shortcut: false,
        });
        Ok(())
    }

    fn call_library(
        &mut self,
        call: Call,
        receiver: Receiver<'a>,
        path: &mut Path<'a>,
        block: &mut Block,
    ) -> Progress {
        use Intrinsic::*;
        let (intrinsic, args) = (call.intrinsic(), call.args.fixed.clone());
        let first = args.first().cloned().unwrap_or(Operand::NIL);
        let is_for_one =
            matches!(receiver, Receiver::Locals([_])) || args.len() <= 2 && self.wanted == Some(1);
        let for_effect = |call| StmtKind::Call(call, Results::Bind(Vec::new()));
        let values = match intrinsic {
            Some(Mark | SetMetatable) => {
                self.store(for_effect(call), &first, path, block)?;
                [first].into_iter().filter(|_| intrinsic == Some(SetMetatable)).collect()
            }
            Some(Assert) => {
                self.emit(for_effect(call), block);
                args
            }
            Some(GetMetatable | RawGet | IsMarked | Clone) if !path.effects.is_empty() => {
                return Err(Stop::Unsupported);
            }
            // It gives any number of values, and the inline form is only for one.
            Some(Byte) if !is_for_one => return Err(Stop::Unsupported),
            Some(
                Insert | Items | Pairs | Remove | Select | Fail | Protect(_) | Import | Gives(_),
            )
            | None => {
                // Inference learns from the callee what the rare path gives, if anything.
                let mut receivers = path.calls.iter().map(|call| call.receiver).chain([receiver]);
                let is_last = receivers.all(|receiver| matches!(receiver, Receiver::Caller));
                self.emit(if is_last { StmtKind::TailCall(call) } else { for_effect(call) }, block);
                return Err(if intrinsic == Some(Fail) { Stop::Rare } else { Stop::Unsupported });
            }
            Some(_) => {
                let like = match receiver {
                    Receiver::Locals([local, ..]) => Some(path.current().function.local(*local)),
                    _ => None,
                };
                let result = self.new_local(like);
                self.emit(StmtKind::Call(call, Results::Bind(vec![result])), block);
                path.type_names.extend((intrinsic == Some(TypeName)).then_some((result, first)));
                vec![result.into()]
            }
        };
        self.give(values, receiver, path, block)
    }

    pub(super) fn give(
        &mut self,
        mut values: Vec<Operand>,
        mut receiver: Receiver<'a>,
        path: &mut Path<'a>,
        block: &mut Block,
    ) -> Progress {
        loop {
            match receiver {
                Receiver::Locals(locals) => {
                    let values = values.into_iter().chain(std::iter::repeat(Operand::NIL));
                    path.current().values.extend(locals.iter().copied().zip(values));
                    return Ok(());
                }
                Receiver::NextStatement => {
                    path.open = values;
                    return Ok(());
                }
                Receiver::Caller => match path.calls.pop() {
                    Some(finished) => receiver = finished.receiver,
                    None => break,
                },
            }
        }
        match self.wanted {
            Some(count) => values.resize(count, Operand::NIL),
            None if values.len() != 1 => return Err(Stop::Unsupported),
            None => {}
        }
        block.append(&mut path.effects);
        self.emit(StmtKind::Return(Values { fixed: values, rest: None }), block);
        Err(Stop::Complete)
    }
}
