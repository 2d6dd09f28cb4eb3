//! The names of the rules.

use crate::language::syntax::{Kind, Operator, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Rule {
    Num,
    Bool,
    Id,
    Fun,
    /// Under substitution, a tuple or alternative that is already a canonical form.
    Canon,
    Binary(Operator),
    Neg,
    Not,
    App,
    If0True,
    If0False,
    Rec,
    Val,
    Def,
    Letrec,
    IfTrue,
    IfFalse,
    AndTrue,
    AndFalse,
    OrTrue,
    OrFalse,
    Tuple,
    Proj,
    Alt,
    Sumcase,
    // In an unfinished derivation, the premise that picks between two rules may have no value.
    If0,
    If,
    And,
    Or,
}

impl Rule {
    /// The rule that the form of `term` calls for, before any premise is known.
    pub fn first_for<'a>(term: &'a Term<'a>) -> Self {
        match term.kind {
            Kind::Num(_) => Self::Num,
            Kind::Bool(_) => Self::Bool,
            Kind::Id(_) => Self::Id,
            Kind::Neg(_) => Self::Neg,
            Kind::Not(_) => Self::Not,
            Kind::Binary(operator, ..) => Self::Binary(operator),
            Kind::And(..) => Self::And,
            Kind::Or(..) => Self::Or,
            Kind::Fun(_) => Self::Fun,
            Kind::App(..) => Self::App,
            Kind::Rec(..) => Self::Rec,
            Kind::If0(..) => Self::If0,
            Kind::If(..) => Self::If,
            Kind::Val(..) => Self::Val,
            Kind::Letrec(..) => Self::Letrec,
            Kind::Def(..) => Self::Def,
            Kind::Tuple(_) => Self::Tuple,
            Kind::Proj(..) => Self::Proj,
            Kind::Alt(..) => Self::Alt,
            Kind::Sumcase(..) => Self::Sumcase,
            Kind::Defined(..) => Self::first_for(term.expanded()),
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Num => "Num",
            Self::Bool => "Bool",
            Self::Id => "Id",
            Self::Fun => "Fun",
            Self::Canon => "Canon",
            Self::Binary(Operator::Add) => "Add",
            Self::Binary(Operator::Sub) => "Sub",
            Self::Binary(Operator::Mul) => "Mul",
            Self::Binary(Operator::Div) => "Div",
            Self::Binary(Operator::Mod) => "Mod",
            Self::Binary(Operator::Eq) => "Eq",
            Self::Binary(Operator::Ne) => "Ne",
            Self::Binary(Operator::Lt) => "Lt",
            Self::Binary(Operator::Le) => "Le",
            Self::Binary(Operator::Gt) => "Gt",
            Self::Binary(Operator::Ge) => "Ge",
            Self::Neg => "Neg",
            Self::Not => "Not",
            Self::App => "App",
            Self::If0True => "If0-true",
            Self::If0False => "If0-false",
            Self::Rec => "Rec",
            Self::Val => "Val",
            Self::Def => "Def",
            Self::Letrec => "Letrec",
            Self::IfTrue => "If-true",
            Self::IfFalse => "If-false",
            Self::AndTrue => "And-true",
            Self::AndFalse => "And-false",
            Self::OrTrue => "Or-true",
            Self::OrFalse => "Or-false",
            Self::Tuple => "Tuple",
            Self::Proj => "Proj",
            Self::Alt => "Alt",
            Self::Sumcase => "Sumcase",
            Self::If0 => "If0",
            Self::If => "If",
            Self::And => "And",
            Self::Or => "Or",
        }
    }

    /// What is known of this rule before its first premise picks it out of two.
    pub fn undecided(self) -> Self {
        match self {
            Self::If0True | Self::If0False => Self::If0,
            Self::IfTrue | Self::IfFalse => Self::If,
            Self::AndTrue | Self::AndFalse => Self::And,
            Self::OrTrue | Self::OrFalse => Self::Or,
            _ => self,
        }
    }
}
