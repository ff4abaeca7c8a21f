//! Pins the embedded crates' dependencies to the versions that koinec itself was built with.

use crate::package::Package;
use std::collections::{BTreeMap, BTreeSet};
use toml::{Table, Value, toml};

/// The part of `lockfile` that the embedded crates reach.
pub fn restrict(lockfile: &Table, embedded: &BTreeMap<String, Package>) -> String {
    let locked = lockfile["package"].as_array().into_iter().flatten().filter_map(Value::as_table);
    let mut locked: Vec<Table> = locked.cloned().collect();
    for entry in &mut locked {
        let Some(package) = embedded.get(text(&entry["name"])) else { continue };
        entry.remove("source");
        entry.remove("checksum");
        if let Some(Value::Array(dependencies)) = entry.get_mut("dependencies") {
            dependencies
                .retain(|reference| package.dependencies.contains(split(text(reference)).0));
        }
    }

    let mut reached = BTreeSet::new();
    let mut wanted: Vec<&str> = embedded.keys().map(String::as_str).collect();
    while let Some(reference) = wanted.pop() {
        let (name, version) = split(reference);
        let found = locked.iter().position(|entry| {
            text(&entry["name"]) == name
                && version.is_none_or(|version| text(&entry["version"]) == version)
        });
        if let Some(index) = found
            && reached.insert(index)
        {
            let dependencies = locked[index].get("dependencies").and_then(Value::as_array);
            wanted.extend(dependencies.into_iter().flatten().map(text));
        }
    }

    let version = lockfile["version"].clone();
    let packages: Vec<Table> = reached.into_iter().map(|index| locked[index].clone()).collect();
    let restricted = toml! {
        version = version
        package = packages
    };
    restricted.to_string()
}

/// A reference is a name, followed by a version if several are locked.
fn split(reference: &str) -> (&str, Option<&str>) {
    let mut words = reference.split(' ');
    (words.next().unwrap_or_default(), words.next())
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}
