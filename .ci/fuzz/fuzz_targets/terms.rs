//! Any text as a program. One that has a value must fit its width, and its outline must pass the checker.

#![no_main]

use bigstep::{Format, Options, Semantics};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut options = Options::default();
    (options.limits.nodes, options.limits.digits, options.limits.output) = (300, 300, 1_000_000);
    options.semantics = [Semantics::Env, Semantics::Subst][text.len() % 2];
    options.format = Format::Outline;
    match bigstep::derive(text, &options) {
        Ok(outline) if outline.failure().is_none() => {
            let marks = bigstep::check(outline.text().unwrap(), Some(text), &options).unwrap();
            assert!(marks.is_correct(), "{:?}", marks.findings());
        }
        Ok(stuck) => drop(stuck.failure().map(ToString::to_string)),
        Err(error) => return drop(error.to_string()),
    }
    options.format =
        [Format::Text, Format::Latex, Format::Typst, Format::Markdown, Format::Json][text.len() % 5];
    if let Ok(output) = bigstep::derive(text, &options) {
        assert!(!output.warnings().iter().any(|warning| warning.contains("for its page")));
    }
});
