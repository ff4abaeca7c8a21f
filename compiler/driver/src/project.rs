//! Cargo projects that hold the support crates: the one that `emit --to rust` writes, and the one
//! in which the cache builds them.

use crate::error::Context;
use crate::native::flags;
use crate::output::{self, Kind};
use crate::{Error, Result, support};
use std::borrow::Cow;
use std::fs;
use std::path::{Path, PathBuf};

/// Opens the manifest, and tells a project that may be overwritten from someone else's.
const MARK: &str = "# Written by koinec.";
const PACKAGE: &str = "koinec-program";
const HOST_API: &str = "koinec-script";
const VENDORED: &str = "support";

pub struct Project {
    launcher: &'static str,
    files: Vec<(PathBuf, Cow<'static, [u8]>)>,
}

impl Project {
    /// A project that builds nothing but the launcher and what that needs.
    pub fn libraries(launcher: &'static str) -> Self {
        let mut project = Project::new(launcher, "");
        project.add("src/lib.rs", String::new());
        project
    }

    /// A project that builds `main` into a binary named after `name`.
    pub fn program(launcher: &'static str, name: &str, main: String) -> Self {
        let name = binary_name(name);
        let binary = format!("\n[[bin]]\nname = \"{name}\"\npath = \"src/main.rs\"\n");
        let mut project = Project::new(launcher, &binary);
        project.add("src/main.rs", main);
        let targets = flags::BY_TARGET.iter();
        let sections =
            targets.map(|(name, flags)| format!("[target.{name}]\nrustflags = {flags:?}\n"));
        project.add(".cargo/config.toml", sections.collect::<Vec<_>>().join("\n"));
        project
    }

    /// A crate named after `name`, for other crates to depend on.
    pub fn library(name: &str, code: String) -> Self {
        let mut project = Project::with_manifest(HOST_API, library_manifest(&binary_name(name)));
        project.add("src/lib.rs", code);
        project
    }

    fn new(launcher: &'static str, targets: &str) -> Self {
        Project::with_manifest(launcher, manifest(launcher, targets))
    }

    fn with_manifest(launcher: &'static str, manifest: String) -> Self {
        let mut project = Project { launcher, files: Vec::new() };
        project.add("Cargo.toml", manifest);
        project.add("Cargo.lock", support::LOCKFILE.into());
        for vendored in support::crates_for(launcher) {
            let folder = Path::new(VENDORED).join(vendored.name);
            let files = vendored.files.iter();
            project
                .files
                .extend(files.map(|&(path, contents)| (folder.join(path), contents.into())));
        }
        project
    }

    fn add(&mut self, path: &str, contents: String) {
        self.files.push((path.into(), contents.into_bytes().into()));
    }

    /// Refuses a folder in which the project would replace files that koinec did not write.
    pub fn check_destination(&self, folder: &Path) -> Result<()> {
        let manifest = fs::read(folder.join("Cargo.toml")).unwrap_or_default();
        if manifest.starts_with(MARK.as_bytes()) {
            return Ok(());
        }
        let mut paths = self.files.iter().map(|(path, _)| folder.join(path));
        let in_the_way = if folder.is_file() {
            Some(folder.to_owned())
        } else {
            paths.find(|path| path.exists())
        };
        in_the_way.map_or(Ok(()), |path| {
            Err(Error::Usage(format!(
                "{} is not from koinec, which will not overwrite it: name another folder with -o",
                path.display()
            )))
        })
    }

    /// Leaves unchanged files alone, so that cargo rebuilds only the crates that differ.
    pub fn write(&self, folder: &Path) -> Result<()> {
        for (path, contents) in &self.files {
            let path = folder.join(path);
            if fs::read(&path).is_ok_and(|present| present == **contents) {
                continue;
            }
            let parent = path.parent().unwrap_or(folder);
            fs::create_dir_all(parent).cannot("create", parent)?;
            output::write(&path, contents, Kind::Data)?;
        }
        for vendored in support::crates_for(self.launcher) {
            self.remove_stale_modules(
                folder,
                &Path::new(VENDORED).join(vendored.name).join("src"),
            )?;
        }
        Ok(())
    }

    /// A module left by another version of koinec could clash with one of this version's.
    fn remove_stale_modules(&self, root: &Path, within: &Path) -> Result<()> {
        let folder = root.join(within);
        for entry in fs::read_dir(&folder).cannot("read", &folder)?.flatten() {
            let relative = within.join(entry.file_name());
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                self.remove_stale_modules(root, &relative)?;
            } else if relative.extension().is_some_and(|extension| extension == "rs")
                && self.files.iter().all(|(path, _)| *path != relative)
            {
                fs::remove_file(entry.path()).cannot("remove", &entry.path())?;
            }
        }
        Ok(())
    }
}

fn manifest(launcher: &str, targets: &str) -> String {
    let runtime = support::RUNTIME;
    let [shared, support, program] = [flags::SHARED, flags::SUPPORT, flags::PROGRAM].map(profile);
    format!(
        r#"{MARK} Build it with `cargo build --release`.

[package]
name = "{PACKAGE}"
edition = "2024"
{targets}
[dependencies]
{runtime} = {{ path = "{VENDORED}/{runtime}" }}
{launcher} = {{ path = "{VENDORED}/{launcher}" }}

[workspace]

[profile.dev]
{shared}
[profile.release]
{shared}{support}
[profile.release.package.{PACKAGE}]
{program}"#
    )
}

/// It has no `[workspace]`, so that it can be a member of its user's.
fn library_manifest(name: &str) -> String {
    format!(
        r#"{MARK} Add it to another crate with `cargo add --path`.

[package]
name = "{name}"
edition = "2024"

[dependencies]
{HOST_API} = {{ path = "{VENDORED}/{HOST_API}" }}
"#
    )
}

fn profile(settings: flags::Settings) -> String {
    let lines = settings.iter().map(|(name, value)| {
        let is_bare = value.parse::<u32>().is_ok() || value.parse::<bool>().is_ok();
        if is_bare { format!("{name} = {value}\n") } else { format!("{name} = {value:?}\n") }
    });
    lines.collect()
}

/// The nearest name that cargo accepts for a binary.
fn binary_name(name: &str) -> String {
    const CARGO_FOLDERS: [&str; 4] = ["build", "deps", "examples", "incremental"];
    let name = name.replace(|letter: char| !letter.is_ascii_alphanumeric() && letter != '-', "_");
    if name.starts_with(char::is_alphabetic) && !CARGO_FOLDERS.contains(&name.as_str()) {
        name
    } else {
        format!("script-{name}")
    }
}
