//! How rustc is tuned.

/// Each is both a `-C` option of rustc and a key of a Cargo profile.
pub type Settings = &'static [(&'static str, &'static str)];

/// For every crate.
pub const SHARED: Settings = &[("panic", "abort")];

/// For the support crates, which are built once.
pub const SUPPORT: Settings = &[("opt-level", "3")];

/// For the generated crate, whose build the user waits for.
pub const PROGRAM: Settings = &[("opt-level", "2"), ("codegen-units", "4"), ("strip", "symbols")];

/// Further flags for every crate, by target.
pub const BY_TARGET: &[(&str, &[&str])] = &[
    // Addresses and thread-local offsets become immediates.
    ("x86_64-unknown-linux-gnu", &["-Crelocation-model=static"]),
    ("x86_64-unknown-linux-musl", &["-Crelocation-model=static"]),
];

pub fn for_target(target: &str) -> &'static [&'static str] {
    BY_TARGET.iter().find(|(name, _)| *name == target).map_or(&[], |(_, flags)| flags)
}
