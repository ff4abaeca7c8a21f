//! What can be read and assigned: variables, members of namespaces, members and items.

use super::{Binding, Lowerer, Value};
use crate::ast::{ExprId, ExprKind, Name};
use crate::names::*;
use koinec_common::{Emit, Walk, boolean, string};
use koinec_ir::rules::Access;
use koinec_ir::{Op, Operand, OperandName, Span, StmtKind};

pub enum Place {
    Variable(Binding),
    /// A reserved function, `global`, `self`, or a global of the host.
    Fixed(Name, Operand),
    /// `::Name`
    Constant(Name),
    /// With how an error message refers to the object.
    Member(Operand, Name, Vec<OperandName>),
    Item(Operand, Operand),
    OwnItem(Operand, Operand),
    Metatable(Operand),
    /// An expression that is none of these, and has been reported.
    Invalid,
}

impl<'a> Lowerer<'a, '_> {
    pub(super) fn globals(&mut self, span: Span) -> Operand {
        self.library("Global", span)
    }

    /// The current namespace.
    pub(super) fn namespace(&mut self, span: Span) -> Operand {
        match self.binding("self") {
            Some(binding) => self.local(binding.variable).into(),
            None => self.globals(span),
        }
    }

    /// The member of `global` that an expression names, where the source shows that it does.
    pub(super) fn global_name(&self, expr: ExprId) -> Option<&'a Name> {
        match &self.ast[expr].kind {
            ExprKind::Global(name) | ExprKind::Constant(name) => Some(name),
            ExprKind::Member(object, name) => {
                let is_global =
                    matches!(&self.ast[*object].kind, ExprKind::Name(it) if &**it == "global");
                is_global.then_some(name)
            }
            ExprKind::Name(name) if self.binding(name).is_none() => {
                let is_everywhere = RESERVED_FUNCTIONS.contains(&&**name)
                    || is_global_constant(name)
                    || self.constants.contains(name);
                (is_everywhere || self.binding("self").is_none()).then_some(name)
            }
            _ => None,
        }
    }

    pub(super) fn reserved_name(&self, expr: ExprId) -> Option<&'a str> {
        self.global_name(expr).map(|name| &**name).filter(|name| RESERVED_FUNCTIONS.contains(name))
    }

    /// Whether the expression is a variable of some kind, with no operand to evaluate.
    pub(super) fn is_named(&self, expr: ExprId) -> bool {
        matches!(
            self.ast[expr].kind,
            ExprKind::Name(_) | ExprKind::Global(_) | ExprKind::Constant(_)
        ) || self.reserved_name(expr).is_some()
    }

    pub(super) fn place(&mut self, expr: ExprId) -> Place {
        let span = self.span(expr);
        if let Some(name) = self.reserved_name(expr) {
            let compiles = matches!(name, "eval" | "loadcode" | "loadcodex");
            self.shared.needs.compiling_mentions += usize::from(compiles);
            return Place::Fixed(name.into(), self.library(&format!("reserved_{name}"), span));
        }
        match self.ast[expr].kind {
            ExprKind::Name(ref name) => self.named_place(name, span),
            ExprKind::Global(ref name) => self.global_place(name, span),
            ExprKind::Constant(ref name) => {
                self.constants.insert(name.clone());
                self.global_place(name, span)
            }
            ExprKind::Member(object, _)
            | ExprKind::Item(object, _)
            | ExprKind::OwnItem(object, _)
            | ExprKind::Metatable(object) => {
                let object = self.operand(object);
                self.place_in(expr, object)
            }
            _ => {
                self.error(span, "only a variable or a member can be assigned");
                Place::Invalid
            }
        }
    }

    fn named_place(&mut self, name: &Name, span: Span) -> Place {
        match (&**name, self.binding(name)) {
            ("self", _) => Place::Fixed(name.clone(), self.namespace(span)),
            (_, Some(binding)) => Place::Variable(binding),
            ("global", _) => Place::Fixed(name.clone(), self.globals(span)),
            _ if is_global_constant(name)
                || self.constants.contains(name)
                || self.is_extern(name) =>
            {
                self.global_place(name, span)
            }
            _ if self.binding("self").is_none() => {
                if self.literal.is_none() && !self.is_own(name) {
                    self.shared.needs.note_unknown(name, span);
                }
                self.global_place(name, span)
            }
            _ => {
                self.note_name(name, true);
                Place::Member(self.namespace(span), name.clone(), Vec::new())
            }
        }
    }

    fn is_extern(&self, name: &str) -> bool {
        self.shared.request.externs.iter().any(|known| known == name)
    }

    fn global_place(&mut self, name: &Name, span: Span) -> Place {
        if self.is_extern(name) {
            return Place::Fixed(name.clone(), self.call("extern", [string(&**name)], span));
        }
        self.note_name(name, false);
        if WINDOWS_FUNCTIONS.contains(&&**name) && !self.is_own(name) {
            self.reject_windows(span, &format!("'{name}'"));
        }
        match self.constants.contains(name) {
            true => Place::Constant(name.clone()),
            false => Place::Member(self.globals(span), name.clone(), Vec::new()),
        }
    }

    /// The place that a member, item or `@` names, given the value before it.
    pub(super) fn place_in(&mut self, expr: ExprId, object: Operand) -> Place {
        let span = self.span(expr);
        match self.ast[expr].kind {
            ExprKind::Member(left, ref name) => {
                self.note_member(left, name, span);
                Place::Member(object, name.clone(), self.describe(left))
            }
            ExprKind::Item(_, key) | ExprKind::OwnItem(_, key) => {
                if let ExprKind::String(text) = &self.ast[key].kind {
                    self.note_name(&String::from_utf8_lossy(text), false);
                }
                let (object, key) = (self.hold_across(object, &[key], span), self.key(key));
                match self.ast[expr].kind {
                    ExprKind::Item(..) => Place::Item(object, key),
                    _ => Place::OwnItem(object, key),
                }
            }
            _ => Place::Metatable(object),
        }
    }

    /// How an error message refers to the expression, as a statement's first operand.
    pub(super) fn describe(&self, expr: ExprId) -> Vec<OperandName> {
        let (kind, name) = match &self.ast[expr].kind {
            ExprKind::Name(name) | ExprKind::Global(name) | ExprKind::Constant(name) => {
                ("variable", name)
            }
            ExprKind::Member(_, name) => ("member", name),
            _ => return Vec::new(),
        };
        vec![OperandName { position: 0, kind, name: name.to_string() }]
    }

    /// Keeps a place's object and key as they are, whatever is assigned meanwhile.
    pub(super) fn pinned(&mut self, mut place: Place, span: Span) -> Place {
        let operands = match &mut place {
            Place::Member(object, ..) | Place::Metatable(object) => vec![object],
            Place::Item(object, key) | Place::OwnItem(object, key) => vec![object, key],
            _ => Vec::new(),
        };
        operands.into_iter().for_each(|operand| *operand = self.hold(operand.clone(), span));
        place
    }

    pub(super) fn read(&mut self, place: &Place, span: Span) -> Value {
        Value::from(match place {
            Place::Variable(binding) => {
                return binding.kind.of(self.local(binding.variable).into());
            }
            Place::Fixed(_, operand) => operand.clone(),
            Place::Constant(name) => {
                let globals = self.globals(span);
                self.get(globals, string(&**name), span)
            }
            Place::Member(object, name, _) if LUA_STRING_MEMBERS.contains(&&**name) => {
                self.call("get_member", [object.clone(), string(&**name)], span)
            }
            Place::Member(object, name, names) => {
                let (object, key) = (object.clone(), string(&**name));
                let op = Op::Get { object, key, rule: Access::Metatable };
                self.builder().compute(op, span, names.clone()).into()
            }
            Place::Item(object, key) => self.call("get_item", [object.clone(), key.clone()], span),
            Place::OwnItem(object, key) => {
                self.call("get_own", [object.clone(), key.clone()], span)
            }
            Place::Metatable(object) => self.call("metatable_of", [object.clone()], span),
            Place::Invalid => Operand::NIL,
        })
    }

    /// Assigns a value that has no other use.
    pub(super) fn write(&mut self, place: Place, value: Operand, span: Span) {
        match place {
            Place::Variable(binding) => {
                let local = self.local(binding.variable);
                self.builder().assign(local, value, span);
            }
            Place::Fixed(name, _) => self.error(span, format!("'{name}' cannot be assigned")),
            Place::Constant(name) => self.perform("set_constant", [string(&*name), value], span),
            Place::Member(object, name, names) => {
                self.set_named(object, string(&*name), value, names, span)
            }
            Place::Item(object, key) => self.perform("set_item", [object, key, value], span),
            Place::OwnItem(object, key) => self.perform("store_own", [object, key, value], span),
            Place::Metatable(object) => self.perform("set_metatable", [object, value], span),
            Place::Invalid => {}
        }
    }

    /// `object.key = value`, or a constructor's field. A constant key that is not write-once needs
    /// no check.
    pub(super) fn set_named(
        &mut self,
        object: Operand,
        key: Operand,
        value: Operand,
        names: Vec<OperandName>,
        span: Span,
    ) {
        match key.as_string().map(|key| is_write_once(key)) {
            None => self.perform("store", [object, key, value, boolean(true)], span),
            Some(true) => self.perform("set_once", [object, key, value], span),
            Some(false) => {
                let set = StmtKind::Set { object, key, value, rule: Access::Metatable };
                self.builder().emit_named(set, span, names);
            }
        }
    }
}
