//! The texts of a system's rule files.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use crate::error::Error;

/// A language and its rules, from a rule file and the files that it imports.
///
/// Set [`Options::system`](crate::Options::system) to one, and it takes the place of the built-in language.
///
/// ```
/// let rules = "
/// syntax
///   n ::= Z | S(n)
///
/// judgment n is even
///
/// --------- Zero
/// Z is even
///
/// n is even
/// --------------- Step
/// S(S(n)) is even
/// ";
/// let mut options = bigstep::Options::default();
/// options.system = Some(bigstep::System::from_text("even.rules", rules)?);
/// options.format = bigstep::Format::Outline;
/// let output = bigstep::derive("S(S(Z)) is even", &options)?;
/// assert_eq!(output.text(), Some("S(S(Z)) is even  by Step\n  Z is even  by Zero\n"));
/// # Ok::<(), bigstep::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct System {
    /// Each stands after those that it imports.
    pub(crate) files: Arc<[RuleFile]>,
    pub(crate) parses: Arc<Parses>,
}

/// How each line of the rules has been parsed, by its place. That is most of the work of reading a system, so it is
/// kept for the next run.
pub type Parses = Mutex<BTreeMap<usize, Vec<Parsed>>>;

/// One part of a parse, in postfix order.
#[derive(Clone, Copy, Debug)]
pub enum Parsed {
    /// By its place in the line.
    Token(usize),
    Node {
        constructor: usize,
        operands: usize,
    },
}

#[derive(Debug, PartialEq)]
pub struct RuleFile {
    /// What messages call it.
    pub name: String,
    pub text: String,
}

impl System {
    /// The name that chooses the built-in language over a course's own system.
    pub(crate) const BUILT_IN: &str = "built-in";

    /// The error for a `flag` that is for the built-in language alone.
    pub(crate) fn refusal(flag: &str) -> Error {
        Error::usage(format!("`--{flag}` means nothing for a system of rules")).help(match flag {
            "env" => "write the environment in the goal, as in `x ↦ 3 ⊢ x + 1 ⇒ ?`",
            "semantics" => "`--system rcfae` and `--system eager` state the two built-in semantics",
            _ => "it is for the built-in language, which `--system built-in` chooses",
        })
    }

    /// The text of the file that imports the others.
    pub(crate) fn source(&self) -> &str {
        self.files.last().map_or("", |file| &file.text)
    }
}
