//! Any text as course notes.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| bigstep::fuzz_notes(text));
