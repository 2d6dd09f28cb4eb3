//! Finds the part of the program that a failure is about.
//!
//! It goes along the trail of goals. A rule's conclusion takes the program apart, so each of its metavariables gets
//! a place in the text, and passes that on to the premise that uses it. A term that comes from elsewhere, as a
//! closure's body does, has a place only if the program holds it just once.

use rustc_hash::FxHashMap;

use crate::derivation::SlotKind;
use crate::source::Span;
use crate::stack;
use crate::system::grammar::{ConstructorId, Form, Meaning, Operation};
use crate::system::loaded::Loaded;
use crate::system::machine::{Machine, Pass};
use crate::system::parser::Occurrence;
use crate::system::rules::{Line, Pattern, Question, Start};
use crate::system::term::{Term, Terms};

#[derive(Clone, Copy)]
pub struct Culprit {
    pub span: Span,
    /// Whether it is the subject itself, and not the last part on the way there whose place could be told.
    pub is_exact: bool,
}

/// A place in the text, or a term that a rule has put together from such places.
struct Place<'a> {
    constructor: Option<ConstructorId>,
    /// What the text has there.
    written: Option<(&'a Term<'a>, Span)>,
    operands: Vec<Option<usize>>,
}

struct Program<'a> {
    terms: &'a Terms<'a>,
    places: Vec<Place<'a>>,
    by_term: FxHashMap<&'a Term<'a>, Vec<usize>>,
}

/// The place of each part of a rule's conclusion, as that is written.
type Parts<'a> = FxHashMap<&'a Term<'a>, usize>;

/// The subject of the last of `asking`. Each of those is stopped at a premise, which the next is to derive.
pub fn find<'a>(loaded: &Loaded<'a>, question: &Question<'a>, asking: &[&Machine<'a>]) -> Culprit {
    let (mut program, mut goal) = Program::read(loaded, question);
    let mut culprit = Culprit { span: question.line.span, is_exact: goal.is_some() };
    for machine in asking {
        let (conclusion, premise) = (machine.rule.conclusion, machine.instruction().line);
        let parts = program.parts(conclusion, goal);
        goal = Some(program.premise(premise, machine, &parts, culprit.span));
        culprit = match goal.and_then(|goal| program.subject(goal, premise)) {
            Some(span) => Culprit { span, is_exact: true },
            None => Culprit { is_exact: false, ..culprit },
        };
    }
    culprit
}

impl<'a> Program<'a> {
    /// With the place of the judgment that was asked, if that is in the text.
    fn read(loaded: &Loaded<'a>, question: &Question<'a>) -> (Self, Option<usize>) {
        let (terms, start) = (loaded.terms, loaded.start.as_ref());
        let occurrences = loaded.parser.occurrences(&question.typed, &Start::goal_sorts(start));
        let whole = occurrences.first().map(|whole| whole.term);
        let mut program = Self { terms, places: Vec::new(), by_term: FxHashMap::default() };
        for Occurrence { term, span, operands, .. } in occurrences {
            let place =
                program.add(Place { constructor: term.constructor(), written: Some((term, span)), operands });
            program.by_term.entry(term).or_default().push(place);
        }
        // A later step of a reduction asks about another term than the one that was typed.
        let (asked, form) = (question.line.written, program.form(question.line));
        let has_same_inputs = |typed: &Term<'a>| {
            let is_same = |slot: usize| form.is_output(slot) || typed.operands[slot] == asked.operands[slot];
            typed.head == asked.head && (0..asked.operands.len()).all(is_same)
        };
        let goal = match start {
            _ if whole.is_some_and(has_same_inputs) => Some(0),
            Some(start) if whole.is_some() && start.put_in(asked) == whole => {
                program.made(start.judgment, &Parts::from_iter([(start.place, 0)]), &|_, _| None)
            }
            _ => None,
        };
        (program, goal)
    }

    fn add(&mut self, place: Place<'a>) -> usize {
        self.places.push(place);
        self.places.len() - 1
    }

    fn form(&self, line: &Line) -> &'a Form<'a> {
        &self.terms.grammar[line.form.unwrap_or_default()]
    }

    /// Lays the inputs of `conclusion` over the `goal`. Of two parts that are alike, the subject's counts.
    fn parts(&self, conclusion: &Line<'a>, goal: Option<usize>) -> Parts<'a> {
        let (form, mut parts) = (self.form(conclusion), Parts::default());
        let slots = goal.map_or(&[][..], |goal| &self.places[goal].operands);
        let inputs = (0..slots.len()).filter(|&slot| !form.is_output(slot)).chain(form.subject());
        let mut waiting = Vec::from_iter(
            inputs.filter_map(|slot| Some((conclusion.written.operands[slot], (*slots.get(slot)?)?))),
        );
        while let Some((written, place)) = waiting.pop() {
            parts.entry(written).or_insert(place);
            let is_run = || {
                self.terms.items(written).1.iter().any(|item| item.constructor() == Some(ConstructorId::DOTS))
            };
            if written.constructor() == self.places[place].constructor && !is_run() {
                let operands = written.operands.iter().zip(&self.places[place].operands).rev();
                waiting.extend(operands.filter_map(|(&operand, &place)| Some((operand, place?))));
            }
        }
        parts
    }

    /// The place of the `premise` that `machine` is stopped at. Its own subject stands `within` that span.
    fn premise(
        &mut self,
        premise: &Line<'a>,
        machine: &Machine<'a>,
        parts: &Parts<'a>,
        within: Span,
    ) -> usize {
        let (form, scope) = (self.form(premise), &machine.scope);
        let subject_sort = |form: &Form| form.subject().map(|slot| form.slots[slot].0.sort);
        // A type or a number that a rule has worked out may be like one in the text, and yet not come from there.
        let is_program = subject_sort(form) == subject_sort(self.form(machine.rule.conclusion));
        let elsewhere = |program: &Self, written: &'a Term<'a>| {
            let variable = machine.rule.variables.single.iter().position(|known| known.written == written)?;
            let value = scope.resolved(scope.variable(variable)).followed();
            program
                .only(value, None)
                .filter(|_| is_program && (value.is_name() || !value.operands.is_empty()))
        };
        let slot = |(slot, &written): (usize, &&'a Term<'a>)| match &premise.slots()[slot] {
            _ if form.is_output(slot) => None,
            item @ Pattern::Member(..) => {
                let item = scope.clone().build(item, Pass::Using).ok()?;
                self.only(scope.resolved(item), Some(within))
            }
            _ => self.made(written, parts, &elsewhere),
        };
        let operands = premise.written.operands.iter().enumerate().map(slot).collect();
        self.add(Place { constructor: premise.written.constructor(), written: None, operands })
    }

    /// The place of what a rule has `written`, from those of its `parts`.
    fn made(
        &mut self,
        written: &'a Term<'a>,
        parts: &Parts<'a>,
        elsewhere: &impl Fn(&Self, &'a Term<'a>) -> Option<usize>,
    ) -> Option<usize> {
        match self.terms.meaning(written) {
            _ if let Some(&place) = parts.get(written) => Some(place),
            None => elsewhere(self, written),
            // Substitution leaves each part of the body where it was.
            Some(Meaning::Operation(Operation::Substitute(body))) => {
                stack::grow(|| self.made(written.operands[body], parts, elsewhere))
            }
            Some(meaning) if meaning.is_term() => {
                let operands = written.operands.iter().map(|operand| self.made(operand, parts, elsewhere));
                let operands = stack::grow(|| operands.collect());
                Some(self.add(Place { constructor: written.constructor(), written: None, operands }))
            }
            Some(_) => None,
        }
    }

    /// The one place of `term`, in all of the text or `within` a part of it.
    fn only(&self, term: &'a Term<'a>, within: Option<Span>) -> Option<usize> {
        let is_within = |&&place: &&usize| {
            let spans = self.places[place].written.zip(within);
            spans.is_none_or(|((_, span), within)| within.start <= span.start && span.end <= within.end)
        };
        let mut found = self.by_term.get(term)?.iter().filter(is_within);
        found.next().copied().filter(|_| found.next().is_none())
    }

    /// Where the subject of the `premise` at `goal` stands. With several, it is from the first to the last.
    fn subject(&self, goal: usize, premise: &Line) -> Option<Span> {
        let slots = self.form(premise).slots.iter().zip(&self.places[goal].operands);
        let subjects = slots.filter(|((_, kind), _)| *kind == SlotKind::Subject);
        let spans: Vec<_> = subjects.map(|(_, &place)| self.span(place?)).collect::<Option<_>>()?;
        spans.into_iter().reduce(|a, b| Span { start: a.start.min(b.start), end: a.end.max(b.end) })
    }

    /// A configuration such as `⟨c, σ⟩` stands where its one part that is no map does.
    fn span(&self, place: usize) -> Option<Span> {
        let (grammar, Place { constructor, written, operands }) = (self.terms.grammar, &self.places[place]);
        if let Some((_, span)) = written {
            return Some(*span);
        }
        let constructor = (*constructor)?;
        let is_map =
            |nth| grammar.operand_sorts(constructor, nth).iter().any(|sort| grammar.map_of(sort).is_some());
        match Vec::from_iter((0..operands.len()).filter(|&nth| !is_map(nth)))[..] {
            [only] if operands.len() > 1 => self.places[operands[only]?].written.map(|(_, span)| span),
            _ => None,
        }
    }
}
