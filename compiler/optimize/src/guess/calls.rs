//! Following values through calls.

use super::Guesser;
use super::value::Guess;
use crate::HashSet;
use crate::{built_ins, transfer};
use koinec_ir::*;

impl Guesser<'_> {
    pub(super) fn call(&mut self, stmt: &Stmt, call: &Call) -> Vec<Guess> {
        let args = self.list(&call.args);
        let callee = match &call.target {
            Target::Known(id) => match &stmt.shortcut {
                Some(shortcut) => return self.shortcut(stmt, *id, shortcut, args),
                None => Guess::function(*id),
            },
            Target::Library(name, intrinsic) => {
                let gives = built_ins::result_type(name, &[]).or(built_ins::likely_type(name));
                Guess::library(intrinsic.unwrap_or(Intrinsic::Gives(gives.unwrap_or(Type::ANY))))
            }
            _ => self.operand(&call.callee),
        };
        match callee.library {
            Some(Intrinsic::Import) => {
                let mut results = self.call_functions(stmt, &callee, &args);
                merge(&mut results, &self.import(call));
                results
            }
            _ => self.call_value(stmt, &callee, &args),
        }
    }

    fn call_value(&mut self, stmt: &Stmt, callee: &Guess, args: &[Guess]) -> Vec<Guess> {
        let mut results = self.call_functions(stmt, callee, args);
        if !callee.tables.is_empty() {
            let handlers = self.tables.handlers(callee, "__call");
            let object = Guess { tables: callee.tables.clone(), ..Guess::of(Type::TABLE) };
            merge(&mut results, &self.call_functions(stmt, &handlers, &[&[object], args].concat()));
        }
        match callee.library {
            Some(Intrinsic::Protect(skipped)) if !args.is_empty() => {
                let (others, passed) = args.split_at(args.len().min(1 + usize::from(skipped)));
                self.call_unknown(&others[1..]);
                let mut outcome = self.call_value(stmt, &others[0], passed);
                merge(&mut outcome, &[Guess::default()]);
                merge(&mut results, &[&[Guess::of(Type::BOOL)], &outcome[..]].concat())
            }
            Some(intrinsic) => merge(&mut results, &self.call_library(intrinsic, args)),
            None if callee.functions.is_empty()
                && (callee.is_unknown || self.tables.fall_back_on_names && callee.is_empty()) =>
            {
                merge(&mut results, &self.call_unknown(args))
            }
            None => {}
        }
        results
    }

    pub(super) fn call_functions(
        &mut self,
        stmt: &Stmt,
        callee: &Guess,
        args: &[Guess],
    ) -> Vec<Guess> {
        let mut results = Vec::new();
        for &id in &callee.functions {
            let known = self.callees.entry(stmt).or_default();
            if !known.contains(&id) {
                known.push(id);
            }
            self.pass(FunctionId(id), args);
            merge(&mut results, &self.results[id as usize]);
        }
        results
    }

    fn pass(&mut self, id: FunctionId, args: &[Guess]) {
        let params = &self.program.function(id).params;
        params.iter().zip(args).for_each(|(&param, arg)| self.assign(id, param, arg));
        for extra in args.iter().skip(params.len()).filter(|_| self.program.function(id).variadic) {
            self.has_changed |= self.varargs[id.index()].absorb(extra);
        }
    }

    /// The result of an operator: of type `plain`, or whatever a metamethod gives.
    pub(super) fn operator(
        &mut self,
        stmt: &Stmt,
        event: &str,
        plain: Type,
        operands: &[Guess; 2],
    ) -> Guess {
        let mut result = Guess::of(plain);
        for operand in operands {
            let handlers = self.tables.handlers(operand, event);
            let results = self.call_functions(stmt, &handlers, operands);
            results.first().map(|first| result.absorb(first));
        }
        result
    }

    pub(super) fn iterate(&mut self, stmt: &Stmt, iterate: &Iterate) -> Vec<Guess> {
        let (function, state) = (self.operand(&iterate.function), self.operand(&iterate.state));
        let control =
            iterate.variables.first().map(|&first| self.operand(&first.into())).unwrap_or_default();
        let mut results = self.call_functions(stmt, &function, &[state.clone(), control]);
        let more = match function.library {
            Some(Intrinsic::Items) => {
                vec![Guess::of(Type::INT), self.tables.element(&state, &Guess::of(Type::INT))]
            }
            Some(_) if !state.tables.is_empty() => self.tables.entries(&state),
            _ if function.functions.is_empty() && !function.is_empty() => {
                vec![Guess::unknown(); iterate.variables.len()]
            }
            _ => Vec::new(),
        };
        merge(&mut results, &more);
        results
    }

    fn import(&mut self, call: &Call) -> Vec<Guess> {
        let wanted = call.args.fixed.first().and_then(Operand::as_string);
        let mut results = Vec::new();
        let mut is_found = false;
        for chunk in &self.program.chunks {
            if matches!(&chunk.role, Role::Module { name, .. } if wanted.is_none_or(|wanted| wanted == name))
            {
                merge(&mut results, &self.results[chunk.function.index()]);
                is_found = true;
            }
        }
        if is_found {
            results
        } else {
            vec![Guess { is_unknown: true, ..Guess::library(Intrinsic::Gives(Type::ANY)) }]
        }
    }

    fn call_library(&mut self, intrinsic: Intrinsic, args: &[Guess]) -> Vec<Guess> {
        let first = args.first().cloned().unwrap_or_default();
        let (last, index) = (args.last().cloned().unwrap_or_default(), Guess::of(Type::INT));
        vec![match intrinsic {
            Intrinsic::TruncatedRemainder => {
                Guess::of(transfer::on_numbers(ArithOp::Mod, first.numbers(), last.numbers()))
            }
            Intrinsic::Clone => first,
            Intrinsic::Abs | Intrinsic::Max | Intrinsic::Min => {
                Guess::of(args.iter().fold(Type::NEVER, |ty, arg| ty | arg.numbers()))
            }
            Intrinsic::Assert => return args.to_vec(),
            Intrinsic::Byte => return vec![index; 8],
            Intrinsic::Ceil
            | Intrinsic::Floor
            | Intrinsic::ToInteger
            | Intrinsic::TruncatedQuotient
            | Intrinsic::Wrap32 => index,
            Intrinsic::Char | Intrinsic::Substring | Intrinsic::TypeName => Guess::of(Type::STRING),
            Intrinsic::Cos | Intrinsic::Sin | Intrinsic::Sqrt => Guess::of(Type::FLOAT),
            Intrinsic::GetMetatable => self.tables.metatable(&first),
            Intrinsic::Insert => {
                self.tables.set_element(&first, &index, &last);
                return Vec::new();
            }
            Intrinsic::Items | Intrinsic::Pairs => return vec![Guess::library(intrinsic), first],
            Intrinsic::RawEqual
            | Intrinsic::IsMarked
            | Intrinsic::SumFits
            | Intrinsic::DifferenceFits
            | Intrinsic::ProductFits => Guess::of(Type::BOOL),
            Intrinsic::RawGet => self.tables.element(&first, &last),
            Intrinsic::Remove => self.tables.element(&first, &index),
            Intrinsic::Select if first.ty == Type::STRING => index,
            Intrinsic::Select => last,
            Intrinsic::SetMetatable => {
                self.tables.set_metatable(&first, &last);
                first
            }
            Intrinsic::Gives(ty) if ty != Type::ANY => {
                let mut results = self.call_unknown(args);
                results[0] = Guess::of(ty);
                return results;
            }
            Intrinsic::Gives(_) => return self.call_unknown(args),
            Intrinsic::Fail | Intrinsic::Import | Intrinsic::Mark | Intrinsic::Protect(_) => {
                return Vec::new();
            }
        }]
    }

    /// The metamethods that no operator was seen to reach are called by the runtime or the library.
    pub(super) fn call_unseen_metamethods(&mut self) {
        let mut handlers = self.tables.all_handlers();
        let seen: HashSet<_> = self.callees.values().flatten().collect();
        handlers.iter_mut().for_each(|handler| handler.functions.retain(|id| !seen.contains(id)));
        self.call_unknown(&handlers);
    }

    /// The functions of a guest that it is not seen to call are there for its host.
    pub(super) fn call_from_host(&mut self, functions: &[FunctionId]) {
        let seen: HashSet<_> = self.callees.values().flatten().collect();
        let is_for_host = |id: &&FunctionId| {
            !seen.contains(&id.0) && !self.program.is_library(self.program.function(**id).span)
        };
        let unseen = functions.iter().filter(is_for_host).map(|&id| Guess::function(id));
        self.call_unknown(&unseen.collect::<Vec<_>>());
    }

    /// Any function among the arguments may be called, with anything.
    fn call_unknown(&mut self, args: &[Guess]) -> Vec<Guess> {
        let anything = vec![Guess::unknown(); 8];
        for &id in args.iter().flat_map(|arg| &arg.functions) {
            self.is_callback[id as usize] = true;
            self.pass(FunctionId(id), &anything);
        }
        anything
    }
}

pub(super) fn merge(results: &mut Vec<Guess>, more: &[Guess]) {
    results.resize(results.len().max(more.len()), Guess::default());
    results.iter_mut().zip(more).for_each(|(result, more)| _ = result.absorb(more));
}
