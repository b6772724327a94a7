//! A Hermitian conic problem, and the back ends that solve it. Nothing here knows of radar.

mod backend;

pub(crate) use backend::Backend;
