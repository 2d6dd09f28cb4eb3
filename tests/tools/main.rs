//! The tests that need outside tools. `.ci/run` installs those, and runs `cargo test --test tools -- --ignored`.

#![allow(clippy::unwrap_used, clippy::panic, reason = "a helper fails its test as an assertion does")]

#[path = "../support/mod.rs"]
mod support;

mod pdf;

mod beamer;
mod hosts;
mod latex;
mod look;
mod signs;
mod systems;
mod terminal;
mod typst;
mod web;
