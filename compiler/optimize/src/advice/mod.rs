//! What the optimizer can tell the author of a script.

mod dynamic_code;
mod failures;
mod library_failures;

pub use dynamic_code::explain;
pub use failures::certain_failures;

use koinec_ir::*;

/// A type in words, such as `nil or a string`.
fn describe(ty: Type) -> String {
    const NAMES: [(Type, &str); 9] = [
        (Type::NIL, "nil"),
        (Type::BOOL, "a boolean"),
        (Type::NUMBER, "a number"),
        (Type::INT, "an integer"),
        (Type::FLOAT, "a float"),
        (Type::STRING, "a string"),
        (Type::TABLE, "a table"),
        (Type::FUNCTION, "a function"),
        (Type::OTHER, "another object"),
    ];
    let mut left = if ty.may_be(Type::BOOL) { ty | Type::BOOL } else { ty };
    let mut names = Vec::new();
    for (part, name) in NAMES {
        if part.is(left) {
            names.push(name);
            left = left - part;
        }
    }
    names.join(" or ")
}

/// What the script calls one of a statement's operands.
fn operand_name(stmt: &Stmt, operand: &Operand, function: &Function) -> String {
    let (mut position, mut found) = (0, None);
    stmt.for_each_operand(|other| {
        found = found.or(std::ptr::eq(other, operand).then_some(position));
        position += 1;
    });
    let given = stmt.names.iter().find(|name| Some(name.position) == found);
    let own = operand.as_local().and_then(|local| function.local(local).name.as_ref());
    given.map(|given| &given.name).or(own).map_or("a value".into(), |name| format!("'{name}'"))
}
