//! The `derive` command.

fn main() -> std::process::ExitCode {
    bigstep::cli::main()
}
