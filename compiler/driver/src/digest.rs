//! Short names for contents, used as cache keys and checksums.

use std::fs;
use std::hash::Hash;
use std::path::Path;
use std::time::SystemTime;
use xxhash_rust::xxh3::Xxh3;

pub fn digest(value: impl Hash) -> String {
    let mut hasher = Xxh3::new();
    value.hash(&mut hasher);
    format!("{:032x}", hasher.digest128())
}

/// Changes when the file does, without reading it.
pub fn stamp(path: &Path) -> Option<(u64, SystemTime)> {
    let metadata = fs::metadata(path).ok()?;
    Some((metadata.len(), metadata.modified().ok()?))
}
