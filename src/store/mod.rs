//! Files: stored results, and the arrays and curves that users bring.
mod channels;
mod precoders;

pub(crate) use channels::{ChannelAxis, ChannelRequest, read_channels};
pub(crate) use precoders::ImportedPrecoders;
