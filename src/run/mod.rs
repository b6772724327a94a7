//! The plan of a run: blocks of trials, threads, resuming and shards.

mod export;
mod stored;

pub(crate) use export::Export;
pub(crate) use stored::stored;
