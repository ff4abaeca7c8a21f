//! Rust expressions, with what is known of the script values that they give.

use koinec_ir::Type;
use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};

/// The Rust type in which a script value is held.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Repr {
    Value,
    Bool,
    Int,
    Float,
    String,
    Table,
    Function,
    Cell,
}

impl Repr {
    pub fn of(ty: Type) -> Repr {
        match ty {
            Type::BOOL | Type::TRUE | Type::FALSE => Repr::Bool,
            Type::INT => Repr::Int,
            Type::FLOAT => Repr::Float,
            Type::STRING => Repr::String,
            Type::TABLE => Repr::Table,
            Type::FUNCTION => Repr::Function,
            Type::CELL => Repr::Cell,
            _ => Repr::Value,
        }
    }
}

impl ToTokens for Repr {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        tokens.extend(match self {
            Repr::Value => quote!(Value),
            Repr::Bool => quote!(bool),
            Repr::Int => quote!(i64),
            Repr::Float => quote!(f64),
            Repr::String => quote!(Str),
            Repr::Table => quote!(Table),
            Repr::Function => quote!(Function),
            Repr::Cell => quote!(Variable),
        });
    }
}

/// An expression that can stand before a method call, or as an operand of any operator.
#[derive(Clone)]
pub struct Typed {
    code: TokenStream,
    repr: Repr,
    pub ty: Type,
    /// It is a variable that never changes, in the representation of its type.
    pub is_fixed: bool,
    /// For a `Value`: an `f64` that is the float nearest to it, if it is a number.
    float: Option<TokenStream>,
    /// For a table that the fast copy may not have allocated: its number.
    pub unallocated: Option<usize>,
}

impl Typed {
    /// An expression in the representation of `ty`.
    pub fn new(code: TokenStream, ty: Type) -> Typed {
        Typed { code, repr: Repr::of(ty), ty, is_fixed: false, float: None, unallocated: None }
    }

    /// An expression of Rust type `Value`.
    pub fn boxed(code: TokenStream, ty: Type) -> Typed {
        Typed { code, repr: Repr::Value, ty, is_fixed: false, float: None, unallocated: None }
    }

    pub fn fixed(self) -> Typed {
        Typed { is_fixed: true, ..self }
    }

    pub fn with_float(self, float: TokenStream) -> Typed {
        Typed { float: Some(float), ..self }
    }

    pub fn float_at_hand(&self) -> Option<&TokenStream> {
        self.float.as_ref()
    }

    /// As an `f64`, which means nothing unless the value is a number.
    pub fn nearest_float(&self) -> TokenStream {
        let value = self.value();
        match self.ty {
            Type::FLOAT => self.unboxed(),
            _ => self.float.clone().unwrap_or_else(|| quote!(#value.known_number())),
        }
    }

    pub fn nil() -> Typed {
        Typed::new(quote!(Value::NIL), Type::NIL)
    }

    pub fn int(int: i64) -> Typed {
        let literal = Literal::i64_suffixed(int);
        Typed::new(if int < 0 { quote!((#literal)) } else { quote!(#literal) }, Type::INT)
    }

    pub fn float(float: f64) -> Typed {
        let code = if float.is_finite() && float.is_sign_positive() {
            Literal::f64_suffixed(float).into_token_stream()
        } else {
            let bits = Literal::u64_unsuffixed(float.to_bits());
            quote!(f64::from_bits(#bits))
        };
        Typed::new(code, Type::FLOAT)
    }

    /// The same expression, now known to be of type `ty` too.
    pub fn narrowed(self, ty: Type) -> Typed {
        let ty = self.ty & ty;
        Typed { ty, is_fixed: self.is_fixed && Repr::of(ty) == self.repr, ..self }
    }

    /// Whether it surely is of a type. Nothing is said of a value that never comes to be.
    pub fn is(&self, ty: Type) -> bool {
        self.ty != Type::NEVER && self.ty.is(ty)
    }

    pub fn value(&self) -> TokenStream {
        let code = &self.code;
        match self.repr {
            Repr::Value => code.clone(),
            Repr::Bool => quote!(Value::bool(#code)),
            Repr::Int => quote!(Value::int(#code)),
            Repr::Float => quote!(Value::float(#code)),
            Repr::String | Repr::Table | Repr::Function | Repr::Cell => quote!(#code.value()),
        }
    }

    /// Converts without a check. Inference or a guard has proved that it fits, or that this code
    /// is never reached.
    pub fn to(&self, repr: Repr) -> TokenStream {
        if repr == self.repr {
            return self.code.clone();
        }
        let value = self.value();
        match repr {
            Repr::Value => value,
            Repr::Bool => quote!(#value.is_truthy()),
            Repr::Int => quote!(#value.known_int()),
            Repr::Float => self.float.clone().unwrap_or_else(|| quote!(#value.known_float())),
            Repr::String => quote!(#value.known_string()),
            Repr::Table => quote!(#value.known_table()),
            Repr::Function => quote!(#value.known_function()),
            Repr::Cell => quote!(#value.known_variable()),
        }
    }

    /// In the representation of its own type.
    pub fn unboxed(&self) -> TokenStream {
        self.to(Repr::of(self.ty))
    }
}

/// `&[a, b]`, as values.
pub fn value_slice(values: &[Typed]) -> TokenStream {
    let values = values.iter().map(Typed::value);
    quote!(&[#(#values),*])
}

/// A number without a suffix.
pub fn plain(number: impl TryInto<u64>) -> Literal {
    Literal::u64_unsuffixed(number.try_into().unwrap_or(u64::MAX))
}
