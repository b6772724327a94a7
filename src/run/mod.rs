//! The plan of a run: blocks of trials, threads, resuming and shards.

mod crosscheck;
mod estimate;
mod export;
mod merge;
mod plan;
mod progress;
mod provenance;
mod session;
mod shard;
mod solve;
mod stored;
mod tally;

pub(crate) use crosscheck::crosscheck;
pub(crate) use estimate::estimate;
pub(crate) use export::Export;
pub(crate) use merge::Shards;
pub(crate) use plan::Plan;
pub(crate) use session::{Session, require_distinct_names};
pub(crate) use shard::Shard;
pub(crate) use solve::solve;
pub(crate) use stored::stored;
