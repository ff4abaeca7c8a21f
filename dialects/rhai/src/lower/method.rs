//! Calls in the style of a method.

use super::call::count;
use super::place::{Place, Root};
use super::value::{Argument, operands};
use super::{Here, Lowerer};
use crate::library::Style;
use crate::resolve::This;
use crate::survey::Dispatch;
use koinec_common::{Emit, integer, string, values};
use koinec_ir::{CompareOp, Operand};

#[derive(Clone, Copy)]
struct Method<'m> {
    name: &'m str,
    args: &'m [Argument],
    here: Here,
}

/// How a callee takes the box with its `this`.
#[derive(Clone, Copy)]
struct Boxing {
    /// Among the arguments.
    index: usize,
    takes_pieces: bool,
}

impl<'s> Lowerer<'_, 's, '_> {
    pub fn method_call(
        &mut self,
        place: &mut Place<'s>,
        name: &str,
        args: &[Argument],
        here: Here,
    ) -> Operand {
        let method = Method { name, args, here };
        match (name, args) {
            ("call", _) => self.call_pointer(place, method),
            ("curry", _) => {
                let mut all = vec![self.read(place)];
                all.extend(args.iter().map(|arg| self.keep(arg, here.span)));
                self.run("curry", all, here)
            }
            ("is_shared", []) => {
                self.read(place);
                self.is_shared(place)
            }
            ("type_of", []) => {
                let receiver = self.read(place);
                self.call("type_of", [receiver], here.span)
            }
            _ => {
                let dispatch = self.survey.method(name, args.len());
                match self.tag_at(place) {
                    Some(tag) if dispatch.is_about_tag() => {
                        self.tag_function(tag, operands(args).next(), here)
                    }
                    tag => {
                        self.check_untagged(
                            tag.filter(|_| dispatch.functions().next().is_some()),
                            here,
                        );
                        self.dispatch(place, &dispatch, method)
                    }
                }
            }
        }
    }

    /// `pointer.call(...)`, or `receiver.call(pointer, ...)`.
    fn call_pointer(
        &mut self,
        place: &mut Place<'s>,
        Method { args, here, .. }: Method,
    ) -> Operand {
        let receiver = self.read(place);
        let on_pointer = |this: &mut Self| {
            let code = this.run("pointer_code", [receiver.clone(), count(args)], here);
            this.call_code(code, Operand::NIL, args, here)
        };
        let Some((pointer, rest)) = args.split_first() else { return on_pointer(self) };
        let is_pointer = self.call("is_pointer", [receiver.clone()], here.span);
        self.choose(is_pointer, here.span, on_pointer, |this| {
            let code = this.run("bound_code", [pointer.operand.clone(), count(rest)], here);
            this.call_bound(place, code, rest, here)
        })
    }

    fn dispatch(&mut self, place: &mut Place<'s>, dispatch: &Dispatch, method: Method) -> Operand {
        let Method { name, args, here } = method;
        if !dispatch.member && !dispatch.elsewhere && dispatch.typed.is_empty() {
            return self.call_last_choice(place, dispatch, method);
        }
        let (receiver, span) = (self.read(place), here.span);
        let result = self.slot(Operand::NIL, span);
        self.labelled(span, |this, end| {
            let choice = |this: &mut Self, test, call: &mut dyn FnMut(&mut Self) -> Operand| {
                this.when(test, true, span, |this| {
                    this.store_with(result, span, call);
                    this.builder.leave(end, span);
                });
            };
            if dispatch.member || dispatch.elsewhere {
                let code = this.find_code(receiver.clone(), dispatch, method);
                choice(this, code.clone(), &mut |this| {
                    this.call_bound(place, code.clone(), args, here)
                });
            }
            for &function in &dispatch.typed {
                let wanted = this.ast.functions[function].this_type.as_deref().unwrap_or_default();
                let actual = this.call("type_of", [receiver.clone()], span);
                let fits = this.compare(CompareOp::Eq, actual, string(wanted), span);
                choice(this, fits, &mut |this| this.call_script(place, function, method));
            }
            this.store_with(result, span, |this| {
                this.call_last_choice(place, dispatch, Method { name, args, here })
            });
        });
        result.into()
    }

    /// The code of a pointer in the receiver or of a function of another source, or nil.
    fn find_code(&mut self, receiver: Operand, dispatch: &Dispatch, method: Method) -> Operand {
        let (lookup, here) = ([receiver, string(method.name), count(method.args)], method.here);
        let member = self.call("member_code", lookup.clone(), here.span);
        if !dispatch.elsewhere {
            return member;
        }
        self.short_circuit(member.clone(), member, false, here.span, |this| {
            this.run("find_method", lookup, here)
        })
    }

    fn call_last_choice(
        &mut self,
        place: &mut Place<'s>,
        dispatch: &Dispatch,
        method: Method,
    ) -> Operand {
        let Method { name, args, here } = method;
        if let Some(function) = dispatch.script {
            return self.call_script(place, function, method);
        }
        let Some(built_in) = dispatch.built_in else {
            if !self.survey.is_open {
                self.note_unknown(name, here);
            }
            let all = [string(name), self.read(place)].into_iter().chain(operands(args));
            return self.run("missing", all, here);
        };
        let read_only = |this: &mut Self, receiver| {
            let [result] = this.call_built_in(
                built_in,
                [receiver].into_iter().chain(operands(args)).collect(),
                here,
            );
            result
        };
        if built_in.style == Style::Reads {
            let receiver = self.read(place);
            return read_only(self, receiver);
        }
        self.by_constness(
            place,
            |this, _| {
                let receiver = this.read(&mut place.clone());
                this.run("refuse_change", [string(name), receiver.clone()], here);
                read_only(this, receiver)
            },
            |this| this.change_with(built_in, place, args, here),
        )
    }

    fn call_script(&mut self, place: &mut Place<'s>, function: usize, method: Method) -> Operand {
        let Method { name, args, here } = method;
        // Sharing an argument comes first, as it may be the receiver.
        let (callee, mut all) = self.prepare(function, Operand::NIL, Operand::NIL, args, here);
        match self.resolution.functions[function].this {
            This::Unused => _ = self.read(place),
            This::Borrowed => all[0] = self.read(place),
            This::Owned => all[0] = self.open(place).1,
            This::Boxed => {
                let this = self.ast.functions[function].this;
                let boxing =
                    Boxing { index: 0, takes_pieces: self.resolution[this].is_kept_in_pieces() };
                return self.traced(name, here, |this| {
                    this.call_with_box(place, callee, all, boxing, here)
                });
            }
        }
        self.traced(name, here, |this| this.call_with(callee, all, here))
    }

    /// Calls what a pointer means, with the place as `this`.
    fn call_bound(
        &mut self,
        place: &mut Place<'s>,
        code: Operand,
        args: &[Argument],
        here: Here,
    ) -> Operand {
        if !self.survey.pointers_change_this() {
            return self.call_code(code, Operand::NIL, args, here);
        }
        let all = here.before([Operand::NIL].into_iter().chain(operands(args)));
        self.call_with_box(place, code, all, Boxing { index: 1, takes_pieces: false }, here)
    }

    /// Passes a box with the value of the place, and takes the value back.
    fn call_with_box(
        &mut self,
        place: &Place<'s>,
        callee: Operand,
        args: Vec<Operand>,
        boxing: Boxing,
        here: Here,
    ) -> Operand {
        let span = here.span;
        let with_box = |this_box: &Operand| {
            let mut args = args.clone();
            args[boxing.index] = this_box.clone();
            args
        };
        let new_box = |this: &mut Self, value: &Operand| {
            this.table(Vec::new(), values([value.clone()]), span)
        };
        let contents = |this: &mut Self, this_box| match boxing.takes_pieces {
            true => this.call("joined_contents", [this_box], span),
            false => this.get(this_box, integer(1), span),
        };
        let on_constant = |this: &mut Self, _| {
            let value = this.read(&mut place.clone());
            this.share(&value, span);
            let this_box = new_box(this, &value);
            let result = this.call_with(callee.clone(), with_box(&this_box), here);
            let new = contents(this, this_box);
            this.run("check_unchanged", [value, new], here);
            result
        };
        self.by_constness(place, on_constant, |this| {
            if let Some(parts) = this.pieces_at(place).filter(|_| boxing.takes_pieces) {
                let this_box = this.box_pieces(parts, span);
                return this.call_then(place, callee.clone(), with_box(&this_box), here, |this| {
                    this.unbox_pieces(&this_box, parts, span);
                });
            }
            let opened = this.open(place);
            let this_box = new_box(this, &opened.1);
            this.call_then(place, callee.clone(), with_box(&this_box), here, |this| {
                let new = contents(this, this_box);
                this.close(place, opened, new);
            })
        })
    }

    /// Runs `restore` after the call, and also after its failure if the place can still be seen then.
    fn call_then(
        &mut self,
        place: &Place<'s>,
        callee: Operand,
        mut args: Vec<Operand>,
        here: Here,
        restore: impl FnOnce(&mut Self),
    ) -> Operand {
        if !self.outlives_error(&place.root) {
            let result = self.call_with(callee, args, here);
            restore(self);
            return result;
        }
        args.insert(0, callee);
        let [succeeded, result] = self.call_for("pcall", args, here.span);
        restore(self);
        self.when(succeeded, false, here.span, |this| {
            this.perform("error", [result.clone(), integer(0)], here.span);
        });
        result
    }

    /// Whether the script can look at the root after a call on it has failed.
    fn outlives_error(&self, root: &Root) -> bool {
        self.survey.may_catch()
            && match *root {
                Root::Variable { variable, .. } => {
                    let facts = &self.resolution[variable];
                    facts.escapes() || facts.outlives_try || facts.name == "this"
                }
                Root::Found(..) => true,
                Root::Constant(..) | Root::Temporary(_) => false,
            }
    }
}
