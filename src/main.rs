//! The `derive` command.

/// A large derivation is millions of small objects, and the system's allocator would take a third of its time.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    bigstep::cli::main()
}
