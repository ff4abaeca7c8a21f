//! A host type on one thread: its members, and the metatable through which scripts reach them.

use super::method::Member;
use super::{HostType, Instance, Members, Operator};
use crate::callback::{self, Invocation, call_out};
use crate::convert::describe;
use crate::{Error, Result};
use koinec_runtime::host::Root;
use koinec_runtime::meta::Event;
use koinec_runtime::{Call, Outcome, Returned, Table, Value, literal, native};
use std::any::TypeId;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::mem::ManuallyDrop;
use std::rc::Rc;

thread_local! {
    static CLASSES: ManuallyDrop<RefCell<BTreeMap<TypeId, Rc<Class>>>> =
        const { ManuallyDrop::new(RefCell::new(BTreeMap::new())) };
}

#[derive(Default)]
pub struct Class {
    pub name: &'static str,
    /// To Rhai, comparing it with another kind of number is a mistake.
    pub is_numeric: bool,
    pub getters: Vec<(&'static str, Member)>,
    pub setters: Vec<(&'static str, Member)>,
    pub operators: Vec<(Operator, Member)>,
    pub reflected_operators: Vec<(Operator, Member)>,
    methods: Vec<(&'static str, Root)>,
    metatable: Option<Root>,
}

pub fn forget_classes() {
    drop(CLASSES.with(|classes| classes.take()));
}

impl Class {
    pub fn named(name: &'static str) -> Class {
        Class { name, ..Class::default() }
    }

    pub fn of<T: HostType>() -> Rc<Class> {
        let known = CLASSES.with(|classes| classes.borrow().get(&TypeId::of::<T>()).cloned());
        known.unwrap_or_else(|| {
            let mut members = Members::<T>::new();
            T::describe(&mut members);
            let class = Rc::new(members.class.complete(members.methods));
            CLASSES.with(|classes| classes.borrow_mut().insert(TypeId::of::<T>(), class.clone()));
            class
        })
    }

    pub fn metatable(&self) -> Option<Table> {
        self.metatable.as_ref()?.value().as_table()
    }

    fn complete(mut self, methods: Vec<(&'static str, Member)>) -> Class {
        for (name, method) in methods {
            let function = callback::new_function(move |call| {
                let (&object, arguments) =
                    call.arguments.split_first().unwrap_or((&Value::NIL, &[]));
                method(object, &Invocation { arguments, ..*call })
            });
            self.methods.push((name, Root::new(function.value())));
        }
        self.metatable = Some(Root::new(self.new_metatable().value()));
        self
    }

    fn has(&self, operator: Operator) -> bool {
        self.operators.iter().chain(&self.reflected_operators).any(|(own, _)| *own == operator)
    }

    fn new_metatable(&self) -> Table {
        let metatable = Table::new();
        macro_rules! handlers {
            ($($key:expr => $operator:ident),*) => {$(
                if self.has(Operator::$operator) {
                    metatable.set_field($key, native!("?", |call| operate(call, Operator::$operator)));
                }
            )*};
        }
        handlers! {
            Event::Add.key() => Add, Event::Sub.key() => Sub, Event::Mul.key() => Mul,
            Event::Div.key() => Div, Event::Mod.key() => Rem, Event::Pow.key() => Pow,
            Event::Negate.key() => Neg, Event::Equal.key() => Eq, Event::Less.key() => Less,
            Event::LessOrEqual.key() => LessOrEqual, Event::Concat.key() => Concat,
            Event::Length.key() => Length, Event::Call.key() => Call,
            literal!("__tostring") => ToString
        }
        metatable.set_field(Event::Index.key(), native!("?", get));
        metatable.set_field(Event::NewIndex.key(), native!("?", set));
        metatable.set_field(Event::Name.key(), self.name);

        // All scripts share the metatable, so they see a copy in its place.
        let description = metatable.shallow_copy();
        description.set_field(literal!("__koinec_is_numeric"), self.is_numeric);
        description.set_field(literal!("__koinec_compare"), native!("compare", compare));
        metatable.set_field(Event::Protect.key(), description);
        metatable
    }
}

fn class_of(value: Value) -> Option<&'static Class> {
    Instance::of(value).map(|instance| &*instance.class)
}

/// The last of several members with one name wins.
fn find<'a, T>(members: &'a [(&str, T)], key: Value) -> Option<&'a T> {
    let name = key.as_string()?.bytes();
    members.iter().rev().find(|(own, _)| own.as_bytes() == name).map(|(_, member)| member)
}

fn get(call: &Call) -> Outcome {
    let (object, key) = (call.arg(0), call.arg(1));
    let class = class_of(object);
    if let Some(method) = class.and_then(|class| find(&class.methods, key)) {
        return Ok(method.value().into());
    }
    call_out(call, |call| match class.and_then(|class| find(&class.getters, key)) {
        Some(get) => get(object, &Invocation { arguments: &[], ..*call }),
        None => {
            try_operator(call, Operator::Index)?.ok_or_else(|| no_member(object, "member", key))
        }
    })
}

fn set(call: &Call) -> Outcome {
    let (object, key, value) = (call.arg(0), call.arg(1), call.arg(2));
    call_out(call, |call| match class_of(object).and_then(|class| find(&class.setters, key)) {
        Some(set) => set(object, &Invocation { arguments: &[value], ..*call }),
        None => try_operator(call, Operator::SetIndex)?
            .ok_or_else(|| no_member(object, "writable field", key)),
    })
}

fn no_member(object: Value, kind: &str, key: Value) -> Error {
    Error::plain(format_args!("{} has no {kind} {key:?}", describe(object)))
}

fn operate(call: &Call, operator: Operator) -> Outcome {
    call_out(call, |call| match try_operator(call, operator)? {
        Some(returned) => Ok(returned),
        None if operator == Operator::Eq => Ok(false.into()),
        None => {
            let operands: Vec<_> =
                call.arguments.iter().map(|&operand| describe(operand)).collect();
            Err(Error::plain(format_args!(
                "no operator {operator:?} takes {}",
                operands.join(" and ")
            )))
        }
    })
}

/// For Rhai: `compare("<", a, b)` and the like give nil if the host defines no answer. `!=` is
/// answered as `==`.
fn compare(call: &Call) -> Outcome {
    let (left, right) = (call.arg(1), call.arg(2));
    let (operator, operands) = match call.arg(0).as_string().map(|name| name.bytes()) {
        Some(b"<") => (Operator::Less, [left, right]),
        Some(b">") => (Operator::Less, [right, left]),
        Some(b"<=") => (Operator::LessOrEqual, [left, right]),
        Some(b">=") => (Operator::LessOrEqual, [right, left]),
        _ => (Operator::Eq, [left, right]),
    };
    call_out(call, |call| {
        let answer = try_operator(&Invocation { arguments: &operands, ..*call }, operator)?;
        Ok(answer.unwrap_or(Value::NIL.into()))
    })
}

/// Runs the first definition that fits the operands, if one does. Equality fits either way round.
fn try_operator(call: &Invocation, operator: Operator) -> Result<Option<Returned>> {
    let Some((&left, others)) = call.arguments.split_first() else { return Ok(None) };
    let attempt = |object, members: fn(&Class) -> &[(Operator, Member)], arguments| {
        let members = class_of(object).map_or(&[][..], members).iter();
        members
            .filter(|(own, _)| *own == operator)
            .map(|(_, member)| member(object, &Invocation { arguments, ..*call }))
            .find(|answer| !answer.as_ref().is_err_and(Error::is_mismatch))
    };
    let (right, swapped) = (others.first().copied().unwrap_or(Value::NIL), &call.arguments[..1]);
    attempt(left, |class| &class.operators, others)
        .or_else(|| attempt(right, |class| &class.reflected_operators, swapped))
        .or_else(|| match operator {
            Operator::Eq => attempt(right, |class| &class.operators, swapped),
            _ => None,
        })
        .transpose()
}
