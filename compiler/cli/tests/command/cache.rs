//! The life of a cache. It needs one of its own, which is slow to fill, so it is all one test.

use crate::sandbox::{Ended, Finish, Sandbox};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::{fs, thread};

#[test]
fn a_cache_is_shared_healed_and_emptied() {
    let sandbox = Sandbox::with(&[("cache/unrelated", "kept")]);
    let store = sandbox.path("cache/koinec-store");
    let koinec =
        |arguments: &str| sandbox.command(arguments).env("KOINEC_CACHE_DIR", "cache").finish();
    let run = |number: u32| koinec(&format!("run {number}.lua"));
    let check = |ended: Ended, number: u32| ended.prints(&format!("{number}\n"));
    (0..3).for_each(|number| sandbox.write(&format!("{number}.lua"), format!("print({number})")));

    thread::scope(|scope| {
        for number in (0..2).cycle().take(8) {
            scope.spawn(move || check(run(number), number));
        }
    });
    assert_eq!(fs::metadata(&store).unwrap().permissions().mode() & 0o777, 0o700);

    // The launcher is damaged in cargo's own folder too, where cargo does not notice.
    let is_launcher = |file: &PathBuf| file.to_string_lossy().contains("libkoinec_lua_library");
    let launchers = files_in(&store).into_iter().filter(is_launcher);
    let others = ["programs", "notes"].into_iter().flat_map(|shelf| files_in(&store.join(shelf)));
    launchers.chain(others).for_each(|file| fs::write(file, "damaged").unwrap());
    check(run(0), 0);
    check(run(2), 2);

    koinec("clean").is_silent();
    assert!(files_in(&store).iter().all(|file| fs::metadata(file).unwrap().len() == 0));
    assert_eq!(sandbox.read("cache/unrelated"), "kept");
}

fn files_in(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| files_in(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.to_owned()],
    }
}
