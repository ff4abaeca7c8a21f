use koinec_script::{Result, script};

fn main() {
    let _: Result<()> = script!(<lua> {
        local total = 1
        return total + * 2
    });
    let _: Result<()> = script!(<lua> { if true then });
    let _: Result<()> = script!(<lua> r#"
        local total = 1
        total = = 2
    "#);
    let _: Result<()> = script!(<lua> "return 1\nreturn 2");
    let _: Result<()> = script!(<lua> file "absent.lua");
    let _: Result<()> = script!(<lua> file "broken.lua");
    let _: Result<()> = script!(<nlang> { set a 1 + });
}
