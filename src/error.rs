//! What can stop a command, and the exit code of each.

use std::path::Path;

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// A message for the user: it names the file, the place and the fix.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Error {
    /// A spec, flag or data file is missing or wrong.
    #[error("{0}")]
    Input(String),
    /// A failed solve, an unexpected verdict or an I/O fault.
    #[error("{0}")]
    Failure(String),
}

impl Error {
    /// Something is wrong in a file that the user gave.
    pub(crate) fn in_file(path: &Path, problem: impl std::fmt::Display) -> Self {
        Self::Input(format!("{}: {problem}", path.display()))
    }

    /// The system refused to `action` (such as "write") a path.
    pub(crate) fn io(action: &str, path: &Path, cause: impl std::fmt::Display) -> Self {
        Self::Failure(format!("cannot {action} {}: {cause}", path.display()))
    }

    pub(crate) fn exit_code(&self) -> u8 {
        match self {
            Self::Failure(_) => 1,
            Self::Input(_) => 2,
        }
    }
}
