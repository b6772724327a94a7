//! One file for each design: it states a problem and recovers the precoders from the answer.

mod method;

pub use method::{Design, Method, Task, Unsolved};
pub(crate) use method::{Parameter, Parameters};

/// The bundled methods, in the order in which lists and legends show them.
pub(crate) fn bundled() -> Vec<Method> {
    Vec::new()
}
