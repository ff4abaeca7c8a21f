//! The per-user build cache.
//!
//! It is a few shelves of entries, each named by a digest of what went into it. An entry is made in
//! a scratch folder and renamed into place with a checksum, so it is whole or else is made again.
//! Adding to a shelf evicts the entries that have gone longest unused.

use crate::digest::digest;
use crate::error::Context;
use crate::output::{self, Kind};
use crate::{Error, Result};
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::fs::{self, DirBuilder, File};
use std::path::{self, Path, PathBuf};
use std::time::{Duration, SystemTime};
use std::{env, io};
use tempfile::TempDir;

/// The cache keeps to this folder, since the user may name one that holds other things.
const STORE: &str = "koinec-store";
const CHECKSUM: &str = "checksum";

const MINUTE: Duration = Duration::from_mins(1);
const LONGEST_BUILD: Duration = Duration::from_hours(1);

#[derive(Clone, Copy)]
pub struct Shelf {
    name: &'static str,
    capacity_mib: u64,
    /// An entry used more recently than this may belong to a running build, and is not evicted.
    in_use: Duration,
}

impl Shelf {
    pub const PROGRAMS: Shelf = Shelf::new("programs", 512, MINUTE);
    /// The compiled support crates.
    pub const LIBRARIES: Shelf = Shelf::new("libraries", 128, LONGEST_BUILD);
    /// The Cargo projects that build those.
    pub const WORKSHOPS: Shelf = Shelf::new("workshops", 256, MINUTE);
    /// What is left of builds that failed.
    pub const FAILURES: Shelf = Shelf::new("failures", 32, MINUTE);
    /// Short answers that are slow to work out.
    const NOTES: Shelf = Shelf::new("notes", 8, MINUTE);
    const SCRATCH: Shelf = Shelf::new("scratch", 0, LONGEST_BUILD);

    const ALL: [Shelf; 6] = [
        Self::PROGRAMS,
        Self::LIBRARIES,
        Self::WORKSHOPS,
        Self::FAILURES,
        Self::NOTES,
        Self::SCRATCH,
    ];

    const fn new(name: &'static str, capacity_mib: u64, in_use: Duration) -> Shelf {
        Shelf { name, capacity_mib, in_use }
    }
}

pub struct Cache {
    root: PathBuf,
    /// Shared among builds. Emptying the cache waits for them.
    lock: File,
}

/// Empties the cache.
pub fn clean() -> Result<()> {
    let cache = Cache::open()?;
    cache.lock.unlock().and_then(|()| cache.lock.lock()).cannot("lock", &cache.root)?;
    Shelf::ALL.iter().try_for_each(|shelf| {
        let folder = cache.root.join(shelf.name);
        remove(&folder).cannot("remove", &folder)
    })
}

impl Cache {
    pub fn open() -> Result<Cache> {
        let root = location()?.join(STORE);
        let root = path::absolute(&root).cannot("find", &root)?;
        create_private(&root).cannot("keep a cache (see KOINEC_CACHE_DIR) in", &root)?;
        let lock = File::create(root.join("lock")).cannot("lock", &root)?;
        lock.lock_shared().cannot("lock", &root)?;
        Ok(Cache { root, lock })
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    /// Waits until no other build holds the lock called `name`, and holds it until dropped.
    pub fn lock(&self, name: &str) -> Result<File> {
        let path = self.root.join(name).with_extension("lock");
        let file = File::create(&path).cannot("lock", &path)?;
        file.lock().cannot("lock", &path)?;
        Ok(file)
    }

    /// The entry's folder, if it is there and undamaged.
    pub fn get(&self, shelf: Shelf, key: &str) -> Option<PathBuf> {
        let entry = self.root.join(shelf.name).join(key);
        let recorded = fs::read_to_string(entry.join(CHECKSUM)).ok()?;
        (checksum(&entry).ok()? == recorded).then(|| mark_used(entry))
    }

    /// An empty folder in which to make an entry.
    pub fn scratch(&self) -> Result<TempDir> {
        let shelf = self.make_room(Shelf::SCRATCH)?;
        TempDir::new_in(&shelf).cannot("write to", &shelf)
    }

    /// Turns a scratch folder of files into an entry, unless another build got there first.
    pub fn put(&self, shelf: Shelf, key: &str, scratch: TempDir) -> Result<PathBuf> {
        let made = scratch.path();
        checksum(made)
            .and_then(|sum| fs::write(made.join(CHECKSUM), sum))
            .cannot("write to", made)?;
        let _lock = self.lock("entries")?;
        if let Some(entry) = self.get(shelf, key) {
            return Ok(entry);
        }
        let entry = self.make_room(shelf)?.join(key);
        remove(&entry).and_then(|()| fs::rename(made, &entry)).cannot("write", &entry)?;
        Ok(entry)
    }

    /// An entry that is changed in place, under a lock of the caller's.
    pub fn working_folder(&self, shelf: Shelf, key: &str) -> Result<PathBuf> {
        mark_used(self.root.join(shelf.name).join(key));
        let entry = self.make_room(shelf)?.join(key);
        fs::create_dir_all(&entry).cannot("create", &entry)?;
        Ok(entry)
    }

    pub fn recall(&self, key: &str) -> Option<String> {
        let note = mark_used(self.root.join(Shelf::NOTES.name).join(key));
        let note = fs::read_to_string(note).ok()?;
        let (recorded, text) = note.split_once('\n')?;
        (digest(text) == recorded).then(|| text.to_owned())
    }

    pub fn remember(&self, key: &str, text: &str) -> Result<()> {
        let note = self.make_room(Shelf::NOTES)?.join(key);
        output::write(&note, format!("{}\n{text}", digest(text)).as_bytes(), Kind::Data)
    }

    /// Brings the shelf down to its capacity, and gives its folder.
    fn make_room(&self, shelf: Shelf) -> Result<PathBuf> {
        let folder = self.root.join(shelf.name);
        fs::create_dir_all(&folder).cannot("create", &folder)?;
        evict(&folder, shelf);
        Ok(folder)
    }
}

fn location() -> Result<PathBuf> {
    let variable = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let for_all_programs = || {
        let named = variable("XDG_CACHE_HOME").filter(|folder| folder.is_absolute());
        named.or_else(|| Some(env::home_dir()?.join(".cache")))
    };
    variable("KOINEC_CACHE_DIR")
        .or_else(|| Some(for_all_programs()?.join("koinec")))
        .ok_or_else(|| Error::Failed("no home folder for the cache: set KOINEC_CACHE_DIR".into()))
}

/// Binaries in the cache get run, so nobody else may write to it.
#[cfg(unix)]
fn create_private(folder: &Path) -> io::Result<()> {
    use std::os::unix::fs::{DirBuilderExt, MetadataExt, PermissionsExt};
    DirBuilder::new().recursive(true).mode(0o700).create(folder)?;
    let metadata = fs::metadata(folder)?;
    if metadata.uid() != rustix::process::geteuid().as_raw() {
        return Err(io::Error::other("it belongs to another user"));
    }
    if metadata.mode() & 0o077 != 0 {
        fs::set_permissions(folder, PermissionsExt::from_mode(0o700))?;
    }
    Ok(())
}

#[cfg(not(unix))]
fn create_private(folder: &Path) -> io::Result<()> {
    DirBuilder::new().recursive(true).create(folder)
}

fn checksum(entry: &Path) -> io::Result<String> {
    let mut files = BTreeMap::new();
    for file in fs::read_dir(entry)? {
        let file = file?;
        if file.file_name() != CHECKSUM {
            files.insert(file.file_name(), digest(fs::read(file.path())?));
        }
    }
    Ok(digest(files))
}

fn mark_used(entry: PathBuf) -> PathBuf {
    // At worst the entry is evicted early.
    let _ = File::open(&entry).and_then(|entry| entry.set_modified(SystemTime::now()));
    entry
}

/// Ignores failures: another build may be evicting the same entries.
fn evict(folder: &Path, shelf: Shelf) {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut entries: Vec<_> = entries
        .filter_map(|entry| Some((entry.metadata().ok()?.modified().ok()?, entry.path())))
        .collect();
    entries.sort_by_key(|&(used, _)| Reverse(used));
    let mut total = 0;
    for (used, entry) in entries {
        total += size(&entry);
        if total > shelf.capacity_mib << 20 && used.elapsed().is_ok_and(|idle| idle > shelf.in_use)
        {
            let _ = remove(&entry);
        }
    }
}

fn size(path: &Path) -> u64 {
    const BLOCK: u64 = 4096;
    let Ok(metadata) = fs::symlink_metadata(path) else { return 0 };
    if !metadata.is_dir() {
        return metadata.len().next_multiple_of(BLOCK);
    }
    let entries = fs::read_dir(path).into_iter().flatten().flatten();
    BLOCK + entries.map(|entry| size(&entry.path())).sum::<u64>()
}

fn remove(path: &Path) -> io::Result<()> {
    match fs::symlink_metadata(path) {
        Ok(metadata) if metadata.is_dir() => fs::remove_dir_all(path),
        Ok(_) => fs::remove_file(path),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
        Err(error) => Err(error),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn eviction_takes_the_oldest_and_spares_what_is_in_use() {
        let shelf = TempDir::new().unwrap();
        for (name, minutes_idle) in [("fresh", 0), ("old", 2), ("oldest", 3)] {
            let entry = File::create(shelf.path().join(name)).unwrap();
            entry.set_len(1 << 20).unwrap();
            entry.set_modified(SystemTime::now() - minutes_idle * MINUTE).unwrap();
        }
        let left = || ["fresh", "old", "oldest"].map(|name| shelf.path().join(name).exists());
        evict(shelf.path(), Shelf::new("", 2, MINUTE));
        assert_eq!(left(), [true, true, false]);
        evict(shelf.path(), Shelf::new("", 0, MINUTE));
        assert_eq!(left(), [true, false, false]);
    }
}
