//! A value that is never marked as shared is never copied.

use crate::FRONT;
use koinec_ir::{Op, walk};

fn shares(text: &str) -> usize {
    let (program, _) = FRONT.lower(text);
    let mut count = 0;
    for function in &program.functions {
        walk(&function.body, &mut |stmt| {
            let is_share = |op: &Op| matches!(op, Op::Global(name, _) if **name == *b"share");
            count += usize::from(stmt.definition().is_some_and(|(_, op)| is_share(op)));
        });
    }
    count
}

#[test]
fn what_nothing_can_observe_is_not_shared() {
    for text in [
        "fn size(a) { a.len() } let a = []; loop { size(a); a.push(1); }",
        "fn more(a) { a.push(1); a } let a = []; loop { a = more(a); }",
        "let rows = []; loop { let row = []; row.push(1); rows.push(row); }",
        "let grid = []; loop { { let row = grid[0]; print(row); } grid[0][0] = 1; }",
        "let grid = []; for row in grid { print(row); } grid[0][0] = 1;",
        "let seen = []; let next = || seen.pop(); loop { next.call() in seen; }",
        "fn add() { this.items.push(1); } let bag = #{}; loop { bag.add(); }",
    ] {
        assert_eq!(shares(text), 0, "{text}");
    }
}

#[test]
fn what_has_two_holders_is_shared() {
    for text in [
        "let a = []; let b = a; a.push(1); print(b);",
        "fn more(a) { a.push(1); } let a = []; more(a); print(a);",
        "fn more(a) { a.push(1); a } let a = []; try { a = more(a); } catch {} print(a);",
        "let a = []; for x in a { a.push(1); }",
    ] {
        assert_eq!(shares(text), 1, "{text}");
    }
}
