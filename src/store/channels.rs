//! Channels from a user's file: one matrix, or a stack with one for each trial.

use std::path::Path;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::linalg::Matrix;

/// What an axis of a channel array runs over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum ChannelAxis {
    Users,
    Antennas,
    Trials,
}

/// What a spec says of its channel file.
#[derive(Clone, Debug, Default)]
pub(crate) struct ChannelRequest {
    pub variable: Option<String>,
    pub axes: Option<Vec<ChannelAxis>>,
    pub users: Option<usize>,
    pub antennas: Option<usize>,
}

/// The file's K×M matrices, all finite and of one shape. There is at least one.
pub(crate) fn read_channels(_path: &Path, _request: &ChannelRequest) -> Result<Vec<Matrix>> {
    unimplemented!("channel files")
}
