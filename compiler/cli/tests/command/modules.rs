//! Finding modules, and what becomes of those that are missing or broken.

use crate::sandbox::{Finish, Sandbox};
use std::fs;

const BROKEN: &str = "return = 1";

#[test]
fn modules_are_searched_for_in_order() {
    let places =
        ["app/m.lua", "app/m/init.lua", "extra/m.lua", "app/lib/m.lua", "m.lua", "env/m.lua"];
    let sandbox = Sandbox::with(&places.map(|place| (place, BROKEN)));
    sandbox.write("app/main.lua", "package.path = 'lib/?.lua;' .. package.path\nrequire 'm'");
    let check =
        || sandbox.command("check app/main.lua -I extra").env("LUA_PATH", "env/?.lua").finish();
    for place in places {
        check().says(1, &format!("─ {place}:1:"));
        fs::remove_file(sandbox.path(place)).unwrap();
    }
    check().says(0, "warning: app/main.lua:2: module 'm' not found");
}

#[test]
fn a_template_that_one_module_adds_serves_the_others() {
    let sandbox = Sandbox::with(&[
        ("main.lua", "local function later() return require 'm' end\nrequire 'paths'\nlater()"),
        ("paths.lua", "package.path = package.path .. ';lib/?.lua'"),
        ("lib/m.lua", "return 1"),
    ]);
    sandbox.koinec("check main.lua").is_silent();
}

#[test]
fn only_a_module_that_the_script_depends_on_fails_the_build() {
    let sandbox = Sandbox::with(&[
        ("bad.lua", BROKEN),
        ("uses_bad.lua", "require 'bad'"),
        ("optional.lua", "pcall(require, 'uses_bad')\npcall(require, 'absent')\nload 'return = 1'"),
        ("both.lua", "pcall(require, 'bad')\nrequire 'bad'"),
    ]);
    let ended = sandbox.koinec("check optional.lua");
    assert_eq!(ended.says(0, "warning: ./bad.lua:1").err.matches("warning").count(), 1);
    sandbox.koinec("check uses_bad.lua").says(1, "error: ./bad.lua:1");
    sandbox.koinec("check both.lua").says(1, "error: ./bad.lua:1");
}

#[test]
fn a_c_module_is_named_as_such() {
    let sandbox = Sandbox::with(&[
        ("native.so", ""),
        ("direct.lua", "require 'native'"),
        ("optional.lua", "pcall(require, 'native')"),
        ("indirect.lua", "require 'direct'"),
    ]);
    sandbox.koinec("check direct.lua").says(1, "direct.lua:1: module 'native' is a C module");
    sandbox.koinec("check optional.lua").says(0, "is a C module");
    sandbox.koinec("check indirect.lua").says(0, "is a C module");
}

#[test]
fn a_file_is_lowered_once_however_it_is_imported() {
    let sandbox = Sandbox::with(&[
        ("main.lua", "require 'p.m' require 'p/m'"),
        ("p/m.lua", "print('only here') return function() return require 'p.m' end"),
    ]);
    assert_eq!(sandbox.koinec("emit --to ir main.lua").out.matches("only here").count(), 1);
}

#[test]
fn the_binary_holds_its_modules() {
    let main = "print(require 'near') print(require 'far')
        for _, name in ipairs { 'plugins.a', 'plugins/a', 'plugins.b', 'single' } do
          print((require(name)))
        end
        print(load 'return (require \"from_text\")' ())";
    let sandbox = Sandbox::with(&[
        ("app/main.lua", main),
        ("app/near.lua", "return 1"),
        ("lib/far.lua", "return 2"),
        ("app/plugins/a.lua", "return ..."),
        ("app/plugins/b/init.lua", "return ..."),
        ("out.side/single.lua", "return ..."),
        ("app/from_text.lua", "return 3"),
    ]);
    let options = "-I lib --include app/plugins --include out.side/single.lua";
    sandbox.koinec(&format!("build app/main.lua {options}")).is_silent();
    for folder in ["app", "lib", "out.side"] {
        fs::remove_dir_all(sandbox.path(folder)).unwrap();
    }
    let expected = "1\t./near.lua\n2\tlib/far.lua\nplugins.a\nplugins/a\nplugins.b\nsingle\n3\n";
    sandbox.run_elsewhere("main").prints(expected);
}
