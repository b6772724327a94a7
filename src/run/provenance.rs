//! All that a block's rows depend on, so that work of unlike origin is never mixed.

use std::fs::File;

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use crate::error::{Error, Result};
use crate::methods;
use crate::spec::Experiment;
use crate::store::{Header, checksum};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Provenance {
    dfrc_version: String,
    /// A hash of the code. The version alone would miss an edited method.
    build: String,
    pub backend: String,
    seed: u64,
    identity: String,
    has_patterns: bool,
}

impl Provenance {
    pub(super) fn new(experiment: &Experiment, header: &Header) -> Result<Self> {
        Ok(Self {
            dfrc_version: header.dfrc_version.clone(),
            build: build_hash(experiment)?,
            backend: header.backend.clone(),
            seed: header.seed,
            identity: header.identity.clone(),
            has_patterns: header.has_patterns,
        })
    }

    /// What blocks are filed and sealed under.
    pub(super) fn key(&self) -> u64 {
        xxh3_64(serde_json::json!(self).to_string().as_bytes())
    }

    /// Completes "it was run …" with the plainest way in which this differs from `ours`.
    pub(super) fn difference_from(&self, ours: &Self) -> Option<String> {
        Some(if self.dfrc_version != ours.dfrc_version {
            format!("by dfrc {}, not {}", self.dfrc_version, ours.dfrc_version)
        } else if self.backend != ours.backend {
            format!("on the back end {}, not {}", self.backend, ours.backend)
        } else if self.seed != ours.seed {
            format!("with seed {}, not {}", self.seed, ours.seed)
        } else if self.identity != ours.identity {
            "with another scenario, sweep, list of methods or data file".to_owned()
        } else if self.has_patterns != ours.has_patterns {
            "for another kind of figure".to_owned()
        } else if self.build != ours.build {
            "by a build of dfrc with other code".to_owned()
        } else {
            return None;
        })
    }
}

/// The hash of dfrc's source, which is the same on any machine. The source of another crate's
/// method is out of sight, so a spec that uses one gets the hash of the running program.
fn build_hash(experiment: &Experiment) -> Result<String> {
    let bundled = methods::bundled();
    let mut computed = experiment.methods.iter().filter(|entry| !entry.imported);
    if computed.all(|entry| bundled.iter().any(|ours| ours.name == entry.method.name)) {
        return Ok(env!("DFRC_SOURCE_HASH").to_owned());
    }
    let program = std::env::current_exe().and_then(File::open);
    program
        .and_then(checksum)
        .map_err(|cause| Error::Failure(format!("cannot read this program: {cause}")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_part_changes_the_key_and_is_named() {
        let ours = Provenance {
            dfrc_version: "0.1.0".to_owned(),
            build: "a".to_owned(),
            backend: "native".to_owned(),
            seed: 1,
            identity: "b".to_owned(),
            has_patterns: false,
        };
        assert_eq!(ours.difference_from(&ours), None);
        for (theirs, words) in [
            (Provenance { dfrc_version: "0.2.0".to_owned(), ..ours.clone() }, "dfrc 0.2.0"),
            (Provenance { build: "c".to_owned(), ..ours.clone() }, "other code"),
            (Provenance { backend: "clarabel".to_owned(), ..ours.clone() }, "clarabel"),
            (Provenance { seed: 2, ..ours.clone() }, "seed 2"),
            (Provenance { identity: "c".to_owned(), ..ours.clone() }, "another scenario"),
            (Provenance { has_patterns: true, ..ours.clone() }, "kind of figure"),
        ] {
            assert_ne!(theirs.key(), ours.key());
            assert!(theirs.difference_from(&ours).unwrap().contains(words));
        }
    }
}
