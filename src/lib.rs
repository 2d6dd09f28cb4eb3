//! Turns a program into its big-step derivation, and sets it as text, LaTeX, Typst, HTML or a picture.
//!
//! This is the library behind the `derive` command. Each entry point takes text and [`Options`].
//!
//! ```
//! use bigstep::{Format, Options};
//!
//! let mut options = Options::default();
//! options.format = Format::Outline;
//! let output = bigstep::derive("1 + 2", &options)?;
//! assert_eq!(
//!     output.text(),
//!     Some("∅ ⊢ 1 + 2 ⇒ 3  by Add\n  ∅ ⊢ 1 ⇒ 1  by Num\n  ∅ ⊢ 2 ⇒ 2  by Num\n"),
//! );
//! # Ok::<(), bigstep::Error>(())
//! ```

// Only the command line and the web page reach slides, exercises and the places of errors.
#![cfg_attr(not(all(feature = "cli", feature = "pictures")), allow(dead_code, unused_imports))]

// What every stage shares.
mod address;
mod arena;
mod error;
mod letters;
mod limits;
mod options;
mod output;
mod respell;
mod source;
mod stack;
mod undecoded;

// The two producers of derivations, and the seam that they fill.
mod derivation;
mod language;
mod system;

// The stages after the seam, in the order that data flows through them.
mod notation;

mod layout;

mod render;

mod document;
mod exercise;
mod pointing;
mod slides;

#[cfg(test)]
mod seam_tests;

// What joins the producers to those stages.
mod check;
mod explain;
#[cfg(feature = "cli")]
mod markup;
#[cfg(feature = "cli")]
mod notes;
mod pipeline;
mod quote;
mod translation;

/// The command line. It is public only for the binary, and promises nothing.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;

/// What the web page asks of the library. It is public only for that page, and promises nothing.
#[cfg(feature = "pictures")]
#[doc(hidden)]
pub mod web;

/// The scanner of notes, for the fuzzer alone.
#[cfg(fuzzing)]
#[doc(hidden)]
pub use notes::fuzz as fuzz_notes;

pub use check::{Finding, Marks};
pub use error::{Error, ErrorKind};
pub use limits::Limits;
pub use options::{Format, Labels, Length, Math, Options, Package, Semantics, Style, Syntax, System};
pub use output::Output;
use source::Input;

/// The derivation of `program`, fitted to the page. With a [`System`], `program` is a goal in its grammar.
///
/// A program that is stuck or diverges still gives an [`Output`]: the tree as far as it goes, with
/// the reason in [`Output::failure`].
///
/// ```
/// use bigstep::{ErrorKind, Format, Options};
///
/// let mut options = Options::default();
/// options.format = Format::Latex;
/// let factorial = bigstep::derive("(μf.λn.if0 n 1 (n * (f (n - 1)))) 1", &options)?;
/// assert!(factorial.text().is_some_and(|latex| latex.contains(r"\dfrac")));
///
/// let stuck = bigstep::derive("1 + x", &options)?;
/// assert_eq!(stuck.failure().map(|why| why.kind()), Some(ErrorKind::NoDerivation));
/// # Ok::<(), bigstep::Error>(())
/// ```
///
/// # Errors
///
/// If `program` cannot be read, the options contradict each other, or a limit is reached.
pub fn derive(program: &str, options: &Options) -> Result<Output, Error> {
    pipeline::derive(Input::program(program), options)
}

/// The inference rules of the system or the semantics that `options` choose.
///
/// ```
/// let sheet = bigstep::rules(&bigstep::Options::default())?;
/// assert!(sheet.text().is_some_and(|text| text.contains("σ ⊢ n ⇒ n")));
/// # Ok::<(), bigstep::Error>(())
/// ```
///
/// # Errors
///
/// If the options contradict each other, or the limit on output is reached.
pub fn rules(options: &Options) -> Result<Output, Error> {
    pipeline::rules(&[], options)
}

/// The reduction sequence of `program`, one step a line: by value, or by a system's small-step rules.
///
/// ```
/// let steps = bigstep::reduce("(λx.x + 1) 2", &bigstep::Options::default())?;
/// assert_eq!(steps.text(), Some("  (λx.x + 1) 2\n→ 2 + 1   (x ← 2)\n→ 3\n"));
/// # Ok::<(), bigstep::Error>(())
/// ```
///
/// # Errors
///
/// As for [`derive()`].
pub fn reduce(program: &str, options: &Options) -> Result<Output, Error> {
    pipeline::reduce(Input::program(program), pipeline::Reduced::Steps, options)
}

/// Checks a derivation that a person wrote, each step against its own rule.
///
/// It may be an [outline](Format::Outline), a tree drawn with bars, in CoPL's braces or in LaTeX. It is held against
/// the [`System`] of `options`, or else against whichever built-in semantics its judgments are written in.
/// If `against` is given, the conclusion must be about that program or goal.
///
/// ```
/// let homework = "\
/// {} |- 1 + 2 => 4  by Add
///   {} |- 1 => 1
///   {} |- 2 => ?
/// ";
/// let marks = bigstep::check(homework, Some("1 + 2"), &bigstep::Options::default())?;
/// assert_eq!((marks.right(), marks.wrong(), marks.blank()), (2, 0, 1));
/// assert_eq!(marks.findings()[0].line(), 3);
/// # Ok::<(), bigstep::Error>(())
/// ```
///
/// # Errors
///
/// If `derivation` or `against` cannot be read, or a limit is reached. A wrong step is no error.
pub fn check(derivation: &str, against: Option<&str>, options: &Options) -> Result<Marks, Error> {
    let (arenas, task) =
        (check::Arenas::default(), check::Task { program: against, ..check::Task::default() });
    check::Checker::new(&arenas, task, options)?.check(Input { name: "derivation", text: derivation })
}
