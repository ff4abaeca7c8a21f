//! What is certain of the functions that lie under a linked library.

use koinec_ir::{Intrinsic, Operand, Type};

pub fn intrinsic(name: &[u8]) -> Option<Intrinsic> {
    use Intrinsic::*;
    Some(match name {
        b"assert" => Assert,
        b"clone" => Clone,
        b"difference_fits" => DifferenceFits,
        b"error" => Fail,
        b"getmetatable" => GetMetatable,
        b"ipairs" => Items,
        b"is_marked" => IsMarked,
        b"mark" => Mark,
        b"math.abs" => Abs,
        b"math.ceil" => Ceil,
        b"math.cos" => Cos,
        b"math.floor" => Floor,
        b"math.fmod" => TruncatedRemainder,
        b"math.max" => Max,
        b"math.min" => Min,
        b"math.sin" => Sin,
        b"math.sqrt" => Sqrt,
        b"math.tointeger" => ToInteger,
        b"pairs" => Pairs,
        b"pcall" => Protect(0),
        b"product_fits" => ProductFits,
        b"rawequal" => RawEqual,
        b"rawget" => RawGet,
        b"select" => Select,
        b"setmetatable" => SetMetatable,
        b"string.byte" => Byte,
        b"string.char" => Char,
        b"string.sub" => Substring,
        b"sum_fits" => SumFits,
        b"table.insert" => Insert,
        b"table.remove" => Remove,
        b"truncated_quotient" => TruncatedQuotient,
        b"type" => TypeName,
        b"wrap32" => Wrap32,
        b"xpcall" => Protect(1),
        _ => return None,
    })
}

/// The type that a primitive tests for.
pub fn tested_type(name: &[u8]) -> Option<Type> {
    Some(match name {
        b"is_boolean" => Type::BOOL,
        b"is_float" => Type::FLOAT,
        b"is_function" => Type::FUNCTION,
        b"is_integer" => Type::INT,
        b"is_number" => Type::NUMBER,
        b"is_string" => Type::STRING,
        b"is_table" => Type::TABLE,
        _ => return None,
    })
}

pub fn never_returns(name: &[u8]) -> bool {
    matches!(name, b"error" | b"os.exit")
}

/// The type of the result, for a function that always has exactly one.
pub fn result_type(name: &[u8], args: &[Operand]) -> Option<Type> {
    // Text converts to either kind of number, and so may an argument that is not known.
    let numbers = |index: usize| match args.get(index).map(Operand::ty) {
        Some(ty) if !ty.may_be(Type::STRING) => ty & Type::NUMBER,
        _ => Type::NUMBER,
    };
    let converted = |index: usize| match args.get(index).map(Operand::ty) {
        Some(ty) if ty.is(Type::INT) => ty,
        _ => Type::NUMBER,
    };
    Some(match name {
        b"string.format" | b"string.sub" | b"string.rep" | b"string.char" | b"string.lower"
        | b"string.upper" | b"string.reverse" | b"string.pack" | b"table.concat" | b"utf8.char"
        | b"tostring" | b"type" | b"host.upper" | b"host.lower" => Type::STRING,
        b"math.sqrt" | b"math.sin" | b"math.cos" | b"math.tan" | b"math.asin" | b"math.acos"
        | b"math.atan" | b"math.exp" | b"math.log" | b"os.clock" | b"host.now" => Type::FLOAT,
        b"wrap32" | b"truncated_quotient" | b"rawlen" | b"string.len" => Type::INT,
        b"sum_fits" | b"difference_fits" | b"product_fits" | b"is_marked" | b"rawequal"
        | b"math.ult" | b"host.has_property" => Type::BOOL,
        b"clone" | b"setmetatable" | b"rawset" | b"table.pack" | b"table.move" => Type::TABLE,
        b"math.floor" | b"math.ceil" => converted(0),
        b"math.abs" => numbers(0),
        b"math.fmod" => {
            (numbers(0) & numbers(1) & Type::INT) | ((numbers(0) | numbers(1)) & Type::FLOAT)
        }
        b"math.tointeger" => Type::INT | Type::NIL,
        b"tonumber" => Type::NUMBER | Type::NIL,
        b"math.type" => Type::STRING | Type::NIL,
        b"getmetatable" | b"rawget" | b"math.max" | b"math.min" => Type::ANY,
        _ => return None,
    })
}

/// The type that the first result has when the call finds something.
pub fn likely_type(name: &[u8]) -> Option<Type> {
    Some(match name {
        b"string.find" | b"utf8.len" | b"utf8.offset" | b"utf8.codepoint" => Type::INT,
        b"string.gsub" | b"string.match" | b"io.read" => Type::STRING,
        b"math.random" => Type::NUMBER,
        _ => return None,
    })
}
