//! The array, the channels, the loss, the metrics and the constraint check. No solver, no files.

mod array;
mod check;
mod draws;
mod loss;
mod metrics;
mod precoders;
mod scenario;
mod settings;
mod units;
mod waveform;
mod worst_case;

pub(crate) use array::{ANGLE_ALLOWANCE_DEG, Array, Pattern, Steering, grid_deg, harmonics};
pub use check::Promise;
pub(crate) use check::{Tolerance, largest_miss};
pub(crate) use draws::{Draws, Purpose};
pub(crate) use loss::{RadarLoss, mask};
pub(crate) use metrics::{MSE_FLOOR, Metric, Metrics, Sinrs};
pub use precoders::Precoders;
pub(crate) use scenario::Reference;
pub use scenario::{Scenario, Target, User};
pub(crate) use settings::{ChannelModel, PerNode, Settings, TargetModel};
pub(crate) use units::{from_db, rate, to_db};
pub(crate) use waveform::{PAPER_SYMBOLS, Reception, Simulation};
