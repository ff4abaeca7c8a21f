//! Fast forms of operators and member access.

use crate::meta::Event;
use crate::table::cache::FieldCache;
use crate::{Str, Table, Tag, Value, number, operators};

/// A number of either kind, and the float nearest to it. Keeping both lets a chain of operations
/// on floats stay in float registers.
pub type Number = (Value, f64);

macro_rules! mixed_arithmetic {
    ($($name:ident($left:ident, $right:ident) $on_ints:expr, $on_floats:expr;)*) => {$(
        /// An integer divisor must not be zero.
        #[inline(always)]
        pub fn $name(left: Number, right: Number) -> Number {
            if left.0.is_int() & right.0.is_int() {
                let ($left, $right) = (left.0.known_int(), right.0.known_int());
                let int = $on_ints;
                return (Value::int(int), int as f64);
            }
            let ($left, $right) = (left.1, right.1);
            let float = $on_floats;
            (Value::float(float), float)
        }
    )*};
}

mixed_arithmetic! {
    add_numbers(a, b) a.wrapping_add(b), a + b;
    sub_numbers(a, b) a.wrapping_sub(b), a - b;
    mul_numbers(a, b) a.wrapping_mul(b), a * b;
    floor_div_numbers(a, b) number::floor_div(a, b), number::float_floor_div(a, b);
    modulo_numbers(a, b) number::floor_mod(a, b), number::float_mod(a, b);
}

/// Out of line, or LLVM would see the same bits as the value's, and keep only the integer register.
#[inline(never)]
pub fn nearest_float(value: Value) -> f64 {
    value.known_number()
}

#[inline(always)]
pub fn negate_number(number: Value) -> Value {
    if number.is_int() {
        Value::int(number.known_int().wrapping_neg())
    } else {
        Value::float(-number.known_float())
    }
}

#[inline(always)]
pub fn to_float(value: Value) -> Option<f64> {
    if value.is_float() {
        Some(value.known_float())
    } else if value.is_int() {
        Some(value.known_int() as f64)
    } else {
        None
    }
}

/// A number as a float that compares as the number does.
#[inline(always)]
pub fn to_exact_float(value: Value) -> Option<f64> {
    if value.is_float() {
        Some(value.known_float())
    } else if value.is_int() && number::fits_float(value.known_int()) {
        Some(value.known_int() as f64)
    } else {
        None
    }
}

macro_rules! mixed_order {
    ($($name:ident $operator:tt)*) => {$(
        #[inline(always)]
        pub fn $name(left: Value, right: Value) -> Option<bool> {
            if left.is_int() && right.is_int() {
                return Some(left.known_int() $operator right.known_int());
            }
            let (Some(left), Some(right)) = (to_exact_float(left), to_exact_float(right)) else { return None };
            Some(left $operator right)
        }
    )*};
}

mixed_order!(try_less < try_less_or_equal <=);

#[inline(always)]
pub fn equals_int(value: Value, int: i64) -> bool {
    if value.is_int() {
        value.known_int() == int
    } else {
        value.is_float() && number::int_eq_float(int, value.known_float())
    }
}

#[inline(always)]
pub fn equals_float(value: Value, float: f64) -> bool {
    if value.is_float() {
        value.known_float() == float
    } else {
        value.is_int() && number::int_eq_float(value.known_int(), float)
    }
}

/// With a constant text, this comes down to comparing a length and a word or two.
#[inline(always)]
pub fn equals_text(value: Value, text: &[u8]) -> bool {
    value.has_tag(Tag::String) && value.known_string().bytes() == text
}

#[inline(always)]
pub fn equals_string(value: Value, string: Str) -> bool {
    value.has_tag(Tag::String) && value.known_string() == string
}

#[inline(always)]
pub fn try_equal(left: Value, right: Value) -> Option<bool> {
    if left.has_tag(Tag::Table) {
        let is_same = left.is_identical(right);
        let is_settled = is_same
            || !right.has_tag(Tag::Table)
            || left.known_table().surely_lacks(Event::Equal)
                && right.known_table().surely_lacks(Event::Equal);
        return if is_settled { Some(is_same) } else { None };
    }
    if left.is_int() && right.is_int() {
        Some(left.bits() == right.bits())
    } else {
        try_equal_others(left, right)
    }
}

#[inline(never)]
fn try_equal_others(left: Value, right: Value) -> Option<bool> {
    (!left.has_tag(Tag::Userdata)).then(|| left.raw_equals(right))
}

#[inline(never)]
pub fn try_less_plain(left: Value, right: Value) -> Option<bool> {
    operators::plain_less(left, right)
}

#[inline(never)]
pub fn try_less_or_equal_plain(left: Value, right: Value) -> Option<bool> {
    operators::plain_less_or_equal(left, right)
}

#[inline(always)]
pub fn try_table_length(table: Table) -> Option<i64> {
    if table.surely_lacks(Event::Length) { Some(table.length()) } else { None }
}

#[inline(always)]
pub fn try_length(value: Value) -> Option<i64> {
    match value.tag() {
        Tag::String => Some(value.known_string().len() as i64),
        Tag::Table => try_table_length(value.known_table()),
        _ => None,
    }
}

/// A method of what may be a string or a table, or else nil.
#[inline(always)]
pub fn peek_method(cache: &FieldCache, object: Value) -> Value {
    match object.tag() {
        Tag::String => cache.peek_string_method(),
        Tag::Table => cache.peek(object.known_table()),
        _ => Value::NIL,
    }
}

/// For a key that is probably in the array.
#[inline(always)]
pub fn try_get(table: Table, key: Value) -> Option<Value> {
    if key.is_int()
        && let Some(item) = table.try_get_item(key.known_int())
    {
        return Some(item);
    }
    std::hint::cold_path();
    try_look_up(table, key)
}

#[inline(never)]
pub fn try_look_up(table: Table, key: Value) -> Option<Value> {
    let value = table.get(key);
    (!value.is_nil() || table.metatable().is_none()).then_some(value)
}

/// For a key that is probably in the array.
#[inline(always)]
pub fn try_set(table: Table, key: Value, value: Value) -> bool {
    if key.is_int() && table.try_set_item(key.known_int(), value) {
        return true;
    }
    std::hint::cold_path();
    try_store(table, key, value)
}

#[inline(never)]
pub fn try_store(table: Table, key: Value, value: Value) -> bool {
    // Adding a key can allocate, so the general form must get its chance to collect.
    !crate::heap::is_due() && table.surely_lacks(Event::NewIndex) && table.set(key, value).is_ok()
}

/// Whether [`store`] does all that an assignment would.
#[inline(always)]
pub fn accepts_stores(table: Table) -> bool {
    table.metatable().is_none_or(lets_stores_through)
}

#[inline(always)]
pub fn lets_stores_through(metatable: Table) -> bool {
    metatable.lacks(Event::NewIndex)
}

#[inline(always)]
pub fn numbers_lack_metatable() -> bool {
    crate::state::type_metatable(Value::int(0)).get().is_none()
}

#[inline(always)]
pub fn is_valid_key(key: Value) -> bool {
    !(key.is_nil() || key.is_float() && key.known_float().is_nan())
}

/// For a valid key. It never collects, so a form that can must come soon after.
#[inline(always)]
pub fn store(table: Table, key: Value, value: Value) {
    #[inline(never)]
    fn store_any(table: Table, key: Value, value: Value) {
        _ = table.set(key, value);
    }
    if key.is_int() { table.set_int(key.known_int(), value) } else { store_any(table, key, value) }
}

#[inline(never)]
pub fn try_concat(parts: &[Value]) -> Option<Str> {
    if crate::heap::is_due() { None } else { operators::join_texts(parts) }
}

/// A member, given what the table's own slot for it holds.
#[inline(always)]
pub fn or_inherited(own: Value, cache: &FieldCache, table: Table, key: Str) -> Option<Value> {
    if !own.is_nil() || table.metatable().is_none() {
        Some(own)
    } else {
        cache.try_find(table, key)
    }
}
