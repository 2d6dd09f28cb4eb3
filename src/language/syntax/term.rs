//! Terms: the one abstract syntax behind every spelling.

use std::fmt;
use std::hash::{Hash, Hasher};

use dashu_int::IBig;

use crate::source::Span;

/// An identifier. [`Terms`](super::Terms) keeps one copy of each, so names compare by address.
#[derive(Clone, Copy, Debug)]
pub struct Name<'a>(pub(super) &'a String);

/// Equal for terms that are written alike, wherever they stand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Shape(pub u32);

/// A term and where it was written. Terms compare by [`Shape`], in constant time.
#[derive(Debug)]
pub struct Term<'a> {
    pub kind: Kind<'a>,
    pub span: Span,
    pub shape: Shape,
    /// Whether it is a canonical form: a constant, a λ, or a tuple or alternative of such.
    pub canonical: bool,
    /// The free names, or `None` where there are too many to be worth listing.
    pub(super) free: Option<&'a [Name<'a>]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind<'a> {
    /// `n`
    Num(&'a IBig),
    /// `true`, `false`
    Bool(bool),
    /// `x`
    Id(Name<'a>),
    /// `-e`
    Neg(&'a Term<'a>),
    /// `!e`
    Not(&'a Term<'a>),
    /// `e + e`, `e < e` and the other operations on two integers
    Binary(Operator, &'a Term<'a>, &'a Term<'a>),
    /// `e && e`
    And(&'a Term<'a>, &'a Term<'a>),
    /// `e || e`
    Or(&'a Term<'a>, &'a Term<'a>),
    /// `λx.e`
    Fun(Lambda<'a>),
    /// `e e`
    App(&'a Term<'a>, &'a Term<'a>),
    /// `μf.λx.e`
    Rec(Name<'a>, Lambda<'a>),
    /// `if0 e e e`
    If0(&'a Term<'a>, &'a Term<'a>, &'a Term<'a>),
    /// `if e then e else e`
    If(&'a Term<'a>, &'a Term<'a>, &'a Term<'a>),
    /// `val x = e in e`
    Val(Name<'a>, &'a Term<'a>, &'a Term<'a>),
    /// `letrec x = e in e`
    Letrec(Name<'a>, &'a Term<'a>, &'a Term<'a>),
    /// `def f(x) = e in e`
    Def(Name<'a>, Lambda<'a>, &'a Term<'a>),
    /// `(e, …, e)`
    Tuple(&'a [&'a Term<'a>]),
    /// `e.k`
    Proj(&'a Term<'a>, usize),
    /// `@k e`
    Alt(usize, &'a Term<'a>),
    /// `sumcase e of (e, …, e)`
    Sumcase(&'a Term<'a>, &'a [&'a Term<'a>]),
    /// A name from `--define`: shown as the name, evaluated as the closed term.
    Defined(Name<'a>, &'a Term<'a>),
}

/// The parameter and body of a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Lambda<'a> {
    pub parameter: Name<'a>,
    pub body: &'a Term<'a>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Add,
    Sub,
    Mul,
    Div,
    Mod,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

/// How tightly an infix construct binds, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Application,
}

/// The names that a construct binds in one of its parts.
#[derive(Clone, Copy, Debug, Default)]
pub struct Scope<'a>([Option<Name<'a>>; 2]);

impl<'a> Scope<'a> {
    pub(super) fn of(name: Name<'a>) -> Self {
        Self([Some(name), None])
    }

    pub(super) fn of_recursive(function: Name<'a>, lambda: Lambda<'a>) -> Self {
        Self([Some(function), Some(lambda.parameter)])
    }

    /// Outermost first.
    pub fn names(self) -> impl Iterator<Item = Name<'a>> {
        self.0.into_iter().flatten()
    }

    pub fn binds(self, name: Name<'a>) -> bool {
        self.0.contains(&Some(name))
    }
}

impl Operator {
    pub fn level(self) -> Level {
        match self {
            Self::Add | Self::Sub => Level::Sum,
            Self::Mul | Self::Div | Self::Mod => Level::Product,
            Self::Eq | Self::Ne | Self::Lt | Self::Le | Self::Gt | Self::Ge => Level::Comparison,
        }
    }
}

impl<'a> Kind<'a> {
    /// The immediate subterms, left to right, each with the names bound in it.
    /// A defined name has none: its term is closed and is not shown.
    pub fn parts(self) -> impl Iterator<Item = (Scope<'a>, &'a Term<'a>)> {
        let open = |term| Some((Scope::default(), term));
        let (fixed, listed): ([_; 3], &[_]) = match self {
            Self::Num(_) | Self::Bool(_) | Self::Id(_) | Self::Defined(..) => ([None; 3], &[]),
            Self::Neg(e) | Self::Not(e) | Self::Proj(e, _) | Self::Alt(_, e) => ([open(e), None, None], &[]),
            Self::Binary(_, a, b) | Self::And(a, b) | Self::Or(a, b) | Self::App(a, b) => {
                ([open(a), open(b), None], &[])
            }
            Self::If0(a, b, c) | Self::If(a, b, c) => ([open(a), open(b), open(c)], &[]),
            Self::Fun(lambda) => ([Some((Scope::of(lambda.parameter), lambda.body)), None, None], &[]),
            Self::Rec(f, lambda) => ([Some((Scope::of_recursive(f, lambda), lambda.body)), None, None], &[]),
            Self::Val(x, bound, body) => ([open(bound), Some((Scope::of(x), body)), None], &[]),
            Self::Letrec(x, bound, body) => {
                ([Some((Scope::of(x), bound)), Some((Scope::of(x), body)), None], &[])
            }
            Self::Def(f, lambda, body) => {
                ([Some((Scope::of_recursive(f, lambda), lambda.body)), Some((Scope::of(f), body)), None], &[])
            }
            Self::Tuple(items) => ([None; 3], items),
            Self::Sumcase(e, branches) => ([open(e), None, None], branches),
        };
        fixed.into_iter().flatten().chain(listed.iter().map(|&term| (Scope::default(), term)))
    }
}

impl<'a> Term<'a> {
    /// Whether it has no free names. With very many in some part of it, the answer is no.
    pub fn is_plainly_closed(&self) -> bool {
        self.free.is_some_and(<[_]>::is_empty)
    }

    /// The term behind any defined names.
    pub fn expanded(&'a self) -> &'a Term<'a> {
        let mut term = self;
        while let Kind::Defined(_, meaning) = term.kind {
            term = meaning;
        }
        term
    }
}

impl PartialEq for Term<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.shape == other.shape
    }
}

impl Eq for Term<'_> {}

impl Hash for Term<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.shape.hash(state);
    }
}

impl<'a> Name<'a> {
    pub fn as_str(self) -> &'a str {
        self.0
    }
}

impl PartialEq for Name<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Name<'_> {}

impl Hash for Name<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::hash(self.0, state);
    }
}

impl fmt::Display for Name<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(self.0)
    }
}
