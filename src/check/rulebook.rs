//! The system that derivations are held against, with what is worked out about it once for all of them.

use std::cell::Cell;

use super::layouts::Vocabulary;
use super::rule_names::RuleNames;
use crate::error::Error;
use crate::letters::{self, ascii_letters, ascii_symbol};
use crate::limits::{Limit, Limits};
use crate::options::{Options, Semantics};
use crate::system::Loaded;
use crate::system::grammar::{ConstructorId, Grammar, Operation, signs};
use crate::system::rules::Line;
use crate::system::search::Scope;
use crate::system::term::{Term, Terms};
use crate::system::writing::{Ways, Writer};

pub struct Rulebook<'a> {
    pub loaded: &'a Loaded<'a>,
    pub terms: &'a Terms<'a>,
    pub grammar: &'a Grammar<'a>,
    pub options: &'a Options,
    /// Which of the built-in semantics it states, if it stands for the built-in language.
    pub semantics: Option<Semantics>,
    pub vocabulary: Vocabulary<'a>,
    /// How each sort of map is written.
    pub ways: Vec<Ways>,
    /// The binders that a rule's `gen` adds, whose order means nothing.
    pub quantifiers: Vec<ConstructorId>,
    /// Some line of a rule, which every scope needs.
    line: &'a Line<'a>,
    most_work: Cell<usize>,
}

impl<'a> Rulebook<'a> {
    pub fn new(
        loaded: &'a Loaded<'a>,
        semantics: Option<Semantics>,
        options: &'a Options,
    ) -> Result<Self, Error> {
        let (terms, grammar) = (loaded.terms, loaded.terms.grammar);
        let first =
            loaded.rules.first().ok_or_else(|| Error::usage("the system has no rules to check against"))?;
        let vocabulary = Vocabulary {
            rules: RuleNames::new(loaded.rules, semantics.map(|_| &options.notation)),
            terminals: grammar.terminals.iter().filter(|own| own.is_own).map(|own| own.text).collect(),
            judgment_signs: match semantics {
                Some(_) => arrows(options).into_iter().chain(["⊢", "|-"].map(str::to_owned)).collect(),
                None => judgment_signs(grammar),
            },
            is_built_in: semantics.is_some(),
        };
        let lines = loaded.rules.iter().flat_map(|rule| rule.above().chain([rule.conclusion]));
        let quantifiers =
            lines.flat_map(|line| line.pattern.parts()).filter_map(|part| match part.operation() {
                Some(Operation::Generalise(quantifier)) => Some(grammar[quantifier].constructor),
                _ => None,
            });
        let (ways, quantifiers) = (Writer::after(terms, &loaded.ways()).ways, quantifiers.collect());
        let (line, most_work) = (first.conclusion, Cell::new(usize::MAX));
        Ok(Self {
            loaded,
            terms,
            grammar,
            options,
            semantics,
            vocabulary,
            ways,
            quantifiers,
            line,
            most_work,
        })
    }

    /// One with no unknowns, to compute in.
    pub fn scope(&self) -> Scope<'a> {
        Scope::new(self.loaded.store, &[], self.line, 0)
    }

    /// Whether two terms are equal, as far as their blanks let that be told.
    pub fn are_same(&self, a: &'a Term<'a>, b: &'a Term<'a>) -> bool {
        a == b || self.scope().unify(a, b).is_ok()
    }

    /// From now on, so much more work may be spent.
    pub fn allow(&self, work: usize) {
        self.most_work.set(self.terms.work().saturating_add(work));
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

/// The arrows that a built-in judgment may have, the longest first.
pub fn arrows(options: &Options) -> Vec<String> {
    let standard = letters::ARROWS.into_iter().filter(|arrow| *arrow != "↦");
    let all = standard.chain(options.notation.arrow.as_deref());
    let mut arrows: Vec<_> =
        all.flat_map(|arrow| [arrow.to_owned(), ascii_letters(ascii_symbol(arrow))]).collect();
    arrows.sort_by_key(|arrow| std::cmp::Reverse(arrow.len()));
    arrows
}

fn judgment_signs(grammar: &Grammar) -> Vec<String> {
    let own = grammar.forms.iter().flat_map(|form| grammar[form.constructor].shape().flatten());
    let telling =
        own.map(|sign| grammar[sign].text).filter(|sign| !letters::is_bracket(sign) && *sign != ",");
    telling.flat_map(|sign| signs::spellings(sign).into_iter().chain([sign.to_owned()])).collect()
}
