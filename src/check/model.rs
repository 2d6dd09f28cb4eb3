//! The model answer: the steps that a question needs, and what of each is the student's to write.
//!
//! It only says how much each part is worth. Whether a step is right is still told by its rule.

use std::cell::{Cell, RefCell};

use rustc_hash::FxHashMap;
use typed_arena::Arena;

use super::blame::Standing;
use super::claim::{Claim, is_input, is_output};
use super::rulebook::Rulebook;
use super::written::{By, Written};
use crate::error::Error;
use crate::source::Span;
use crate::stack;
use crate::system::grammar::Role;
use crate::system::rules::RuleId;
use crate::system::search::{self, Answer};

pub struct Part<'a> {
    pub claim: Claim<'a>,
    /// `None` unless the search has derived it. Only then is its claim known to be right.
    pub rule: Option<RuleId>,
    pub asked: Asked,
    pub premises: &'a [&'a Part<'a>],
    /// How many steps have something asked of them, with those above it.
    pub worth: f64,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Asked {
    Whole,
    /// A bit for each slot that a sheet leaves blank, and whether it leaves the rule's name blank.
    Blanks(u64, bool),
}

pub enum Found<'a> {
    Derived(&'a Answer<'a>),
    Underivable,
    /// The search could not tell.
    Unknown,
}

#[derive(Default)]
pub struct ModelArenas<'a> {
    parts: Arena<Part<'a>>,
    premises: Arena<&'a Part<'a>>,
}

pub struct Modeller<'m, 'a> {
    book: &'m Rulebook<'a>,
    arenas: &'a ModelArenas<'a>,
    made: RefCell<FxHashMap<*const Answer<'a>, &'a Part<'a>>>,
    /// How much more its searches may do. One that cannot tell ends them all.
    work: Cell<usize>,
}

impl Asked {
    pub fn count(self) -> u32 {
        match self {
            Self::Whole => 1,
            Self::Blanks(slots, name) => slots.count_ones() + u32::from(name),
        }
    }
}

impl<'m, 'a> Modeller<'m, 'a> {
    pub fn new(book: &'m Rulebook<'a>, arenas: &'a ModelArenas<'a>, may_search: bool) -> Self {
        let work = Cell::new(if may_search { book.options.limits.work() } else { 0 });
        Self { book, arenas, made: RefCell::default(), work }
    }

    /// A derivation of `claim`, or else of its inputs with any outputs.
    pub fn search(&self, claim: Claim<'a>) -> Found<'a> {
        let (terms, loaded, before) = (self.book.terms, self.book.loaded, self.book.terms.work());
        if self.work.get() == 0
            || claim.form.is_none()
            || claim.of_kind(terms, is_input).any(|it| !it.is_ground)
        {
            return Found::Unknown;
        }
        let find = |is_open: &dyn Fn(usize) -> bool| {
            let goal = claim.with(terms, is_output, |slot| {
                if is_open(slot) { terms.hole(slot) } else { claim.slots[slot] }
            });
            let Ok(question) = loaded.ask(goal.term(terms), Span::default()) else { return Found::Unknown };
            match self.book.aside(|| search::search(loaded.setting(false), question, 1)) {
                Ok(search) => match (search.answers().first(), search.halt) {
                    (Some(answer), _) => Found::Derived(answer),
                    // The search cannot make up what is to be assumed, such as an invariant.
                    (None, None) if self.book.grammar.forms.iter().all(|form| form.role != Role::Assumed) => {
                        Found::Underivable
                    }
                    (None, _) => Found::Unknown,
                },
                Err(_) => Found::Unknown,
            }
        };
        let found = match find(&|slot| !claim.slots[slot].is_ground) {
            Found::Underivable if claim.of_kind(terms, is_output).any(|it| it.is_ground) => find(&|_| true),
            found => found,
        };
        let left = self.work.get().saturating_sub(terms.work() - before);
        self.work.set(if matches!(found, Found::Unknown) { 0 } else { left });
        found
    }

    /// All of `answer` is asked for.
    pub fn of_answer(&self, answer: &'a Answer<'a>) -> &'a Part<'a> {
        if let Some(made) = self.made.borrow().get(&std::ptr::from_ref(answer)) {
            return made;
        }
        let premises = self.spoken(answer).map(|premise| stack::grow(|| self.of_answer(premise))).collect();
        let part = self.part(self.claim(answer), Some(answer.rule.id), Asked::Whole, premises);
        self.made.borrow_mut().insert(answer, part);
        part
    }

    /// What the `sheet` leaves open at its step `index`, which `answer` derives.
    pub fn of_sheet(
        &self,
        sheet: &Written<'a>,
        index: usize,
        answer: Option<&'a Answer<'a>>,
    ) -> Result<&'a Part<'a>, Error> {
        let step = &sheet.steps[sheet.uncited(index)];
        let (mut due, mut premises) =
            (Vec::from_iter(answer.into_iter().flat_map(|it| self.spoken(it))), Vec::new());
        let mut follows_answer = true;
        for premise in step.premises().filter(|&it| !self.book.is_optional(sheet.steps[it].claim.form)) {
            let claim = sheet.steps[premise].claim;
            let place = due
                .iter()
                .position(|it| claim.form.is_none() || self.book.agree(claim, self.claim(it), is_input));
            follows_answer &= place.is_some();
            // Those before it are left out of the sheet.
            premises.extend(due.drain(..place.unwrap_or(0)).map(|answer| self.of_answer(answer)));
            let derived = place.map(|_| due.remove(0));
            premises.push(stack::grow(|| self.of_sheet(sheet, premise, derived))?);
        }
        premises.extend(due.into_iter().filter(|_| follows_answer).map(|answer| self.of_answer(answer)));
        if step.is_elided() && (answer.is_none() || !follows_answer) {
            premises.push(self.unknown());
        }
        let slots = step
            .written
            .operands
            .iter()
            .zip(0..u64::BITS)
            .map(|(slot, nth)| u64::from(slot.has_hole()) << nth);
        let asked = if step.claim.form.is_none() {
            Asked::Whole
        } else {
            Asked::Blanks(slots.sum(), step.by == By::Blank)
        };
        self.book.terms.spend(8);
        self.book.check_work()?;
        let claim = answer.map_or(step.claim, |answer| self.claim(answer));
        Ok(self.part(claim, answer.filter(|_| follows_answer).map(|it| it.rule.id), asked, premises))
    }

    /// Where the search has no derivation, the steps that the student's own rules ask for take its place.
    pub fn of_own(
        &self,
        written: &Written<'a>,
        standings: &[Standing],
        index: usize,
    ) -> Result<&'a Part<'a>, Error> {
        let index = written.uncited(index);
        let (step, standing, mut premises) = (&written.steps[index], standings[index], Vec::new());
        for premise in step.premises().filter(|&it| !self.book.is_optional(written.steps[it].claim.form)) {
            premises.push(
                match (standing.is_applied || step.unread.is_some()) && !standings[premise].is_misplaced {
                    true => stack::grow(|| self.of_own(written, standings, premise))?,
                    false => self.unknown(),
                },
            );
        }
        premises.extend((standing.lacks_premise || step.is_elided()).then(|| self.unknown()));
        self.book.terms.spend(8);
        self.book.check_work().map(|()| self.part(step.claim, None, Asked::Whole, premises))
    }

    fn unknown(&self) -> &'a Part<'a> {
        self.part(Claim::BLANK, None, Asked::Whole, Vec::new())
    }

    fn part(
        &self,
        claim: Claim<'a>,
        rule: Option<RuleId>,
        asked: Asked,
        premises: Vec<&'a Part<'a>>,
    ) -> &'a Part<'a> {
        let worth =
            premises.iter().fold(f64::from(asked.count().min(1)), |worth, premise| worth + premise.worth);
        self.arenas.parts.alloc(Part {
            claim,
            rule,
            asked,
            premises: self.arenas.premises.alloc_extend(premises),
            worth,
        })
    }

    /// The premises of `answer` that must be written.
    fn spoken(&self, answer: &'a Answer<'a>) -> impl Iterator<Item = &'a Answer<'a>> {
        answer.premises.iter().copied().filter(|premise| !self.book.is_optional(Some(premise.goal.form)))
    }

    fn claim(&self, answer: &'a Answer<'a>) -> Claim<'a> {
        let mut scope = self.book.scope();
        let slots = Vec::from_iter(answer.import(&mut scope).iter().map(|slot| scope.anonymous(slot)));
        Claim { form: Some(answer.goal.form), slots: self.book.terms.list(&slots) }
    }
}
