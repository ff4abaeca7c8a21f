//! Destructuring, and switch expressions.

use super::Lowerer;
use crate::ast::{Arm, Binary, Pattern, Test};
use koinec_common::{Emit, float, string};
use koinec_ir::{Label, Operand, Span, StmtKind, Variable};

impl Lowerer<'_, '_> {
    pub(super) fn bind(&mut self, pattern: &Pattern, value: Operand, span: Span) {
        match pattern {
            Pattern::Name(variable) => self.initialize(*variable, value, span),
            Pattern::Object(fields) => {
                for (name, variable) in fields {
                    let field = self.field(value.clone(), name.as_bytes(), span);
                    self.initialize(*variable, field, span);
                }
            }
            Pattern::Array { items, rest } => self.bind_items(items, *rest, value, span),
        }
    }

    /// A name for which there are too few items gets `undefined`, or an empty array.
    fn bind_items(&mut self, items: &[Variable], rest: Option<usize>, array: Operand, span: Span) {
        let count = self.call_method(array.clone(), b"length", Vec::new(), span);
        for (place, &variable) in items.iter().enumerate() {
            let from_end = place as f64 - items.len() as f64;
            let (function, needed, index) = match rest {
                Some(rest) if place == rest => ("middle_items", items.len() - 1, place as f64),
                Some(rest) if place > rest => ("optional_item", place - 1, from_end),
                _ => ("optional_item", place, place as f64),
            };
            let args = [array.clone(), count.clone(), float(needed as f64), float(index)];
            let item = self.call(function, args, span);
            self.initialize(variable, item, span);
        }
    }

    pub(super) fn matching(&mut self, subject: Operand, arms: &[Arm], span: Span) -> Operand {
        let result = self.slot(Operand::NIL, span);
        self.labelled(span, |this, done| {
            for &Arm { ref test, guard, value, span } in arms {
                this.labelled(span, |this, next| {
                    this.test(&subject, test, next, span);
                    if let Some(guard) = guard {
                        let truth = this.condition(guard);
                        this.leave_if(truth, false, next, span);
                    }
                    this.store_with(result, span, |this| this.value(value));
                    this.emit(StmtKind::Break(done), span);
                });
            }
        });
        result.into()
    }

    /// Binds the names of an arm, or leaves for the next.
    fn test(&mut self, subject: &Operand, test: &Test, next: Label, span: Span) {
        let pattern = match test {
            Test::Always => return,
            Test::OneOf(values) => {
                let matches = self.equals_any(subject, values, span);
                return self.leave_if(matches, false, next, span);
            }
            Test::Pattern(pattern) => pattern,
        };
        let require = |this: &mut Self, left, operator, right| {
            let holds = this.binary(operator, left, right, span);
            this.leave_if(holds, false, next, span);
        };
        let ask =
            |this: &mut Self, method| this.call_method(subject.clone(), method, Vec::new(), span);
        match pattern {
            Pattern::Name(_) => {}
            Pattern::Object(fields) => {
                let kind = ask(self, b"getType");
                require(self, kind, Binary::Equal, string("object"));
                for (name, _) in fields {
                    require(self, string(name.as_bytes()), Binary::In, subject.clone());
                }
            }
            Pattern::Array { items, rest } => {
                let kind = ask(self, b"getType");
                require(self, kind, Binary::Equal, string("array"));
                let (count, needed) = (ask(self, b"length"), items.len() as f64);
                match rest {
                    Some(_) => require(self, count, Binary::GreaterOrEqual, float(needed - 1.0)),
                    None => require(self, count, Binary::Equal, float(needed)),
                }
            }
        }
        self.bind(pattern, subject.clone(), span);
    }
}
