//! Reproducible experiments in secure radar-communication beamforming.

mod analysis;
mod cli;
mod conic;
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
pub use methods::{Design, Method, Task, Unsolved};
pub use model::{Precoders, Promise, Scenario, Target, User};
