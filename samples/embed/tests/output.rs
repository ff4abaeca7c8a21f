//! Each program prints what is recorded beside it.

use std::process::Command;

fn printed(program: &str) -> String {
    let output = Command::new(program).output().expect("the program starts");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout).into_owned()
}

#[test]
fn the_game_is_played_to_its_end() {
    assert_eq!(printed(env!("CARGO_BIN_EXE_game")), include_str!("game.out"));
}

#[test]
fn the_orders_are_priced() {
    assert_eq!(printed(env!("CARGO_BIN_EXE_pricing")), include_str!("pricing.out"));
}
