//! The ways in which the driver fails.

use crate::Report;
use std::io;
use std::path::Path;

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Debug)]
pub enum Error {
    /// The request makes no sense.
    Usage(String),
    /// The script has errors.
    Script(Report),
    /// A file, the toolchain or koinec itself let the request down.
    Failed(String),
}

pub(crate) trait Context<T> {
    /// Words a failure as "cannot `action` `path`: why".
    fn cannot(self, action: &str, path: &Path) -> Result<T>;
}

impl<T> Context<T> for io::Result<T> {
    fn cannot(self, action: &str, path: &Path) -> Result<T> {
        self.map_err(|error| Error::Failed(format!("cannot {action} {}: {error}", path.display())))
    }
}
