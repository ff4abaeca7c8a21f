//! Embeds the crates that compiled programs link with, so that koinec works without its checkout.
//!
//! They are the launchers named in this package's manifest, and whatever those depend on.

mod lockfile;
mod package;

use package::{Package, Packages};
use std::collections::btree_map::{BTreeMap, Entry};
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};
use toml::Table;
use xxhash_rust::xxh3::Xxh3;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> Result<()> {
    let here = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?);
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let packages = Packages::around(&here)?;

    let manifest = read_toml(&here.join("Cargo.toml"))?;
    let launchers = manifest["package"]["metadata"]["launchers"].clone();
    let mut wanted: Vec<String> = launchers.try_into()?;
    let mut embedded = BTreeMap::new();
    while let Some(name) = wanted.pop() {
        if let Entry::Vacant(place) = embedded.entry(name) {
            let package = packages.read(place.key())?;
            wanted.extend(package.dependencies.iter().filter(|name| is_ours(name)).cloned());
            place.insert(package);
        }
    }

    let lockfile = lockfile::restrict(&read_toml(&packages.lockfile())?, &embedded);
    fs::write(out.join("support.lock"), lockfile)?;
    let mut list = String::from("&[\n");
    for (name, package) in &embedded {
        list += &describe(name, package, &out)?;
    }
    Ok(fs::write(out.join("support.rs"), list + "]\n")?)
}

/// The Rust expression for one crate. It includes copies, which cannot drift from their digest.
fn describe(name: &str, package: &Package, out: &Path) -> Result<String> {
    let mut digest = Xxh3::new();
    let mut files = String::new();
    for (path, contents) in &package.files {
        digest.update(format!("{path} {}\n", contents.len()).as_bytes());
        digest.update(contents);
        let copy = out.join(format!("{name}.{}", path.replace('/', ".")));
        fs::write(&copy, contents)?;
        writeln!(files, "({path:?}, include_bytes!({copy:?})),")?;
    }
    let uses: Vec<_> = package.dependencies.iter().filter(|name| is_ours(name)).collect();
    let digest = digest.digest128();
    Ok(format!("Crate {{ name: {name:?}, uses: &{uses:?}, digest: {digest}, files: &[{files}] }},"))
}

fn is_ours(package: &str) -> bool {
    package.starts_with("koinec-")
}

fn watch(path: &Path) {
    println!("cargo::rerun-if-changed={}", path.display());
}

fn read_toml(path: &Path) -> Result<Table> {
    watch(path);
    let text = fs::read_to_string(path).map_err(|error| format!("{}: {error}", path.display()))?;
    Ok(text.parse()?)
}
