//! Times each stage alone: `cargo bench`.

#![allow(
    dead_code,
    unused_imports,
    clippy::unwrap_used,
    reason = "it uses a part of the library, on valid input"
)]
#![allow(clippy::mutable_key_type, reason = "`clippy.toml` exempts the types only under the library's name")]

// The stages are private to the library, so they are compiled in here.
#[path = "../src"]
mod library {
    pub mod address;
    pub mod arena;
    pub mod check;
    pub mod derivation;
    pub mod document;
    pub mod error;
    pub mod exercise;
    pub mod explain;
    pub mod language;
    pub mod layout;
    pub mod letters;
    pub mod limits;
    pub mod notation;
    pub mod options;
    pub mod output;
    pub mod pipeline;
    pub mod pointing;
    pub mod quote;
    pub mod render;
    pub mod respell;
    pub mod slides;
    pub mod source;
    pub mod stack;
    pub mod system;
    pub mod translation;
    pub mod undecoded;
}

use derivation::{Derivation, Wanted};
use divan::Bencher;
use layout::{Composer, Measure};
use library::*;
use notation::{Blanks, Figure};
use options::{Choice, Format, Options};
use pipeline::Arenas;
use source::Input;

const SIZES: [usize; 2] = [1_000, 10_000];
const FORMATS: [&str; 6] = ["text", "latex", "markdown", "typst", "html", "svg"];

fn main() {
    divan::Divan::default().sample_count(10).config_with_args().main();
}

fn sum_to(n: usize) -> String {
    format!("(μf.λn.if0 n 0 (n + f (n - 1))) {n}")
}

fn options(format: &str) -> Options {
    Options { format: Format::from_word(format).unwrap(), ..Options::default() }
}

/// Reads a sum of `n` terms.
#[divan::bench(args = SIZES)]
fn stage_1_syntax(bencher: Bencher, n: usize) {
    let (program, options) =
        ((0..n).map(|n| n.to_string()).collect::<Vec<_>>().join(" + "), Options::default());
    bencher.bench_local(|| {
        let (terms, mut sources) = Default::default();
        language::syntax::Program::read(&terms, &mut sources, Input::program(&program), &options).is_ok()
    });
}

#[divan::bench(args = SIZES)]
fn stage_2_semantics(bencher: Bencher, n: usize) {
    let (program, options) = (sum_to(n), Options::default());
    bencher.bench_local(|| pipeline::statistics(Input::program(&program), &options).unwrap());
}

/// Turns the evaluator's nodes into the neutral derivation. The time includes that of making them.
#[divan::bench(args = SIZES)]
fn stage_3_view(bencher: Bencher, n: usize) {
    let (program, options) = (sum_to(n), options("latex"));
    bencher.bench_local(|| with_derivation(&program, &options, |derivation, _| derivation.steps.len()));
}

#[divan::bench(args = SIZES)]
fn stage_4_notation(bencher: Bencher, n: usize) {
    with_derivation(&sum_to(n), &options("latex"), |derivation, Composer { printer, .. }| {
        let blanks = Blanks::default();
        bencher.bench_local(|| Figure::of(derivation, printer, &blanks, usize::MAX, &mut printer.tokens()));
    });
}

/// It chooses what to name, so it includes one pass of notation.
#[divan::bench(args = SIZES)]
fn stage_5_layout(bencher: Bencher, n: usize) {
    with_derivation(&sum_to(n), &options("latex"), |derivation, composer| {
        bencher
            .bench_local(|| composer.derivation(derivation, &Blanks::default(), &composer.printer.tokens()));
    });
}

/// Writes the sum to 1,000.
#[divan::bench(args = FORMATS)]
fn stage_6_render(bencher: Bencher, format: &str) {
    with_derivation(&sum_to(SIZES[0]), &options(format), |derivation, composer| {
        let page =
            composer.derivation(derivation, &Blanks::default(), &composer.printer.tokens()).unwrap().page();
        bencher.bench_local(|| render::page(&page, composer.measure, composer.printer, "").unwrap());
    });
}

/// Reads a sum of `n` terms by the grammar of a rule file, and finds that it has no derivation.
#[divan::bench(args = SIZES)]
fn system_1_goal(bencher: Bencher, n: usize) {
    let (goal, options) = (format!("x ({})", vec!["1"; n].join(" + ")), by_rcfae());
    bencher.bench_local(|| pipeline::statistics(Input::program(&goal), &options).unwrap());
}

#[divan::bench(args = SIZES)]
fn system_2_search(bencher: Bencher, n: usize) {
    let (goal, options) = (sum_to(n), by_rcfae());
    bencher.bench_local(|| pipeline::statistics(Input::program(&goal), &options).unwrap());
}

fn by_rcfae() -> Options {
    Options { system: options::System::shipped("rcfae").ok(), ..Options::default() }
}

fn with_derivation<T>(
    program: &str,
    options: &Options,
    then: impl for<'a> FnOnce(&Derivation<'a>, Composer<'_, 'a>) -> T,
) -> T {
    let (arenas, measure) = (Arenas::default(), Measure::of(options).unwrap());
    let run = pipeline::run(&arenas, Input::program(program), options).unwrap();
    let derivation = run.derivations(Wanted::by(options)).unwrap().derivations.remove(0);
    then(&derivation, Composer { printer: run.printer(), measure: &measure })
}
