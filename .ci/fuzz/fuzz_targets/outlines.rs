//! Any text as a derivation that a student wrote.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut options = bigstep::Options::default();
    options.limits.nodes = 1000;
    match bigstep::check(text, None, &options) {
        Ok(marks) => assert_eq!(marks.is_correct(), marks.findings().is_empty()),
        Err(error) => drop(error.to_string()),
    }
});
