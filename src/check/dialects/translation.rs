//! The built-in language's terms as those of the rule file that states its semantics.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use crate::language::syntax::{self, Kind, Lambda, Name, Operator};
use crate::stack;
use crate::system::grammar::{ConstructorId, Meaning, Operation};
use crate::system::term::{Term, Terms};

pub struct Translator<'a> {
    pub terms: &'a Terms<'a>,
    /// The constructors of terms, each by its signs with `_` for an operand.
    shapes: FxHashMap<String, ConstructorId>,
    known: RefCell<FxHashMap<&'a syntax::Term<'a>, &'a Term<'a>>>,
}

impl<'a> Translator<'a> {
    pub fn new(terms: &'a Terms<'a>) -> Self {
        let grammar = terms.grammar;
        let shape = |id: ConstructorId| {
            let signs = grammar[id].shape().map(|sign| sign.map_or("_", |sign| grammar[sign].text));
            (String::from_iter(signs).replace('≡', "="), id)
        };
        let own = grammar
            .constructor_ids()
            .filter(|&id| matches!(grammar[id].meaning, Meaning::Own | Meaning::Append));
        Self { terms, shapes: own.map(shape).collect(), known: RefCell::default() }
    }

    pub fn node(&self, shape: &str, operands: &[&'a Term<'a>]) -> &'a Term<'a> {
        self.shapes.get(shape).map_or_else(|| self.terms.hole(0), |&own| self.terms.node(own, operands))
    }

    /// `e₁, …, eₙ`
    pub fn sequence(&self, items: Vec<&'a Term<'a>>) -> &'a Term<'a> {
        items
            .into_iter()
            .fold(self.terms.node(ConstructorId::NIL, &[]), |before, item| self.node("_,_", &[before, item]))
    }

    pub fn operation(&self, operation: Operation, operands: &[&'a Term<'a>]) -> &'a Term<'a> {
        let grammar = self.terms.grammar;
        let own = grammar.constructor_ids().find(|&id| grammar[id].meaning == Meaning::Operation(operation));
        own.map_or_else(|| self.terms.hole(0), |own| self.terms.node(own, operands))
    }

    pub fn term(&self, term: &'a syntax::Term<'a>) -> &'a Term<'a> {
        if let Some(known) = self.known.borrow().get(term) {
            return known;
        }
        let translated = stack::grow(|| self.of_kind(term.kind));
        self.known.borrow_mut().entry(term).or_insert(translated)
    }

    fn of_kind(&self, kind: Kind<'a>) -> &'a Term<'a> {
        let (terms, term) = (self.terms, |term| self.term(term));
        let (name, index) =
            (|name: Name| terms.name(name.as_str()), |index: usize| terms.integer(index.into()));
        let all = |items: &[&'a syntax::Term<'a>]| {
            self.sequence(items.iter().map(|item| self.term(item)).collect())
        };
        match kind {
            Kind::Num(integer) => terms.integer(integer.clone()),
            Kind::Bool(truth) => terms.truth(truth),
            Kind::Id(x) => name(x),
            Kind::Neg(e) => self.node("-_", &[term(e)]),
            Kind::Not(e) => self.node("!_", &[term(e)]),
            Kind::Binary(operator, a, b) => self.node(meaning(operator).0, &[term(a), term(b)]),
            Kind::And(a, b) => self.node("_&&_", &[term(a), term(b)]),
            Kind::Or(a, b) => self.node("_||_", &[term(a), term(b)]),
            Kind::Fun(Lambda { parameter, body }) => self.node("λ_._", &[name(parameter), term(body)]),
            Kind::App(a, b) => self.node("__", &[term(a), term(b)]),
            Kind::Rec(f, Lambda { parameter, body }) => {
                self.node("μ_.λ_._", &[name(f), name(parameter), term(body)])
            }
            Kind::If0(a, b, c) => self.node("if0___", &[term(a), term(b), term(c)]),
            Kind::If(a, b, c) => self.node("if_then_else_", &[term(a), term(b), term(c)]),
            Kind::Val(x, a, b) => self.node("val_=_in_", &[name(x), term(a), term(b)]),
            Kind::Letrec(x, a, b) => self.node("letrec_=_in_", &[name(x), term(a), term(b)]),
            Kind::Def(f, Lambda { parameter, body }, e) => {
                self.node("def_(_)=_in_", &[name(f), name(parameter), term(body), term(e)])
            }
            Kind::Tuple(items) => self.node("(_)", &[all(items)]),
            Kind::Proj(e, k) => self.node("_._", &[term(e), index(k)]),
            Kind::Alt(k, e) => self.node("@__", &[index(k), term(e)]),
            Kind::Sumcase(e, branches) => self.node("sumcase_of(_)", &[term(e), all(branches)]),
            Kind::Defined(_, meaning) => term(meaning),
        }
    }
}

/// The shape of `operator`'s terms, and what it computes.
pub fn meaning(operator: Operator) -> (&'static str, Operation) {
    match operator {
        Operator::Add => ("_+_", Operation::Add),
        Operator::Sub => ("_-_", Operation::Subtract),
        Operator::Mul => ("_×_", Operation::Multiply),
        Operator::Div => ("_/_", Operation::Divide),
        Operator::Mod => ("_%_", Operation::Remainder),
        Operator::Eq => ("_=_", Operation::Equal),
        Operator::Ne => ("_≠_", Operation::Unequal),
        Operator::Lt => ("_<_", Operation::Less),
        Operator::Le => ("_≤_", Operation::AtMost),
        Operator::Gt => ("_>_", Operation::Greater),
        Operator::Ge => ("_≥_", Operation::AtLeast),
    }
}
