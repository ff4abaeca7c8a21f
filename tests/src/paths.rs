//! Where the repository, the target folder and scratch files are.

use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result};
use tempfile::TempDir;

/// A path given from the root of the repository.
pub fn in_repository(path: impl AsRef<Path>) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("").join(path)
}

/// Cargo's target folder: this program is `TARGET/PROFILE/NAME` or `TARGET/PROFILE/deps/NAME`.
pub fn target() -> Result<PathBuf> {
    let program = env::current_exe()?;
    let profile = program.ancestors().skip(1).find(|folder| !folder.ends_with("deps"));
    Ok(profile.and_then(Path::parent).context("cannot find the target folder")?.to_owned())
}

/// A folder under `TARGET/tmp` that lasts between runs.
pub fn kept_folder(name: &str) -> Result<PathBuf> {
    let folder = target()?.join("tmp").join(name);
    fs::create_dir_all(&folder)?;
    Ok(folder)
}

/// An empty folder that is removed when dropped.
pub fn scratch_folder() -> Result<TempDir> {
    Ok(TempDir::new_in(kept_folder("scratch")?)?)
}

/// The files directly in `folder` that have this extension, sorted by name.
pub fn files_in(folder: &Path, extension: &str) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in
        fs::read_dir(folder).with_context(|| format!("cannot read {}", folder.display()))?
    {
        let path = entry?.path();
        if path.extension().is_some_and(|found| found == extension) {
            files.push(path);
        }
    }
    files.sort();
    Ok(files)
}

/// A file's name without its extension.
pub fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}
