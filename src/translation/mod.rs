//! The built-in language's terms as those of a system whose grammar has the same constructs.

mod goals;
mod keywords;

use std::cell::RefCell;

pub use goals::question;
use rustc_hash::FxHashMap;

use crate::error::Error;
use crate::language::syntax::{self, Kind, Lambda, Name, Operator};
use crate::stack;
use crate::system::grammar::{ConstructorId, Meaning, Operation};
use crate::system::term::{Term, Terms};

/// A construct of the built-in language that has operands.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Construct {
    Neg,
    Not,
    Binary(Operator),
    And,
    Or,
    Fun,
    App,
    Rec,
    If0,
    If,
    Val,
    Letrec,
    Def,
    Tuple,
    Proj,
    Alt,
    Sumcase,
    Closure,
    /// One more component or branch.
    Comma,
}

pub struct Translator<'a> {
    pub terms: &'a Terms<'a>,
    constructors: RefCell<FxHashMap<Construct, ConstructorId>>,
    known: RefCell<FxHashMap<&'a syntax::Term<'a>, &'a Term<'a>>>,
}

/// It fails, and names the production, if the system lacks one that is needed.
pub type Translated<'a> = Result<&'a Term<'a>, Error>;

impl Construct {
    /// The productions that it may be, the likeliest first. Each `e` or `x` is an operand.
    fn productions(self) -> &'static [&'static str] {
        match self {
            Self::Neg => &["- e"],
            Self::Not => &["¬ e", "! e"],
            Self::Binary(Operator::Add) => &["e + e"],
            Self::Binary(Operator::Sub) => &["e - e"],
            Self::Binary(Operator::Mul) => &["e × e", "e * e"],
            Self::Binary(Operator::Div) => &["e / e"],
            Self::Binary(Operator::Mod) => &["e % e"],
            Self::Binary(Operator::Eq) => &["e = e"],
            Self::Binary(Operator::Ne) => &["e ≠ e", "e != e"],
            Self::Binary(Operator::Lt) => &["e < e"],
            Self::Binary(Operator::Le) => &["e ≤ e", "e <= e"],
            Self::Binary(Operator::Gt) => &["e > e"],
            Self::Binary(Operator::Ge) => &["e ≥ e", "e >= e"],
            Self::And => &["e && e"],
            Self::Or => &["e || e"],
            Self::Fun => &["λ x . e", "\\ x . e"],
            Self::App => &["e e"],
            Self::Rec => &["μ x . λ x . e"],
            Self::If0 => &["if0 e e e"],
            Self::If => &["if e then e else e"],
            Self::Val => &["val x = e in e", "let x = e in e"],
            Self::Letrec => &["letrec x = e in e", "letrec x ≡ e in e"],
            Self::Def => &["def x ( x ) = e in e"],
            Self::Tuple => &["( e )"],
            Self::Proj => &["e . e"],
            Self::Alt => &["@ e e"],
            Self::Sumcase => &["sumcase e of ( e )"],
            Self::Closure => &["⟨ λ x . e , e ⟩"],
            Self::Comma => &["e , e"],
        }
    }
}

impl<'a> Translator<'a> {
    pub fn new(terms: &'a Terms<'a>) -> Self {
        Self { terms, constructors: RefCell::default(), known: RefCell::default() }
    }

    pub fn node(&self, construct: Construct, operands: &[&'a Term<'a>]) -> Translated<'a> {
        Ok(self.terms.node(self.constructor(construct)?, operands))
    }

    fn constructor(&self, construct: Construct) -> Result<ConstructorId, Error> {
        if let Some(&known) = self.constructors.borrow().get(&construct) {
            return Ok(known);
        }
        let (grammar, productions) = (self.terms.grammar, construct.productions());
        let meaning = if construct == Construct::Comma { Meaning::Append } else { Meaning::Own };
        let find = |production: &&str| {
            let shape =
                || production.split(' ').map(|word| Some(word).filter(|word| !matches!(*word, "e" | "x")));
            let spelled =
                |id: ConstructorId| grammar[id].shape().map(|sign| sign.map(|sign| grammar[sign].text));
            grammar.constructor_ids().find(|&id| grammar[id].meaning == meaning && spelled(id).eq(shape()))
        };
        let lacking = || Error::syntax(format!("the system has no production `{}`", productions[0]));
        let found = productions.iter().find_map(find).ok_or_else(lacking)?;
        Ok(*self.constructors.borrow_mut().entry(construct).or_insert(found))
    }

    /// `e₁, …, eₙ`
    pub fn sequence(&self, items: Vec<&'a Term<'a>>) -> Translated<'a> {
        Ok(self.terms.sequence(self.constructor(Construct::Comma)?, items))
    }

    /// What a rule would write to compute `operation`.
    pub fn operation(&self, operation: Operation, operands: &[&'a Term<'a>]) -> Translated<'a> {
        self.terms
            .operation(operation, operands)
            .ok_or_else(|| Error::syntax("these rules have no such side condition"))
    }

    /// What a rule would write for `body[name := put]`.
    pub fn substitution(&self, body: &'a Term<'a>, name: &'a Term<'a>, put: &'a Term<'a>) -> Translated<'a> {
        let grammar = self.terms.grammar;
        let first = |meaning| {
            grammar.constructor_ids().find(|&id| grammar[id].meaning == meaning).unwrap_or_default()
        };
        let row = self.terms.node(first(Meaning::Replacement(0)), &[name, put]);
        self.operation(Operation::Substitute(0), &[body, self.terms.sequence(first(Meaning::Append), [row])])
    }

    pub fn term(&self, term: &'a syntax::Term<'a>) -> Translated<'a> {
        if let Some(known) = self.known.borrow().get(term) {
            return Ok(known);
        }
        let placed = |error: Error| if error.span().is_some() { error } else { error.at(term.span, "") };
        let translated = stack::grow(|| self.of_kind(term.kind)).map_err(placed)?;
        Ok(self.known.borrow_mut().entry(term).or_insert(translated))
    }

    fn of_kind(&self, kind: Kind<'a>) -> Translated<'a> {
        let (terms, term) = (self.terms, |term| self.term(term));
        let (name, index) =
            (|name: Name| terms.name(name.as_str()), |index: usize| terms.integer(index.into()));
        let all = |items: &[&'a syntax::Term<'a>]| {
            self.sequence(items.iter().map(|item| self.term(item)).collect::<Result<_, _>>()?)
        };
        match kind {
            Kind::Num(integer) => Ok(terms.integer(integer.clone())),
            Kind::Bool(truth) => Ok(terms.truth(truth)),
            Kind::Id(x) => Ok(name(x)),
            Kind::Neg(e) => self.node(Construct::Neg, &[term(e)?]),
            Kind::Not(e) => self.node(Construct::Not, &[term(e)?]),
            Kind::Binary(operator, a, b) => self.node(Construct::Binary(operator), &[term(a)?, term(b)?]),
            Kind::And(a, b) => self.node(Construct::And, &[term(a)?, term(b)?]),
            Kind::Or(a, b) => self.node(Construct::Or, &[term(a)?, term(b)?]),
            Kind::Fun(Lambda { parameter, body }) => {
                self.node(Construct::Fun, &[name(parameter), term(body)?])
            }
            Kind::App(a, b) => self.node(Construct::App, &[term(a)?, term(b)?]),
            Kind::Rec(f, Lambda { parameter, body }) => {
                self.node(Construct::Rec, &[name(f), name(parameter), term(body)?])
            }
            Kind::If0(a, b, c) => self.node(Construct::If0, &[term(a)?, term(b)?, term(c)?]),
            Kind::If(a, b, c) => self.node(Construct::If, &[term(a)?, term(b)?, term(c)?]),
            Kind::Val(x, a, b) => self.node(Construct::Val, &[name(x), term(a)?, term(b)?]),
            Kind::Letrec(x, a, b) => self.node(Construct::Letrec, &[name(x), term(a)?, term(b)?]),
            Kind::Def(f, Lambda { parameter, body }, e) => {
                self.node(Construct::Def, &[name(f), name(parameter), term(body)?, term(e)?])
            }
            Kind::Tuple(items) => self.node(Construct::Tuple, &[all(items)?]),
            Kind::Proj(e, k) => self.node(Construct::Proj, &[term(e)?, index(k)]),
            Kind::Alt(k, e) => self.node(Construct::Alt, &[index(k), term(e)?]),
            Kind::Sumcase(e, branches) => self.node(Construct::Sumcase, &[term(e)?, all(branches)?]),
            Kind::Defined(_, meaning) => term(meaning),
        }
    }
}

/// What `operator` computes.
pub fn operation(operator: Operator) -> Operation {
    match operator {
        Operator::Add => Operation::Add,
        Operator::Sub => Operation::Subtract,
        Operator::Mul => Operation::Multiply,
        Operator::Div => Operation::Divide,
        Operator::Mod => Operation::Remainder,
        Operator::Eq => Operation::Equal,
        Operator::Ne => Operation::Unequal,
        Operator::Lt => Operation::Less,
        Operator::Le => Operation::AtMost,
        Operator::Gt => Operation::Greater,
        Operator::Ge => Operation::AtLeast,
    }
}
