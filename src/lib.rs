//! Reproducible experiments in secure radar-communication beamforming.

mod analysis;
mod cli;
pub mod conic;
mod engine;
mod error;
mod limits;
mod linalg;
mod methods;
mod model;
mod plot;
mod run;
mod spec;
mod store;

pub use cli::main;
pub use linalg::{Complex, Matrix, Vector};
pub use methods::{Design, Method, Task, Unsolved, parts};
pub use model::{Precoders, Promise, Scenario, Target, User};
