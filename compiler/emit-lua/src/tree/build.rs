//! Making expressions, and asking simple things of them.

use super::{Call, CallForm, Count, Expr, ExprKind, Field, Function, Infix, Prefix, Variable};
use koinec_ir::{ArithOp, Bytes, CompareOp, Constant, Span, Type};

const FALSY: [Type; 2] = [Type::NIL, Type::FALSE];

impl Expr {
    /// An operation that may fail, or have an effect.
    pub fn new(kind: ExprKind, span: Span) -> Expr {
        Expr { kind, span, ty: Type::ANY, is_inert: false }
    }

    pub fn inert(kind: ExprKind, ty: Type) -> Expr {
        Expr { kind, span: Span::default(), ty, is_inert: true }
    }

    pub fn typed(self, ty: Type) -> Expr {
        Expr { ty, ..self }
    }

    pub fn inert_if(self, is_inert: bool) -> Expr {
        Expr { is_inert, ..self }
    }

    pub fn nil() -> Expr {
        Constant::Nil.into()
    }

    pub fn bool(value: bool) -> Expr {
        Constant::Bool(value).into()
    }

    pub fn int(value: i64) -> Expr {
        Constant::Int(value).into()
    }

    pub fn string(text: impl AsRef<[u8]>) -> Expr {
        Constant::String(text.as_ref().into()).into()
    }

    pub fn global(name: impl AsRef<[u8]>, span: Span) -> Expr {
        Expr::new(ExprKind::Global(name.as_ref().into()), span)
    }

    pub fn function(function: Function) -> Expr {
        Expr::inert(ExprKind::Function(Box::new(function)), Type::FUNCTION)
    }

    pub fn varargs(count: Count) -> Expr {
        Expr::inert(ExprKind::Varargs(count), Type::ANY)
    }

    /// A table whose keys are strings.
    pub fn record<K: AsRef<[u8]>>(fields: impl IntoIterator<Item = (K, Expr)>) -> Expr {
        let field = |(key, value)| Field { key: Some(Expr::string(key)), value };
        Expr::inert(ExprKind::Table(fields.into_iter().map(field).collect()), Type::TABLE)
    }

    pub fn list(items: impl IntoIterator<Item = Expr>) -> Expr {
        let fields = items.into_iter().map(|value| Field { key: None, value });
        Expr::inert(ExprKind::Table(fields.collect()), Type::TABLE)
    }

    pub fn index(self, key: Expr, span: Span) -> Expr {
        Expr::new(ExprKind::Index(Box::new(self), Box::new(key)), span)
    }

    pub fn call(self, args: Vec<Expr>, results: Count, span: Span) -> Expr {
        let call = Call { callee: self, form: CallForm::Plain, args, results };
        Expr::new(ExprKind::Call(Box::new(call)), span)
    }

    pub fn unary(self, op: Prefix, span: Span) -> Expr {
        Expr::new(ExprKind::Unary(op, Box::new(self)), span)
    }

    pub fn binary(self, op: Infix, right: Expr, span: Span) -> Expr {
        Expr::new(ExprKind::Binary(op, Box::new(self), Box::new(right)), span)
    }

    pub fn arith(self, op: ArithOp, right: Expr, span: Span) -> Expr {
        self.binary(Infix::Arith(op), right, span)
    }

    pub fn compare(self, op: CompareOp, right: Expr, span: Span) -> Expr {
        if let (CompareOp::Lt, Some(Constant::Int(left)), Some(Constant::Int(right))) =
            (op, self.as_constant(), right.as_constant())
        {
            return Expr::bool(left < right);
        }
        let is_inert = match op {
            CompareOp::Eq | CompareOp::Ne => {
                !(self.ty & right.ty).may_be(Type::TABLE | Type::OTHER)
            }
            _ => (self.ty | right.ty).is(Type::NUMBER),
        };
        self.binary(Infix::Compare(op), right, span).typed(Type::BOOL).inert_if(is_inert)
    }

    pub fn equals(self, right: Expr) -> Expr {
        self.compare(CompareOp::Eq, right, Span::default())
    }

    pub fn and(self, right: Expr) -> Expr {
        let ty = (self.ty & (FALSY[0] | FALSY[1])) | right.ty;
        Expr::inert(ExprKind::Binary(Infix::And, Box::new(self), Box::new(right)), ty)
    }

    pub fn or(self, right: Expr) -> Expr {
        let ty = (self.ty - FALSY[0] - FALSY[1]) | right.ty;
        Expr::inert(ExprKind::Binary(Infix::Or, Box::new(self), Box::new(right)), ty)
    }

    pub fn not(self) -> Expr {
        Expr::inert(ExprKind::Unary(Prefix::Not, Box::new(self)), Type::BOOL)
    }

    /// The opposite condition. Only its truth is meant, not its value.
    pub fn negated(self) -> Expr {
        let opposite = |op| if op == CompareOp::Eq { CompareOp::Ne } else { CompareOp::Eq };
        match self.kind {
            ExprKind::Unary(Prefix::Not, operand) => *operand,
            ExprKind::Binary(Infix::Compare(op @ (CompareOp::Eq | CompareOp::Ne)), left, right) => {
                Expr { kind: ExprKind::Binary(Infix::Compare(opposite(op)), left, right), ..self }
            }
            ExprKind::Binary(Infix::And, left, right) => left.negated().or(right.negated()),
            ExprKind::Binary(Infix::Or, left, right) => left.negated().and(right.negated()),
            ExprKind::Constant(_) => Expr::bool(!self.is_truthy()),
            _ => self.not(),
        }
    }

    pub fn take(&mut self) -> Expr {
        std::mem::replace(self, Expr::nil())
    }

    pub fn is_truthy(&self) -> bool {
        !FALSY.iter().any(|&falsy| self.ty.may_be(falsy))
    }

    pub fn is_nil(&self) -> bool {
        self.as_constant() == Some(&Constant::Nil)
    }

    pub fn is_leaf(&self) -> bool {
        matches!(self.kind, ExprKind::Constant(_) | ExprKind::Variable(_))
    }

    /// Whether it gives any number of values at the end of a list.
    pub fn is_open(&self) -> bool {
        self.count() == Some(Count::All)
    }

    pub fn count(&self) -> Option<Count> {
        match &self.kind {
            ExprKind::Varargs(count) => Some(*count),
            ExprKind::Call(call) => Some(call.results),
            _ => None,
        }
    }

    pub fn as_variable(&self) -> Option<Variable> {
        if let ExprKind::Variable(variable) = self.kind { Some(variable) } else { None }
    }

    pub fn as_constant(&self) -> Option<&Constant> {
        if let ExprKind::Constant(constant) = &self.kind { Some(constant) } else { None }
    }

    pub fn as_string(&self) -> Option<&Bytes> {
        if let Constant::String(text) = self.as_constant()? { Some(text) } else { None }
    }

    pub fn as_function(&self) -> Option<&Function> {
        if let ExprKind::Function(function) = &self.kind { Some(function) } else { None }
    }
}

impl From<Constant> for Expr {
    fn from(constant: Constant) -> Expr {
        let ty = constant.ty();
        Expr::inert(ExprKind::Constant(constant), ty)
    }
}

impl From<Variable> for Expr {
    fn from(variable: Variable) -> Expr {
        Expr::inert(ExprKind::Variable(variable), Type::ANY)
    }
}
