//! The tests that need only Rust. Those that need TeX, Node or a browser are in `tests/tools`.

#![allow(clippy::unwrap_used, clippy::panic, reason = "a helper fails its test as an assertion does")]

#[path = "../support/mod.rs"]
mod support;

// What the tests are measured against.
mod drawing;
mod generate;
mod geometry;
mod oracle;
mod reading;

mod article;
mod blame;
mod bounds;
mod check;
mod command_line;
mod config;
mod equations;
mod errors;
mod exercise;
mod fitting;
mod formats;
mod inputs;
mod invention;
mod language;
mod layers;
mod look;
mod manual;
mod marks;
mod notes;
mod notes_figures;
mod notes_hosts;
mod notes_pages;
mod notes_prose;
mod notes_safety;
mod pointing;
mod properties;
mod rails;
mod rule_sheet;
mod slides;
mod snapshots;
mod sources;
mod stored;
mod submissions;
mod syntaxes;
mod systems;
mod web;
