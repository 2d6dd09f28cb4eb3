//! Any text as a goal of a system that ships. The conclusion that is printed must read back and be derived again.

#![no_main]

use bigstep::{ErrorKind, Format, Options, System};

const SYSTEMS: [&str; 16] = [
    "rcfae",
    "eager",
    "lazy",
    "boxes",
    "imp-small",
    "lambda",
    "stlc",
    "ml",
    "eopl",
    "contexts",
    "cek",
    "systemf",
    "records",
    "deduction",
    "sequent",
    "hoare",
];

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Some(first) = text.chars().next() else { return };
    let (name, goal) = (SYSTEMS[first as usize % SYSTEMS.len()], &text[first.len_utf8()..]);
    let mut options = Options::default();
    (options.limits.nodes, options.limits.digits, options.limits.output) = (300, 300, 1_000_000);
    (options.system, options.format, options.names) = (System::shipped(name).ok(), Format::Outline, false);
    let outline = match bigstep::derive(goal, &options) {
        Ok(outline) if outline.failure().is_none() => outline,
        Ok(stuck) => return drop(stuck.failure().map(ToString::to_string)),
        Err(error) => return drop(error.to_string()),
    };
    let (conclusion, _) = outline.text().unwrap().split_once("  by ").unwrap_or(("α", ""));
    // A letter for an unknown, or the name of a cycle, stands for what a goal cannot say.
    if !conclusion.contains(['α', 'β', 'γ', 'σ', 'ρ']) {
        match bigstep::derive(conclusion, &options) {
            Ok(again) => assert!(again.failure().is_none(), "{conclusion}"),
            Err(error) => assert_eq!(error.kind(), ErrorKind::Limit, "{error}"),
        }
    }
});
