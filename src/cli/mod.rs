//! The command line: the only code that touches files, the terminal and the process.

mod config;
mod encoding;
mod files;
mod grammar;
mod invocation;
mod make;
mod marking;
mod notes;
mod questions;
mod settings;
mod system;
mod target;
mod terminal;

use std::process::ExitCode;

use invocation::{Command, Invocation};
use terminal::Status;

use crate::error::Error;

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    let status = match Invocation::parse(&mut grammar::command(), std::env::args_os()) {
        Ok(invocation) => run(&invocation).unwrap_or_else(|error| terminal::report(&error)),
        Err(error) if error.use_stderr() => {
            terminal::say(invocation::unescaped(&error.to_string()).trim_end());
            Status::Unusable
        }
        // Asking for help is no error, and nor is closing the pipe before its end.
        Err(help) => {
            let _ = help.print();
            Status::Done
        }
    };
    ExitCode::from(status as u8)
}

fn run(invocation: &Invocation) -> Result<Status, Error> {
    match &invocation.command {
        Command::Make(product) => make::run(invocation, product),
        Command::Notes { paths, watch: true, .. } => notes::watch(invocation, paths),
        Command::Notes { paths, check, force, .. } => notes::run(invocation, paths, *check, *force),
        Command::Check(asked) => marking::run(invocation, asked),
        Command::Licenses => {
            terminal::print(include_bytes!("../../docs/fonts-license.txt")).map(|()| Status::Done)
        }
        Command::Completions(shell) => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut grammar::command(), "derive", &mut script);
            terminal::print(&script).map(|()| Status::Done)
        }
    }
}
