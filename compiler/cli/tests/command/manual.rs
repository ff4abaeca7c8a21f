//! Runs the scripts and the commands in the README and in `docs`. The tests of `koinec-script` have
//! the examples in Rust.

use crate::dialects::DIALECTS;
use crate::sandbox::{Finish, Sandbox};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

fn manual() -> String {
    let folders = [root().join("docs"), root()].map(|folder| fs::read_dir(folder).unwrap());
    let paths = folders.into_iter().flatten().map(|entry| entry.unwrap().path());
    let pages = paths.filter(|path| path.extension().is_some_and(|found| found == "md"));
    pages.map(|page| fs::read_to_string(page).unwrap()).collect()
}

/// The code of the first block in the text.
fn first_block(text: &str) -> &str {
    text.split("```").nth(1).unwrap().split_once('\n').unwrap().1
}

/// Each comes after a line such as `<!-- run a.lua, which prints: hello -->`, where the text is
/// part of its output.
#[test]
fn the_scripts_print_what_they_should() {
    let mut files = Vec::new();
    for example in manual().split("\n<!-- run ").skip(1) {
        let (mark, rest) = example.split_once(" -->").unwrap();
        let (file, printed) = mark.split_once(", which prints: ").unwrap();
        let sandbox = Sandbox::with(&[(file, first_block(rest))]);
        let ended = sandbox.koinec(&format!("run --interpret {file}"));
        assert!(ended.status == Some(0) && ended.out.contains(printed), "{file}: {ended:#?}");
        files.push(file.to_owned());
    }
    assert!(DIALECTS.iter().all(|dialect| files.contains(&dialect.file())));
}

/// A script that is no sample is empty here.
#[test]
fn the_commands_succeed() {
    let is_script =
        |word: &&str| DIALECTS.iter().any(|it| word.ends_with(&format!(".{}", it.extension)));
    let (manual, mut count) = (manual(), 0);
    let lines = manual.lines().filter_map(|line| line.strip_prefix("koinec "));
    let spans = manual.split("`koinec ").skip(1).filter_map(|rest| rest.split('`').next());
    for arguments in lines.chain(spans) {
        let Some(script) = arguments.split_whitespace().nth(1).filter(is_script) else { continue };
        let sandbox = Sandbox::with(&[(script, ""), ("lua/init.lua", "")]);
        if let Some((_, folder)) = arguments.split_once("--include") {
            sandbox.write(&format!("{}/module.lua", folder.trim()), "");
        }
        // The samples have native tests of their own.
        let sample = format!("run --interpret {}/samples", root().display());
        let arguments = arguments.replace("run samples", &sample);
        let ended = sandbox.koinec(&arguments);
        assert_eq!(ended.status, Some(0), "{arguments}: {}", ended.err);
        count += 1;
    }
    assert!(count >= 8, "{count}");
}

#[test]
fn the_host_of_a_story_gets_its_calls() {
    const GAME: &str =
        "dialogue_box = { show = function(_, name, spans) print(name, spans[1].text) end }
        menu = { ask = function() return 2 end }";
    let page = fs::read_to_string(root().join("docs/nlang.md")).unwrap();
    let (story, host) = (first_block(&page), first_block(page.split_once("## Hosts").unwrap().1));
    let sandbox = Sandbox::with(&[("story.nls", story), ("game.lua", host)]);
    let command = host.lines().next().unwrap().strip_prefix("-- koinec ").unwrap();
    sandbox.koinec(command).is_silent();
    let mut lua = Command::new("lua5.4");
    let ended = lua.args(["-e", GAME, "game.lua"]).current_dir(sandbox.path("")).finish();
    assert!(ended.out.ends_with("Ann Lee\tYou have \nnil\tThe water is cold.\n"), "{ended:#?}");
}
