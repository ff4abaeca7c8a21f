use koinec_script::{Result, script};

fn main() {
    let _: Result<()> = script!("return 1");
    let _: Result<()> = script!(<python> "pass");
    let _: Result<()> = script!(<lua> 42);
    let _: Result<()> = script!(<lua> "", a = 1, a = 2);
    let _: Result<()> = script!(<lua> { return 'quoted' });
    let _: Result<()> = script!(<lua> { return 1 `2` });

    macro_rules! halve {
        ($number:literal) => {
            script!(<lua> { return $number // 2
            })
        };
    }
    let _: Result<()> = halve!(4);
}
