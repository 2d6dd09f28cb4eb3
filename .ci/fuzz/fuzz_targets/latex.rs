//! Any text as the body of a document in LaTeX, by the built-in language or by a system with brackets in its judgments.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut options = bigstep::Options::default();
    options.limits.nodes = 1000;
    options.system = text.contains("langle").then(|| bigstep::System::shipped("imp").unwrap());
    // The wrapper makes one command enough for a tree, so that the fuzzer soon gets past the macros.
    let document = format!(r"\def\s#1#2#3{{\frac{{#1}}{{#2 \Downarrow #3}}}} \begin{{document}} {text}");
    match bigstep::check(&document, None, &options) {
        Ok(marks) => assert_eq!(marks.is_correct(), marks.findings().is_empty()),
        Err(error) => drop(error.to_string()),
    }
});
