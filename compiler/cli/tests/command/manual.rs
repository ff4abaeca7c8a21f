//! Runs the whole programs in the README and in `docs`. Each block comes after a line such as
//! `<!-- run a.lua, which prints: hello -->`, where the text is part of its output.

use crate::sandbox::Sandbox;
use std::fs;
use std::path::Path;

#[test]
fn the_examples_print_what_they_should() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let folders = [root.join("docs"), root].map(|folder| fs::read_dir(folder).unwrap());
    let paths = folders.into_iter().flatten().map(|entry| entry.unwrap().path());
    let mut count = 0;
    for page in paths.filter(|path| path.extension().is_some_and(|found| found == "md")) {
        for example in fs::read_to_string(&page).unwrap().split("\n<!-- run ").skip(1) {
            let (mark, rest) = example.split_once(" -->").unwrap();
            let (file, printed) = mark.split_once(", which prints: ").unwrap();
            let (_, code) = rest.split("```").nth(1).unwrap().split_once('\n').unwrap();
            let ended = Sandbox::with(&[(file, code)]).koinec(&format!("run --interpret {file}"));
            let is_right = ended.status == Some(0) && ended.out.contains(printed);
            assert!(is_right, "{}: {ended:#?}", page.display());
            count += 1;
        }
    }
    assert!(count >= 3);
}
