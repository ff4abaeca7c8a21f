//! What is guessed of one value.

use koinec_ir::{FunctionId, Intrinsic, Type};

/// Past this many, the further functions or tables of a value are not followed.
const MAX_MEMBERS: usize = 48;

#[derive(Clone, Default, PartialEq)]
pub struct Guess {
    pub ty: Type,
    pub functions: Vec<u32>,
    /// By the constructors that made them.
    pub tables: Vec<u32>,
    pub library: Option<Intrinsic>,
    /// It may also be something that was not followed.
    pub is_unknown: bool,
}

impl Guess {
    pub fn of(ty: Type) -> Guess {
        Guess { ty, ..Guess::default() }
    }

    pub fn unknown() -> Guess {
        Guess { is_unknown: true, ..Guess::default() }
    }

    pub fn function(id: FunctionId) -> Guess {
        Guess { functions: vec![id.0], ..Guess::of(Type::FUNCTION) }
    }

    pub fn table(constructor: u32) -> Guess {
        Guess { tables: vec![constructor], ..Guess::of(Type::TABLE) }
    }

    pub fn library(intrinsic: Intrinsic) -> Guess {
        Guess { library: Some(intrinsic), ..Guess::of(Type::FUNCTION) }
    }

    pub fn has_overflowed(&self) -> bool {
        self.tables.len() == MAX_MEMBERS
    }

    /// Whether nothing but nil has been found.
    pub fn is_empty(&self) -> bool {
        self.ty.is(Type::NIL) && !self.is_unknown
    }

    pub fn likely_type(&self) -> Type {
        if self.is_unknown || self.is_empty() { Type::ANY } else { self.ty }
    }

    /// The part of it that is of a type.
    pub fn within(&self, ty: Type) -> Guess {
        let members = |members: &Vec<u32>, kind| match ty.may_be(kind) {
            true => members.clone(),
            false => Vec::new(),
        };
        // Of what was not followed, only its kind matters, unless it is an object.
        let is_plain = !ty.may_be(Type::TABLE | Type::FUNCTION | Type::OTHER);
        let is_one_kind = ty.is(Type::TABLE) || ty.is(Type::FUNCTION);
        Guess {
            ty: if self.is_unknown && (is_plain || is_one_kind) { ty } else { self.ty & ty },
            functions: members(&self.functions, Type::FUNCTION),
            tables: members(&self.tables, Type::TABLE),
            library: self.library.filter(|_| !is_plain),
            is_unknown: self.is_unknown && !is_plain,
        }
    }

    /// What it may be as an operand of arithmetic.
    pub fn numbers(&self) -> Type {
        if self.is_unknown { Type::NUMBER } else { self.ty & Type::NUMBER }
    }

    /// Adds another guess, and tells whether that changed anything.
    pub fn absorb(&mut self, other: &Guess) -> bool {
        let before = self.summary();
        self.ty |= other.ty;
        self.library = self.library.or(other.library);
        self.is_unknown |= other.is_unknown;
        add_members(&mut self.functions, &other.functions);
        add_members(&mut self.tables, &other.tables);
        self.summary() != before
    }

    fn summary(&self) -> (Type, usize, usize, bool, bool) {
        (self.ty, self.functions.len(), self.tables.len(), self.library.is_some(), self.is_unknown)
    }
}

fn add_members(members: &mut Vec<u32>, more: &[u32]) {
    if more.is_empty() || members == more {
        return;
    }
    for member in more {
        if members.len() == MAX_MEMBERS {
            return;
        }
        if let Err(place) = members.binary_search(member) {
            members.insert(place, *member);
        }
    }
}
