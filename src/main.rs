//! The `dfrc` command, with the bundled methods.

// A design makes hundreds of small allocations, on which the system's allocator is slower.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    dfrc::main(Vec::new())
}
