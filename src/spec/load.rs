//! From a spec's name or path to an experiment.

use super::experiment::Experiment;
use crate::error::Result;
use crate::methods::Method;

/// What the command line changes in a spec.
#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Overrides {
    pub trials: Option<usize>,
    pub seed: Option<u64>,
    /// Each `--set`, as KEY=YAML, in order.
    pub sets: Vec<String>,
}

/// Reads and validates a spec, given by its path or as the name of a bundled experiment.
pub(crate) fn load(_spec: &str, _overrides: &Overrides, _methods: &[Method]) -> Result<Experiment> {
    unimplemented!("the spec reader")
}
