//! What a source is found to ask of the build.

use crate::FRONT;

#[test]
fn finds_imports() {
    let (_, lowered) = FRONT.lower(
        "local require, prefix = require, 'lib.'
        require 'a'; require(prefix .. 'b'); pcall(require, 'c')
        pcall(function() return require 'd' end)
        local function try() require 'e' end; pcall(try); _G.require 'f'",
    );
    let imports = lowered.imports.iter().map(|import| {
        format!("{}{}", import.name.escape_ascii(), if import.optional { "?" } else { "" })
    });
    assert_eq!(imports.collect::<Vec<_>>(), ["a", "lib.b", "c?", "d?", "e?", "f"]);
    assert!(!lowered.needs_loader);
}

#[test]
fn finds_templates() {
    let text = "package.path = 'lib/?.lua;' .. package.path .. ';' .. here .. '/../?/init.lua'";
    assert_eq!(FRONT.lower(text).1.templates, ["lib/?.lua", "../?/init.lua"]);
}

#[test]
fn finds_texts() {
    let (_, lowered) = FRONT.lower("load 'return 1'; load('return 2', '=two', 't', {})");
    let names: Vec<_> = lowered.texts.iter().map(|text| &text.display_name).collect();
    assert_eq!(names, ["[string \"return 1\"]", "two"]);
    assert!(!lowered.needs_loader);
}

#[test]
fn knows_when_the_loader_is_needed() {
    for (text, needed) in [
        ("load(text)", true),
        ("load('return 1', name)", true),
        ("require(name)", true),
        ("dofile 'a.lua'", true),
        ("map(load, texts)", true),
        ("local compile = loadstring or load", true),
        ("local compile = load; return compile", true),
        ("local G = _G; G.load(text)", true),
        ("rawget(_G, 'load')", true),
        ("table.insert(package.searchers, f)", true),
        ("local load, dofile = load, dofile", false),
        ("local function load(x) end; load(text)", false),
        ("json.load(text); game:load(); return { load = 1 }", false),
    ] {
        assert_eq!(FRONT.lower(text).1.needs_loader, needed, "{text}");
    }
}

#[test]
fn notices_reflection_and_lifetimes() {
    let flags = |text| {
        let (_, lowered) = FRONT.lower(text);
        (lowered.reflective, lowered.observes_lifetimes)
    };
    assert_eq!(flags("debug.setupvalue(f, 1, 2)"), (true, false));
    assert_eq!(flags("mt['__mode'] = 'k'"), (false, true));
    assert_eq!(flags("-- collectgarbage getupvalue"), (false, false));
}
