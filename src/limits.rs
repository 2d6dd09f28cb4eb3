//! The bounds that turn a runaway into an ordinary error.

use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};

use crate::error::{Error, ErrorKind};

/// How much a run may consume. Passing a limit is an [`ErrorKind::Limit`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Bytes in one program. Notes and written derivations may be as large as `output`.
    pub input: usize,
    /// Levels of parentheses and binders in a program.
    pub nesting: usize,
    /// Stored nodes of a derivation, goals of a search, or steps of a reduction.
    pub nodes: usize,
    /// Decimal digits of one integer.
    pub digits: usize,
    /// Bytes of output.
    pub output: usize,
    /// Derivations that [`Options::all`](crate::Options::all) gives. Passing this one is only a warning.
    pub derivations: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            input: 4_000_000,
            nesting: 50_000,
            nodes: 1_000_000,
            digits: 100_000,
            output: 64_000_000,
            derivations: 10,
        }
    }
}

/// One of the [`Limits`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Limit {
    Input,
    /// Notes or a written derivation, which may be as large as an output.
    Document,
    Nesting,
    Nodes,
    /// What is stored besides nodes: large integers and substituted terms. It scales with `nodes`.
    Work,
    /// The same for a search by rules, whose attempts take room too.
    Search,
    /// The same for checking a written derivation.
    Checking,
    Digits,
    Output,
    /// The memory of a layout: [`Limits::room`].
    Room,
}

pub(crate) const WORK_PER_NODE: usize = 64;

impl Limits {
    /// The units of work that the limit on nodes allows. A unit is about eight bytes or a few nanoseconds.
    pub(crate) fn work(&self) -> usize {
        self.nodes.saturating_mul(WORK_PER_NODE)
    }

    /// The memory that laying out may take, in units of work. A page is built whole before it is written, so the count
    /// of its bytes comes too late to bound that. Whoever allows more nodes or more output allows more of it.
    pub(crate) fn room(&self) -> usize {
        const LEAST: usize = 1 << 22;
        self.work().max(self.output).max(LEAST)
    }

    /// Refuses an output of at least so many `bytes`, if that is too many.
    pub(crate) fn check_output(&self, bytes: usize) -> Result<(), Error> {
        if bytes > self.output { Err(self.passed(Limit::Output)) } else { Ok(()) }
    }

    /// As much as [`Limits::work`], but never little: a low limit on nodes bounds the tree, and not the terms in it.
    pub(crate) fn work_on_terms(&self) -> usize {
        self.work().max(1 << 24)
    }

    pub(crate) fn check_digits(&self, integer: &IBig) -> Result<(), Limit> {
        // Its length in bits spares nearly all integers the exact test.
        let is_long = (integer.bit_len() + 1) as f64 >= self.digits as f64 * std::f64::consts::LOG2_10;
        if is_long && integer.unsigned_abs() >= UBig::from(10_u8).pow(self.digits) {
            Err(Limit::Digits)
        } else {
            Ok(())
        }
    }

    /// The refusal for passing `limit`. It names the limit and the flag that raises it.
    pub(crate) fn passed(&self, limit: Limit) -> Error {
        let (title, flag) = match limit {
            Limit::Input => (format!("the input is larger than {}", size(self.input)), "input"),
            Limit::Document => (format!("the file is larger than {}", size(self.output)), "output"),
            Limit::Nesting => {
                (format!("the program nests deeper than {} levels", count(self.nesting)), "nesting")
            }
            Limit::Nodes => (format!("the derivation needs more than {} nodes", count(self.nodes)), "nodes"),
            Limit::Work => (
                format!("the program's integers and terms need more room than {} nodes", count(self.nodes)),
                "nodes",
            ),
            Limit::Search => {
                (format!("the search needs more work than {} nodes allow", count(self.nodes)), "nodes")
            }
            Limit::Checking => {
                (format!("checking this takes more work than {} nodes allow", count(self.nodes)), "nodes")
            }
            Limit::Digits => (format!("an integer has more than {} digits", count(self.digits)), "digits"),
            Limit::Output => (format!("the output would be larger than {}", size(self.output)), "output"),
            Limit::Room => {
                let title =
                    format!("making the output needs more memory than {} nodes allow", count(self.nodes));
                return Error::new(ErrorKind::Limit, title)
                    .help("`--max-nodes` or `--max-output` raises the limit");
            }
        };
        Error::new(ErrorKind::Limit, title).help(format!("`--max-{flag}` raises the limit"))
    }
}

/// `1234567` as `1,234,567`.
pub(crate) fn count(number: usize) -> String {
    match number / 1000 {
        0 => number.to_string(),
        thousands => format!("{},{:03}", count(thousands), number % 1000),
    }
}

fn size(bytes: usize) -> String {
    match bytes {
        1_000_000.. if bytes.is_multiple_of(1_000_000) => format!("{} MB", count(bytes / 1_000_000)),
        _ => format!("{} bytes", count(bytes)),
    }
}
