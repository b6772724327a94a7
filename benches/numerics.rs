// The crate's numerical layers, compiled into a benchmark so that they can stay private.

#[allow(unused, reason = "a benchmark uses a part of each layer")]
#[path = "../src"]
mod numerics {
    pub mod conic;
    pub mod engine;
    pub mod limits;
    pub mod linalg;
    pub mod methods;
    pub mod model;
}
use numerics::{conic, engine, limits, linalg, methods, model};

/// The bundled method of this name.
fn method_named(name: &str) -> methods::Method {
    methods::bundled().into_iter().find(|method| method.name == name).expect("a bundled method")
}
