//! Why an instruction cannot be finished as things stand.

use crate::limits::Limit;
use crate::system::rules::Pattern;
use crate::system::term::Term;

pub type Outcome<'a, T = ()> = Result<T, Miss<'a>>;

#[derive(Clone, Copy)]
pub enum Miss<'a> {
    /// Two terms differ.
    Clash,
    /// An unknown would have to hold itself.
    Circular,
    /// A term does not fit a pattern, with whether only the occurs check says so.
    Unfit(&'a Pattern<'a>, &'a Term<'a>, bool),
    /// An operation on these operands has no value, or has this one where it should have that.
    Operation(&'a Term<'a>, Option<[&'a Term<'a>; 2]>),
    /// No way to take the second term apart gives the first, which is a collection or a context as the rule wrote it.
    Unsplit(&'a Term<'a>, &'a Term<'a>),
    /// The value of this operation, or this side condition, depends on what the arbitrary terms in it are.
    Depends(&'a Term<'a>),
    /// A family has no member at that index.
    NoMember(usize, i64),
    /// A bound name has come to stand outside its binder.
    Escapes(&'a Term<'a>),
    /// These two are no failure of the rule, and reach a driver as stops of their own.
    Choice(Choice<'a>),
    Halt(Halt<'a>),
}

/// An unknown that the rule does not determine, and that needs a value before the instruction is worked again.
///
/// In `{a = 1, b = 2}.lₖ → vₖ`, the unknown is `k`, and its options are 1 and 2. Where it is a hole, the option is a
/// *pick*: the instruction is given it when it is worked again.
#[derive(Clone, Copy)]
pub struct Choice<'a> {
    pub unknown: &'a Term<'a>,
    pub options: Options<'a>,
}

#[derive(Clone, Copy)]
pub enum Options<'a> {
    /// Each of these, in order.
    Among(&'a [&'a Term<'a>]),
    /// Any length of a sequence. The driver must bound them.
    Lengths,
    /// Any fresh name, of which this is the first. One is as good as another.
    Fresh(&'a Term<'a>),
    /// Any name for a binder that captures nothing, of which this is the usual one.
    Bound(&'a Term<'a>),
}

/// Why no driver can go on.
#[derive(Clone, Copy)]
pub enum Halt<'a> {
    Limit(Limit),
    /// A cycle's value is not one finished term.
    UnsettledCycle,
    /// A binder would have to be renamed where an unknown may hold its name.
    Capture,
    /// A call or a negation needs its own result, goes ever deeper, or leaves something unknown.
    Circular(&'a Term<'a>),
    Endless(&'a Term<'a>),
    Undecided(&'a Term<'a>),
}

impl Miss<'_> {
    pub fn is_failure(self) -> bool {
        !matches!(self, Self::Choice(_) | Self::Halt(_))
    }

    /// Whether it only says that nothing gives the length of a sequence.
    pub fn lacks_length(self) -> bool {
        matches!(self, Self::Choice(Choice { options: Options::Lengths, .. }))
    }
}
