//! The sources of the crates that compiled programs link with, as the build script embeds them.

use crate::digest::digest;

pub const RUNTIME: &str = "koinec-runtime";

/// Pins their third-party dependencies.
pub const LOCKFILE: &str = include_str!(concat!(env!("OUT_DIR"), "/support.lock"));

static CRATES: &[Crate] = include!(concat!(env!("OUT_DIR"), "/support.rs"));

pub struct Crate {
    pub name: &'static str,
    /// Each path within the crate, with its contents.
    pub files: &'static [(&'static str, &'static [u8])],
    /// The other embedded crates that it depends on.
    uses: &'static [&'static str],
    digest: u128,
}

/// The launcher, and the crates that it needs.
pub fn crates_for(launcher: &str) -> Vec<&'static Crate> {
    let mut needed: Vec<&Crate> = Vec::new();
    let mut wanted = vec![launcher];
    while let Some(name) = wanted.pop() {
        if needed.iter().all(|known| known.name != name)
            && let Some(found) = CRATES.iter().find(|embedded| embedded.name == name)
        {
            needed.push(found);
            wanted.extend(found.uses);
        }
    }
    needed
}

/// Changes whenever anything that goes into the launcher does.
pub fn version_of(launcher: &str) -> String {
    let digests: Vec<_> = crates_for(launcher).iter().map(|needed| needed.digest).collect();
    digest((digests, LOCKFILE))
}
