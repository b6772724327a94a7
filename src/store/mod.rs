//! Files: stored results, and the arrays and curves that users bring.

mod atomic;
mod channels;
mod layout;
mod precoders;
mod results;
pub(crate) mod text;

pub(crate) use atomic::{Staging, create_folder, write_atomically};
pub(crate) use channels::{ChannelAxis, ChannelRequest, read_channels};
pub(crate) use layout::Layout;
pub(crate) use precoders::ImportedPrecoders;
pub(crate) use results::{Grid, Header, Patterns, Results, ResultsWriter, Row, SweptKey};
