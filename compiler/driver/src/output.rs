//! Writes files without harm: never over a source, and never by halves.

use crate::error::Context;
use crate::{Error, Result, dialects};
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

#[derive(Clone, Copy)]
pub enum Kind {
    Data,
    Executable,
}

/// Refuses a destination that is a folder, one of `sources`, or any other script but koinec's own.
pub fn check_destination<'a>(
    path: &Path,
    mut sources: impl Iterator<Item = &'a PathBuf>,
) -> Result<()> {
    let refuse = |why| Err(Error::Usage(format!("{} {why}: name another with -o", path.display())));
    let Ok(real) = path.canonicalize() else {
        return if folder_of(path).is_dir() { Ok(()) } else { refuse("is in no existing folder") };
    };
    if real.is_dir() {
        return refuse("is a folder");
    }
    let is_script = dialects::by_extension(path).or(dialects::by_extension(&real)).is_some();
    let is_script =
        is_script && !fs::read(&real).is_ok_and(|old| koinec_emit_lua::is_emitted(&old));
    if is_script || sources.any(|source| source.canonicalize().is_ok_and(|source| source == real)) {
        return refuse("is a source file, which koinec will not overwrite");
    }
    Ok(())
}

/// Replaces the file at `path` in one step.
pub fn write(path: &Path, contents: &[u8], kind: Kind) -> Result<()> {
    replace(path, contents, kind).cannot("write", path)
}

fn replace(path: &Path, contents: &[u8], kind: Kind) -> io::Result<()> {
    // A device or a pipe must stay what it is.
    if fs::metadata(path).is_ok_and(|metadata| !metadata.is_file()) {
        return fs::write(path, contents);
    }
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(match kind {
        Kind::Data => 0o666,
        Kind::Executable => 0o777,
    }));
    let mut draft = builder.prefix(".koinec-").tempfile_in(folder_of(&path))?;
    draft.write_all(contents)?;
    draft.persist(&path)?;
    Ok(())
}

fn folder_of(path: &Path) -> PathBuf {
    path.parent().unwrap_or(path).join(".")
}
