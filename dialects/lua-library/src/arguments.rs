//! Checking the arguments of a native, with Lua's conversions and messages.

use koinec_runtime::meta::{self, Event};
use koinec_runtime::table::Cursor;
use koinec_runtime::{Call, Function, Str, Table, Tag, Thrown, Value};
use koinec_runtime::{fail_at_level, literal, numeral, state};
use std::fmt::Display;

/// Adds natives to a table: `natives!(table; "rep" => rep, "sub" => sub as Substring)`.
macro_rules! natives {
    ($table:expr; $($name:literal => $body:path $(as $intrinsic:ident)?),* $(,)?) => {{
        let table: koinec_runtime::Table = $table;
        $crate::arguments::fill(table, &[$((
            koinec_runtime::literal!($name),
            koinec_runtime::native!($name, $body $(, $intrinsic)?),
        )),*]);
        table
    }};
}
pub(crate) use natives;

pub fn fill(table: Table, functions: &[(Str, Function)]) {
    functions.iter().for_each(|&(name, function)| table.set_field(name, function));
}

/// Indices count from 0. An optional argument may be absent or nil.
pub trait Arguments {
    /// Any value, even nil, as long as it was passed.
    fn any(&self, index: usize) -> Result<Value, Thrown>;
    fn integer(&self, index: usize) -> Result<i64, Thrown>;
    fn number(&self, index: usize) -> Result<f64, Thrown>;
    /// A number becomes a new string, which nothing roots.
    fn string(&self, index: usize) -> Result<Str, Thrown>;
    fn table(&self, index: usize) -> Result<Table, Thrown>;
    fn function(&self, index: usize) -> Result<Function, Thrown>;
    fn optional_integer(&self, index: usize, default: i64) -> Result<i64, Thrown>;
    fn optional_number(&self, index: usize, default: f64) -> Result<f64, Thrown>;
    fn optional_string(&self, index: usize) -> Result<Option<Str>, Thrown>;
    /// Which of `names` the argument is. Without a default it is required.
    fn option(&self, index: usize, default: Option<&str>, names: &[&str]) -> Result<usize, Thrown>;
    /// Throws a message with the position of the caller.
    fn error(&self, message: impl Display) -> Thrown;
    /// "bad argument #1 to 'name' (`message`)"
    fn argument_error(&self, index: usize, message: impl Display) -> Thrown;
    /// "bad argument #1 to 'name' (`expected` expected, got nil)"
    fn type_error(&self, index: usize, expected: &str) -> Thrown;
}

impl Arguments for Call<'_> {
    #[inline(always)]
    fn any(&self, index: usize) -> Result<Value, Thrown> {
        self.args.get(index).copied().ok_or_else(|| self.argument_error(index, "value expected"))
    }

    #[inline(always)]
    fn integer(&self, index: usize) -> Result<i64, Thrown> {
        self.arg(index).as_int().map_or_else(|| convert_to_integer(self, index), Ok)
    }

    #[inline(always)]
    fn number(&self, index: usize) -> Result<f64, Thrown> {
        self.arg(index).as_number().map_or_else(|| convert_to_number(self, index), Ok)
    }

    #[inline(always)]
    fn string(&self, index: usize) -> Result<Str, Thrown> {
        self.arg(index).as_string().map_or_else(|| convert_to_string(self, index), Ok)
    }

    #[inline(always)]
    fn table(&self, index: usize) -> Result<Table, Thrown> {
        self.arg(index).as_table().ok_or_else(|| self.type_error(index, "table"))
    }

    #[inline(always)]
    fn function(&self, index: usize) -> Result<Function, Thrown> {
        self.arg(index).as_function().ok_or_else(|| self.type_error(index, "function"))
    }

    #[inline(always)]
    fn optional_integer(&self, index: usize, default: i64) -> Result<i64, Thrown> {
        if self.arg(index).is_nil() { Ok(default) } else { self.integer(index) }
    }

    #[inline(always)]
    fn optional_number(&self, index: usize, default: f64) -> Result<f64, Thrown> {
        if self.arg(index).is_nil() { Ok(default) } else { self.number(index) }
    }

    #[inline(always)]
    fn optional_string(&self, index: usize) -> Result<Option<Str>, Thrown> {
        if self.arg(index).is_nil() { Ok(None) } else { self.string(index).map(Some) }
    }

    fn option(&self, index: usize, default: Option<&str>, names: &[&str]) -> Result<usize, Thrown> {
        let name = match default {
            Some(default) if self.arg(index).is_nil() => default.into(),
            _ => self.string(index)?.to_text(),
        };
        let position = names.iter().position(|known| *known == name);
        position.ok_or_else(|| self.argument_error(index, format_args!("invalid option '{name}'")))
    }

    #[inline(always)]
    fn error(&self, message: impl Display) -> Thrown {
        fail_at_level(self.cx, 1, &message)
    }

    #[inline(always)]
    fn argument_error(&self, index: usize, message: impl Display) -> Thrown {
        blame_argument(self, index, &message)
    }

    #[cold]
    #[inline(never)]
    fn type_error(&self, index: usize, expected: &str) -> Thrown {
        let actual = match self.args.get(index) {
            None => "no value".into(),
            Some(&value) => match meta::metamethod(value, Event::Name).as_string() {
                Some(name) => name.to_text(),
                None if value.has_tag(Tag::Pointer) => "light userdata".into(),
                None => value.type_name().into(),
            },
        };
        self.argument_error(index, format_args!("{expected} expected, got {actual}"))
    }
}

#[inline(never)]
fn convert_to_integer(call: &Call, index: usize) -> Result<i64, Thrown> {
    let number = numeral::coerce_to_number(call.arg(index));
    let number = number.ok_or_else(|| call.type_error(index, "number"))?;
    let problem = "number has no integer representation";
    number.as_whole().ok_or_else(|| call.argument_error(index, problem))
}

#[inline(never)]
fn convert_to_number(call: &Call, index: usize) -> Result<f64, Thrown> {
    let number = numeral::coerce_to_number(call.arg(index)).map(Value::known_number);
    number.ok_or_else(|| call.type_error(index, "number"))
}

#[inline(never)]
fn convert_to_string(call: &Call, index: usize) -> Result<Str, Thrown> {
    numeral::coerce_to_string(call.arg(index)).ok_or_else(|| call.type_error(index, "string"))
}

#[cold]
#[inline(never)]
fn blame_argument(call: &Call, index: usize, message: &dyn Display) -> Thrown {
    let (name, number) = match call.cx.level(1).and_then(|caller| caller.operand_name(0)) {
        Some(("method", name)) if index == 0 => {
            return call.error(format_args!("calling '{name}' on bad self ({message})"));
        }
        Some(("method", name)) => (name.into(), index),
        Some((_, name)) => (name.into(), index + 1),
        None => (library_name(&|it| it == call.callee).unwrap_or_else(|| "?".into()), index + 1),
    };
    call.error(format_args!("bad argument #{number} to '{name}' ({message})"))
}

/// A name such as `string.rep` or `print`, if a loaded module exports the function.
pub fn library_name(is_function: &dyn Fn(Function) -> bool) -> Option<String> {
    let loaded = state::registry().get_str(literal!("_LOADED")).as_table()?;
    named_members(loaded).find_map(|(module, exports)| {
        let is_wanted = |value: Value| value.as_function().is_some_and(is_function);
        if is_wanted(exports) {
            return Some(module.to_text().into_owned());
        }
        let (name, _) = named_members(exports.as_table()?).find(|&(_, value)| is_wanted(value))?;
        Some(match module.bytes() {
            b"_G" => name.to_text().into_owned(),
            _ => format!("{}.{}", module.to_text(), name.to_text()),
        })
    })
}

fn named_members(table: Table) -> impl Iterator<Item = (Str, Value)> {
    let mut cursor = Cursor::START;
    std::iter::from_fn(move || table.advance(&mut cursor))
        .filter_map(|(key, value)| Some((key.as_string()?, value)))
}
