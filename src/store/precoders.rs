//! Precoders that another program designed, found by their problem's fingerprint.

use std::path::Path;
use std::sync::Arc;

use crate::error::Result;
use crate::methods::{Method, Unsolved};
use crate::model::{Precoders, Promise, Scenario};

/// A file of answers to exported problems.
#[derive(Debug)]
pub(crate) struct ImportedPrecoders {}

impl ImportedPrecoders {
    pub(crate) fn open(_path: &Path) -> Result<Self> {
        unimplemented!("imports")
    }

    /// A hash of the answers, whatever the file's format.
    pub(crate) fn content_hash(&self) -> u128 {
        unimplemented!("imports")
    }

    /// Whether the file answers this problem.
    pub(crate) fn contains(&self, _scenario: &Scenario) -> bool {
        unimplemented!("imports")
    }

    /// The file's answer to this problem.
    pub(crate) fn lookup(&self, _scenario: &Scenario) -> Option<Result<Precoders, Unsolved>> {
        unimplemented!("imports")
    }

    /// A method that answers from the file. `None` stands for the default.
    pub(crate) fn into_method(
        self: Arc<Self>,
        _label: &str,
        _promises: Option<Vec<Promise>>,
        _tolerance: Option<f64>,
    ) -> Method {
        unimplemented!("imports")
    }
}
