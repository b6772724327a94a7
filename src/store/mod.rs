//! Files: stored results, and the arrays and curves that users bring.

mod arrays;
mod atomic;
mod blocks;
mod channels;
mod checksum;
mod curves;
mod layout;
mod lock;
mod precoders;
mod results;
pub(crate) mod text;

pub(crate) use arrays::{Format, Stack, Values};
pub(crate) use atomic::{Staging, create_folder, write_atomically};
pub(crate) use blocks::{Block, ShardReader, Workspace, write_shard};
pub(crate) use channels::{ChannelAxis, ChannelRequest, read_channels};
pub(crate) use checksum::checksum;
pub(crate) use curves::{Curve, Heading, read_curves};
pub(crate) use layout::Layout;
pub(crate) use lock::Lock;
pub(crate) use precoders::{ImportedPrecoders, file_fingerprint, holds_other_work};
pub(crate) use results::{Grid, Header, Patterns, Results, ResultsWriter, Row, SweptKey};
