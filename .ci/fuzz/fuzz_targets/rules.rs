//! Any text as a rule file, with its last line as the goal. It must give a sheet and a tree or a reduction, or an error.

#![no_main]

use bigstep::{Format, Options, System};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (rules, goal) = text.trim_end().rsplit_once('\n').unwrap_or((text, ""));
    let mut options = Options::default();
    (options.limits.nodes, options.limits.digits, options.limits.output) = (300, 300, 1_000_000);
    options.format = [Format::Text, Format::Latex, Format::Typst, Format::Html, Format::Json][text.len() % 5];
    let run = |options: &mut Options| {
        options.system = Some(System::from_text("fuzz.rules", rules)?);
        bigstep::rules(options)?;
        options.all = text.len().is_multiple_of(3);
        if text.len().is_multiple_of(7) {
            bigstep::reduce(goal, options)
        } else {
            bigstep::derive(goal, options)
        }
    };
    match run(&mut options) {
        Ok(output) => drop(output.failure().map(ToString::to_string)),
        Err(error) => drop(error.to_string()),
    }
});
