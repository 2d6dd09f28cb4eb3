//! Random programs for the property tests. The seed is fixed, so every run tries the same ones.

use bigstep::Semantics::{self, Env, Subst};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

use crate::oracle::{Name, Term};

/// Few, so that they shadow each other. `e1` is also what an abbreviation would be called.
const NAMES: [Name; 6] = ["x", "y", "f", "n'", "long_name", "e1"];
const ARITHMETIC: [&str; 5] = ["+", "-", "*", "/", "%"];
const COMPARISONS: [&str; 6] = ["=", "!=", "<", "<=", ">", ">="];

/// `PROPTEST_CASES` and `PROPTEST_RNG_SEED` try more, or others.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

pub fn semantics() -> impl Strategy<Value = Semantics> {
    prop_oneof![Just(Env), Just(Subst)]
}

/// Any term at all. Most are stuck.
pub fn any_term() -> impl Strategy<Value = Term> {
    let name = || select(&NAMES[..]);
    let leaf = prop_oneof![
        (-3..4_i128).prop_map(Term::Num),
        any::<bool>().prop_map(Term::Bool),
        name().prop_map(Term::Id)
    ];
    leaf.prop_recursive(4, 24, 3, move |e| {
        let one = || e.clone().prop_map(Box::new);
        let two = || [e.clone(), e.clone()].prop_map(Box::new);
        let three = || [e.clone(), e.clone(), e.clone()].prop_map(Box::new);
        let infix = select([&ARITHMETIC[..], &COMPARISONS, &["&&", "||"]].concat());
        prop_oneof![
            1 => (select(&["-", "!"][..]), one()).prop_map(|(sign, e)| Term::Prefix(sign, e)),
            4 => (infix, two()).prop_map(|(sign, e)| Term::Infix(sign, e)),
            2 => (name(), one()).prop_map(|(x, e)| Term::Fun(x, e)),
            2 => two().prop_map(Term::App),
            1 => (name(), name(), one()).prop_map(|(f, x, e)| Term::Rec(f, x, e)),
            1 => three().prop_map(Term::If0),
            1 => three().prop_map(Term::If),
            1 => (name(), two()).prop_map(|(x, e)| Term::Val(x, e)),
            1 => (name(), two()).prop_map(|(x, e)| Term::Letrec(x, e)),
            1 => (name(), name(), two()).prop_map(|(f, x, e)| Term::Def(f, x, e)),
            1 => vec(e.clone(), 2..4).prop_map(Term::Tuple),
            1 => (one(), 0..3_usize).prop_map(|(e, k)| Term::Proj(e, k)),
            1 => (0..3_usize, one()).prop_map(|(k, e)| Term::Alt(k, e)),
            1 => (one(), vec(e.clone(), 1..3)).prop_map(|(e, all)| Term::Sumcase(e, all)),
        ]
    })
}

/// A closed program with an integer value, which both semantics accept, and that value.
pub fn program() -> impl Strategy<Value = (Term, i128)> {
    let typed =
        vec(any::<u8>(), 8..60).prop_map(|choices| Builder { choices, scope: Vec::new() }.term(Type::Int, 4));
    typed.prop_filter_map("it has no value", |term| Some((term.clone(), term.integer().ok()??)))
}

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Int,
    Bool,
    /// From integers to integers.
    Function,
    /// An integer and a function.
    Pair,
    /// `@0` of an integer, or `@1` of a pair.
    Sum,
    /// A recursive function's own name, which only the guarded call may use.
    Hidden,
}

/// Builds a well-typed term from a list of choices. Fewer and smaller choices give a simpler term.
struct Builder {
    choices: Vec<u8>,
    scope: Vec<(Name, Type)>,
}

impl Builder {
    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[usize::from(self.choices.pop().unwrap_or(0)) % options.len()]
    }

    fn under(&mut self, names: &[(Name, Type)], wanted: Type, depth: u32) -> Term {
        self.scope.extend(names);
        let term = self.term(wanted, depth);
        self.scope.truncate(self.scope.len() - names.len());
        term
    }

    fn term(&mut self, wanted: Type, depth: u32) -> Term {
        let forms: &[u8] = &[0, 1, 1, 1, 1, 2, 3, 4, 5, 6];
        let (form, d) = (if depth == 0 { 0 } else { self.pick(forms) }, depth.saturating_sub(1));
        let x = self.pick(&NAMES);
        match form {
            0 if self.scope.iter().rfind(|(y, _)| x == *y) == Some(&(x, wanted)) => Term::Id(x),
            0 if wanted == Type::Int => self.leaf(),
            0 | 1 => self.introduction(wanted, d),
            2 => Term::If0(Box::new([self.term(Type::Int, d), self.term(wanted, d), self.term(wanted, d)])),
            3 => {
                let types = [Type::Int, Type::Function, Type::Bool, Type::Pair, Type::Sum];
                let bound = self.pick(&types);
                Term::Val(x, Box::new([self.term(bound, d), self.under(&[(x, bound)], wanted, d)]))
            }
            4 | 5 => {
                let (n, body) = self.recursion(x, d);
                let rest = self.under(&[(x, Type::Function)], wanted, d);
                match form {
                    4 => Term::Letrec(x, Box::new([Term::Fun(n, Box::new(body)), rest])),
                    _ => Term::Def(x, n, Box::new([body, rest])),
                }
            }
            _ => Term::If(Box::new([self.term(Type::Bool, d), self.term(wanted, d), self.term(wanted, d)])),
        }
    }

    fn leaf(&mut self) -> Term {
        match self.scope.last() {
            Some(&(x, Type::Int)) => Term::Id(x),
            _ => Term::Num(self.pick(&[1, 0, 2, 3, -1, 7, 1_000_000_007])),
        }
    }

    /// A term whose outermost construct suits only the type `wanted`.
    fn introduction(&mut self, wanted: Type, d: u32) -> Term {
        let forms: &[u8] = &[0, 1, 1, 1, 2, 3, 4];
        let (form, x) = (if d == 0 { 0 } else { self.pick(forms) }, self.pick(&NAMES));
        let mut two = |a, b| Box::new([self.term(a, d), self.term(b, d)]);
        match (wanted, form) {
            (Type::Int, 0) => {
                let operands = two(Type::Int, Type::Int);
                Term::Infix(self.pick(&ARITHMETIC), operands)
            }
            (Type::Int, 1) => Term::App(two(Type::Function, Type::Int)),
            (Type::Int, 2) => Term::Prefix("-", Box::new(self.term(Type::Int, d))),
            (Type::Int, 3) => Term::Proj(Box::new(self.term(Type::Pair, d)), 0),
            (Type::Int, _) => {
                let second = Term::Fun(x, Box::new(self.under(&[(x, Type::Pair)], Type::Int, d)));
                Term::Sumcase(Box::new(self.term(Type::Sum, d)), vec![self.term(Type::Function, d), second])
            }
            (Type::Bool, 0) => Term::Bool(self.pick(&[true, false])),
            (Type::Bool, 1) => {
                let operands = two(Type::Int, Type::Int);
                Term::Infix(self.pick(&COMPARISONS), operands)
            }
            (Type::Bool, 2) => Term::Prefix("!", Box::new(self.term(Type::Bool, d))),
            (Type::Bool, _) => Term::Infix(if form == 3 { "&&" } else { "||" }, two(Type::Bool, Type::Bool)),
            (Type::Function, 1) => {
                let (n, body) = self.recursion(x, d);
                Term::Rec(x, n, Box::new(body))
            }
            (Type::Function, 2) => Term::Proj(Box::new(self.term(Type::Pair, d)), 1),
            (Type::Function, _) => Term::Fun(x, Box::new(self.under(&[(x, Type::Int)], Type::Int, d))),
            (Type::Pair, _) => Term::Tuple(two(Type::Int, Type::Function).to_vec()),
            (_, 0 | 2 | 3) => Term::Alt(0, Box::new(self.term(Type::Int, d))),
            _ => Term::Alt(1, Box::new(self.term(Type::Pair, d))),
        }
    }

    /// The parameter and body of a function `f` that counts down. It may make each call twice.
    fn recursion(&mut self, f: Name, d: u32) -> (Name, Term) {
        let n = if f == "x" { "y" } else { "x" };
        let infix = |sign, a, b| Term::Infix(sign, Box::new([a, b]));
        let call = || Term::App(Box::new([Term::Id(f), infix("-", Term::Id(n), Term::Num(1))]));
        let scope = [(f, Type::Hidden), (n, Type::Int)];
        let other = if self.pick(&[false, true]) { call() } else { self.under(&scope, Type::Int, d / 2) };
        (
            n,
            Term::If0(Box::new([
                Term::Id(n),
                self.under(&scope, Type::Int, d / 2),
                infix("+", other, call()),
            ])),
        )
    }
}
