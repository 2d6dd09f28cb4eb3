//! The system that derivations are held against, with what is worked out about it once for all of them.

use std::cell::{Cell, RefCell};

use rustc_hash::FxHashMap;

use super::claim::Claim;
use super::idiom::Idiom;
use crate::derivation::SlotKind;
use crate::error::Error;
use crate::limits::{Limit, Limits};
use crate::options::Options;
use crate::system::Loaded;
use crate::system::grammar::{ConstructorId, FormId, Grammar, Operation, Role, SortId};
use crate::system::machine::Scope;
use crate::system::rules::{Rule, RuleId};
use crate::system::term::{Term, Terms};
use crate::system::writing::{Ways, Writer};

pub struct Rulebook<'a> {
    pub loaded: &'a Loaded<'a>,
    pub terms: &'a Terms<'a>,
    pub grammar: &'a Grammar<'a>,
    pub options: &'a Options,
    pub idiom: Idiom<'a>,
    /// How each sort of map is written.
    pub ways: Vec<Ways>,
    /// The binders that a rule's `gen` adds, whose order means nothing.
    pub quantifiers: Vec<ConstructorId>,
    /// Each term that stands in a place of another sort than its own, as it is made to pass there, and back.
    coerced: RefCell<FxHashMap<(&'a Term<'a>, SortId), &'a Term<'a>>>,
    strays: RefCell<FxHashMap<&'a Term<'a>, &'a Term<'a>>>,
    most_work: Cell<usize>,
}

impl<'a> Rulebook<'a> {
    pub fn new(loaded: &'a Loaded<'a>, idiom: Idiom<'a>, options: &'a Options) -> Result<Self, Error> {
        let (terms, grammar) = (loaded.terms, loaded.terms.grammar);
        if loaded.rules.is_empty() {
            return Err(Error::usage("the system has no rules to check against"));
        }
        let lines = loaded.rules.iter().flat_map(Rule::lines);
        let quantifiers =
            lines.flat_map(|line| line.pattern.parts()).filter_map(|part| match part.operation() {
                Some(Operation::Generalise(quantifier)) => Some(grammar[quantifier].constructor),
                _ => None,
            });
        let (ways, quantifiers) = (Writer::after(terms, &loaded.ways()).ways, quantifiers.collect());
        let (most_work, (coerced, strays)) = (Cell::new(usize::MAX), Default::default());
        Ok(Self { loaded, terms, grammar, options, idiom, ways, quantifiers, coerced, strays, most_work })
    }

    pub fn rule(&self, id: RuleId) -> &'a Rule<'a> {
        &self.loaded.rules[id.0]
    }

    /// One to compute in, with terms that have no unknowns.
    pub fn scope(&self) -> Scope<'a> {
        let any = &self.loaded.rules[0];
        Scope::new(self.loaded.universe, &any.variables, any.conclusion, 0)
    }

    /// `term`, made to pass for one of `sort`. It is then wrong only where a rule looks into it.
    pub fn stray(&self, term: &'a Term<'a>, sort: SortId) -> &'a Term<'a> {
        self.coerced.borrow_mut().entry((term, sort)).or_insert_with(|| {
            let coerced = self.terms.coerced(term, self.grammar[sort].within);
            self.strays.borrow_mut().insert(coerced, term);
            coerced
        })
    }

    /// What was written, if `term` is a stray, or else `term`.
    pub fn as_written(&self, term: &'a Term<'a>) -> &'a Term<'a> {
        self.strays.borrow().get(term).copied().unwrap_or(term)
    }

    /// Whether two terms are equal, as far as their blanks let that be told.
    pub fn are_same(&self, a: &'a Term<'a>, b: &'a Term<'a>) -> bool {
        a == b || self.scope().unify(a, b).is_ok()
    }

    /// The same for the slots of two claims whose kind `is_wanted`.
    pub fn agree(&self, a: Claim<'a>, b: Claim<'a>, is_wanted: fn(SlotKind) -> bool) -> bool {
        a.form == b.form
            && a.places(self.terms, is_wanted).all(|slot| self.are_same(a.slots[slot], b.slots[slot]))
    }

    /// Whether a premise of this `form` may be left out. It then earns nothing.
    pub fn is_optional(&self, form: Option<FormId>) -> bool {
        form.is_some_and(|form| self.grammar[form].role != Role::Shown)
    }

    pub fn is_assumed(&self, form: Option<FormId>) -> bool {
        form.is_some_and(|form| self.grammar[form].role == Role::Assumed)
    }

    /// From now on, so much more work may be spent.
    pub fn allow(&self, work: usize) {
        self.most_work.set(self.terms.work().saturating_add(work));
    }

    /// Does `work` that the marks can do without, and so leaves as much to be spent as there was.
    pub fn aside<T>(&self, work: impl FnOnce() -> T) -> T {
        let (left, result) = (self.most_work.get().saturating_sub(self.terms.work()), work());
        self.allow(left);
        result
    }

    /// Refuses to read a line that is longer than a program may be, or to read on when the work is spent.
    pub fn check_line(&self, text: &str) -> Result<(), Error> {
        let limits = self.options.limits;
        if text.len() > limits.input.max(Limits::default().input) {
            Err(limits.passed(Limit::Input))
        } else {
            self.check_work()
        }
    }

    pub fn check_work(&self) -> Result<(), Error> {
        if self.terms.work() > self.most_work.get() {
            Err(self.options.limits.passed(Limit::Checking))
        } else {
            Ok(())
        }
    }
}
