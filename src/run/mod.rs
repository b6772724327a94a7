//! The plan of a run: blocks of trials, threads, resuming and shards.

mod stored;

pub(crate) use stored::stored;
