//! Finds one of koinec's packages and turns it into a crate that builds outside the workspace.

use crate::{Result, is_ours, read_toml, watch};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::{env, fs};
use toml::{Table, Value, toml};

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Stands in for a front end's build script, so that users never build the parser generator.
const COPY_GRAMMAR: &str = r#"fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=grammar.rs");
    std::fs::copy("grammar.rs", std::env::var("OUT_DIR")? + "/grammar.rs")?;
    Ok(())
}
"#;

pub struct Package {
    /// By path within the crate.
    pub files: BTreeMap<String, Vec<u8>>,
    pub dependencies: BTreeSet<String>,
}

/// Where the packages are.
pub enum Packages {
    Workspace {
        root: PathBuf,
        dependencies: Value,
    },
    /// Cargo unpacks published packages side by side.
    Unpacked {
        driver: PathBuf,
    },
}

impl Packages {
    pub fn around(driver: &Path) -> Result<Self> {
        if driver.join("Cargo.toml.orig").exists() {
            return Ok(Self::Unpacked { driver: driver.to_owned() });
        }
        let root = driver.join("../..");
        let dependencies =
            read_toml(&root.join("Cargo.toml"))?["workspace"]["dependencies"].clone();
        Ok(Self::Workspace { root, dependencies })
    }

    pub fn lockfile(&self) -> PathBuf {
        let (Self::Workspace { root: folder, .. } | Self::Unpacked { driver: folder }) = self;
        folder.join("Cargo.lock")
    }

    pub fn read(&self, name: &str) -> Result<Package> {
        let folder = self.folder(name).ok_or(format!("cannot find the sources of {name}"))?;
        let original = read_toml(&folder.join("Cargo.toml"))?;
        let mut package = Package { files: BTreeMap::new(), dependencies: BTreeSet::new() };

        let mut manifest = toml! {
            [package]
            name = name
            version = VERSION
            edition = "2024"
        };
        manifest.extend(self.dependency_section(&original, &mut package));
        if let Some(targets) = original.get("target").and_then(Value::as_table) {
            let sections = targets.iter().filter_map(|(target, sections)| {
                let section = self.dependency_section(sections.as_table()?, &mut package);
                Some((target.clone(), section.into()))
            });
            manifest.insert("target".into(), Value::Table(sections.collect()));
        }
        if let Some(features) = original.get("features") {
            // Optional dependencies are left out, so no feature is on or enables anything.
            let names = features.as_table().into_iter().flat_map(Table::keys);
            let features = names.map(|name| (name.clone(), Value::Array(Vec::new())));
            manifest.insert("features".into(), Value::Table(features.collect()));
        }
        package.files.insert("Cargo.toml".into(), manifest.to_string().into());

        watch(&folder.join("src"));
        read_sources(&folder, "src", &mut package)?;
        if folder.join("library").exists() {
            watch(&folder.join("library"));
            read_sources(&folder, "library", &mut package)?;
        }
        if folder.join("build.rs").exists() {
            package.files.insert("grammar.rs".into(), generated_parser(name)?);
            package.files.insert("build.rs".into(), COPY_GRAMMAR.into());
        }
        Ok(package)
    }

    fn folder(&self, name: &str) -> Option<PathBuf> {
        match self {
            Self::Workspace { root, dependencies } => {
                Some(root.join(dependencies.get(name)?.get("path")?.as_str()?))
            }
            Self::Unpacked { driver } => [&format!("{name}-{VERSION}"), name]
                .map(|sibling| driver.with_file_name(sibling))
                .into_iter()
                .find(|folder| folder.is_dir()),
        }
    }

    /// The `dependencies` of `sections`, with nothing left to inherit.
    fn dependency_section(&self, sections: &Table, package: &mut Package) -> Table {
        let declared = sections.get("dependencies").and_then(Value::as_table);
        let mut section = Table::new();
        for (name, requirement) in declared.into_iter().flatten() {
            let mut requirement = as_table(requirement);
            if requirement.contains_key("optional") {
                continue;
            }
            if let Self::Workspace { dependencies, .. } = self
                && requirement.remove("workspace").is_some()
            {
                for (key, inherited) in as_table(&dependencies[name]) {
                    requirement.entry(key).or_insert(inherited);
                }
            }
            if is_ours(name) {
                requirement.insert("path".into(), format!("../{name}").into());
            }
            package.dependencies.insert(name.clone());
            section.insert(name.clone(), requirement.into());
        }
        toml! { dependencies = section }
    }
}

fn as_table(requirement: &Value) -> Table {
    match requirement.clone() {
        Value::Table(table) => table,
        version => toml! { version = version },
    }
}

fn read_sources(root: &Path, folder: &str, package: &mut Package) -> Result<()> {
    for entry in fs::read_dir(root.join(folder))? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        let path = format!("{folder}/{name}");
        if name.starts_with('.') || name == "snapshots" {
            continue;
        } else if root.join(&path).is_dir() {
            read_sources(root, &path, package)?;
        } else {
            let contents = fs::read(root.join(&path))?;
            package.files.insert(path, contents);
        }
    }
    Ok(())
}

/// A front end's build script publishes the parser's path as its `grammar` metadata.
fn generated_parser(package: &str) -> Result<Vec<u8>> {
    let variable = format!("DEP_{}_GRAMMAR", package.to_uppercase().replace('-', "_"));
    let path = env::var_os(variable)
        .ok_or(format!("{package} is embedded, so its build script may only generate a parser"))?;
    watch(path.as_ref());
    Ok(fs::read(path)?)
}
