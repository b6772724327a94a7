//! Finished work on its way to a results file: blocks of trials, alone or joined in a shard.
//!
//! Only the build that wrote these files reads them, so their format is private and has no version.

mod codec;
mod frame;
mod shard_file;
mod workspace;

use std::ops::Range;

pub(crate) use shard_file::{ShardReader, write_shard};
pub(crate) use workspace::Workspace;

use super::results::Row;
use crate::engine::Cost;

/// The rows of consecutive trials, in the order of the results file, each with what it cost.
pub(crate) struct Block {
    pub trials: Range<usize>,
    pub rows: Vec<(Row, Cost)>,
}
