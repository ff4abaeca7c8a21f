//! The Rust examples of the manual, spelled as they are there.

use koinec_script::{Function, HostType, Members, Object, Operator, Result};

#[test]
fn every_example_of_the_manual_is_here() {
    let bare = |text: &str| text.replace("tests/host/", "").split_whitespace().collect::<String>();
    let here = bare(include_str!("manual.rs"));
    let pages =
        [include_str!("../../../../README.md"), include_str!("../../../../docs/embedding.md")];
    let blocks = pages.iter().flat_map(|page| page.split("```rust\n").skip(1));
    let lines: Vec<_> =
        blocks.flat_map(|block| block.lines().take_while(|&line| line != "```")).collect();
    assert!(lines.len() > 20);
    for line in lines {
        let code = line.split(" // ").next().unwrap();
        assert!(here.contains(&bare(code)), "no test runs this line:\n{line}");
    }
}

#[test]
#[rustfmt::skip]
fn forms() -> Result<()> {
    use koinec_script::script;
    let (a, total, name) = (6, 20.0, "Ann");

    let n: i64 = script!(<lua> r#"return a * b"#, a, b = 7)?;
    let fee: f64 = script!(<rhai> { if total > 50.0 { 0.0 } else { 4.5 } }, total)?;
    let s: String = script!(<aardio> file "tests/host/scripts/greet.aardio", name)?;
    assert_eq!((n, fee, &*s), (42, 4.5, "Hello, Ann"));
    Ok(())
}

#[test]
#[rustfmt::skip]
fn functions() -> Result<()> {
    use koinec_script::script;
    fn seed() -> u32 { 20 }

    let update: Function = script!(<lua> file "tests/host/scripts/enemy.lua", roll = |sides: u32| 1 + seed() % sides)?;
    let is_alive: bool = update.call((0.016, "north"))?;
    assert!(is_alive);

    let mut lines = Vec::new();
    let () = script!(<lua> "log('hello')", log = &mut |line: String| lines.push(line))?;
    assert_eq!(lines, ["hello"]);
    Ok(())
}

#[derive(PartialEq)]
struct Purse {
    coins: i64,
}

#[rustfmt::skip]
impl HostType for Purse {
    const NAME: &str = "Purse";

    fn describe(members: &mut Members<Self>) {
        members
            .field("coins", |purse| &mut purse.coins)
            .method("spend", |purse: &mut Purse, price: i64| purse.coins -= price)
            .operator(Operator::Mul, |purse: &Purse, n: i64| Object::new(Purse { coins: purse.coins * n }))
            .equality();
    }
}

#[test]
fn host_types() -> Result<()> {
    use koinec_script::script;

    let purse = Object::new(Purse { coins: 10 });
    let () = script!(<rhai> { purse.spend(3); }, purse)?;
    assert_eq!(purse.borrow().coins, 7);
    Ok(())
}
