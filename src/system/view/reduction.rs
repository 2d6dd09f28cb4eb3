//! Repeats a small-step judgment, with the outputs of each step as the inputs of the next.

use rustc_hash::FxHashSet;

use super::phrasing::Phrasing;
use super::redex;
use super::small_step::{SmallStep, State};
use super::solution::{Solution, Spell};
use crate::derivation::{Derivation, Failure, Part, Phrase, Rewrite, Schema, Sequence, Wanted};
use crate::error::{Error, ErrorKind};
use crate::limits::Limit;

use crate::system::loaded::Loaded;
use crate::system::machine::{Pass, Scope};
use crate::system::parser::written_form;
use crate::system::rules::Question;
use crate::system::search::Answer;
use crate::system::term::{Head, Term};

pub struct Reduction<'a> {
    step: SmallStep,
    /// The slots of each question that was asked, the first of them before any step.
    states: Vec<State<'a>>,
    /// The subject before each step with its redex marked, if that is wanted.
    redexes: Vec<Option<&'a Term<'a>>>,
    answers: Vec<&'a Answer<'a>>,
    /// The search for each step, if its derivation is wanted.
    solutions: Vec<Solution<'a>>,
    end: End<'a>,
}

enum End<'a> {
    Done,
    Stuck(Box<Solution<'a>>),
    Repeats,
}

impl<'a> Reduction<'a> {
    pub fn run<'l>(
        loaded: &'l Loaded<'a>,
        question: &'a Question<'a>,
        keeps_derivations: bool,
        marks_redexes: bool,
        phrasing: impl Fn() -> Phrasing<'l, 'a>,
        spell: Spell<'_, 'a>,
    ) -> Result<Self, Error> {
        let (terms, limits, form, span) = (
            loaded.terms,
            loaded.universe.limits,
            question.line.form.unwrap_or_default(),
            question.line.span,
        );
        let step = SmallStep::of(form, terms.grammar).ok_or_else(|| {
            Error::usage(format!("`reduce` cannot repeat `{}`", written_form(&terms.grammar[form], terms.grammar)))
                .at(terms.grammar[form].span, "")
                .note("it needs a judgment that gives terms of the sorts of its inputs, as `e → e′   gives e′` does")
        })?;
        let mut state = first_state(loaded, question).ok_or_else(|| {
            Error::usage("`reduce` needs every input given, and `?` for every output").at(span, "")
        })?;
        let (mut so_far, mut seen) = (
            Self {
                step,

                states: Vec::new(),
                redexes: Vec::new(),
                answers: Vec::new(),
                solutions: Vec::new(),
                end: End::Done,
            },
            FxHashSet::default(),
        );
        let most_work = terms.work().saturating_add(limits.work_on_terms());
        loop {
            let judgment = terms.node(terms.grammar[form].constructor, &state);
            so_far.states.push(state.clone());
            if !seen.insert(loaded.universe.canonical(judgment)) {
                return Ok(Self { end: End::Repeats, ..so_far });
            }
            let step = loaded.ask_about(judgment, span, question.typed.clone())?;
            let doubts = terms.doubts();
            let solution = Solution::find(loaded, step, None, false, &phrasing, spell)?;
            let Some(answer) = solution.answer() else {
                return Ok(Self {
                    end: if so_far.is_final(&state, loaded, terms.doubts() == doubts)? {
                        End::Done
                    } else {
                        End::Stuck(Box::new(solution))
                    },
                    ..so_far
                });
            };
            if answer.unknowns > 0 {
                return Err(Error::usage(format!(
                    "{} leaves a part of the next term unknown",
                    answer.rule.title
                ))
                .at(answer.rule.conclusion.span, ""));
            }
            so_far.redexes.extend(marks_redexes.then(|| redex::marked(answer, loaded.universe)));
            so_far.answers.push(answer);
            state = so_far.step.after(&state, answer.slots);
            if keeps_derivations {
                /// What laying out one step of a derivation of its own takes, in units of work.
                const SETTING: usize = 2000;
                terms.spend(SETTING * solution.stored());
                so_far.solutions.push(solution);
            }
            /// What asking a question takes, in units of work.
            const QUESTION: usize = 240;
            terms.spend(QUESTION + 48 * answer.depth as usize);
            if let Some(limit) = (so_far.answers.len() > limits.nodes)
                .then_some(Limit::Nodes)
                .or((terms.work() > most_work).then_some(Limit::Search))
            {
                return Err(limits.passed(limit).note(match keeps_derivations {
                    true => "the reduction may not end, or may be too long to show with `--derivations`",
                    false => "the reduction may not end",
                }));
            }
        }
    }

    /// Whether `question` asks for the next step of a judgment that is meant as a small step.
    pub fn is_asked(loaded: &Loaded<'a>, question: &'a Question<'a>) -> bool {
        let step = SmallStep::of(question.line.form.unwrap_or_default(), loaded.terms.grammar);
        step.is_some_and(|step| step.is_meant(loaded)) && first_state(loaded, question).is_some()
    }

    /// Whether it looks like a big step after all: no term is final, and its result steps to itself.
    pub fn is_big_step(&self, loaded: &Loaded<'a>) -> bool {
        !self.step.has_finals(loaded) && matches!(&self.states[..], [a, b] | [_, a, b] if a == b)
    }

    /// With no `final` line, any term is that `is_normal`: it takes no step, whatever its arbitrary parts are.
    fn is_final(&self, state: &[&'a Term<'a>], loaded: &Loaded<'a>, is_normal: bool) -> Result<bool, Error> {
        let Some(start) = loaded.start.as_ref().filter(|_| self.step.has_finals(loaded)) else {
            return Ok(is_normal);
        };
        let finals = start
            .finals
            .iter()
            .map(|&(written, span)| loaded.ask(written, span))
            .collect::<Result<Vec<_>, _>>()?;
        let fits = |pattern: &'a Question<'a>| {
            let mut scope = Scope::new(loaded.universe, &pattern.variables, pattern.line, 0);
            scope
                .fit(pattern.line.pattern, state[start.slot], Pass::Defining)
                .and_then(|()| scope.split_anyhow())
                .is_ok()
        };
        Ok(finals.into_iter().any(fits))
    }

    pub fn sequence(&self, phrasing: &Phrasing<'_, 'a>) -> Sequence<'a> {
        let shown = |nth: usize| {
            let (mut state, subject) =
                (self.states[nth].clone(), phrasing.terms.grammar[self.step.form].subject());
            subject
                .zip(self.redexes.get(nth).copied().flatten())
                .into_iter()
                .for_each(|(slot, marked)| state[slot] = marked);
            self.step.shown(&state, phrasing)
        };
        let (arrow, start) = shown(0);
        let rewrite = |(nth, answer): (usize, &&'a Answer<'a>)| Rewrite {
            result: shown(nth).1,
            rules: redex::rules(answer, phrasing.terms.grammar)
                .iter()
                .map(|rule| phrasing.rule(rule))
                .collect(),
            substitution: None,
        };
        let rewrites: Vec<_> = (1..self.states.len()).zip(&self.answers).map(rewrite).collect();
        let failure = |diverges, words| {
            Err(Failure { step: None, diverges, reason: phrasing.phrases.words(&[Part::text(words)]) })
        };
        let end = match self.end {
            End::Done => Ok(rewrites.last().map_or(start, |last| last.result)),
            End::Stuck(_) => failure(false, "no rule applies"),
            End::Repeats => failure(true, "it comes back to an earlier term"),
        };
        Sequence { arrow, start, rewrites, end, definitions: phrasing.definitions() }
    }

    /// The derivation of each step, if it ends well.
    #[cfg(feature = "cli")]
    pub fn finished(self) -> Option<Vec<&'a Answer<'a>>> {
        matches!(self.end, End::Done).then_some(self.answers)
    }

    /// The rules that its steps are by, without those of their other premises.
    pub fn schemas(&self, phrasing: &Phrasing<'_, 'a>) -> Vec<Schema<'a>> {
        let used = self.answers.iter().flat_map(|answer| redex::all_rules(answer, phrasing.terms.grammar));
        let used = FxHashSet::from_iter(used.map(|rule| rule.id));
        phrasing.schemas(|rule| used.contains(&rule.id))
    }

    /// What it ends in, if it ends well.
    pub fn value(&self, phrasing: &Phrasing<'_, 'a>) -> Option<&'a Phrase<'a>> {
        self.states
            .last()
            .filter(|_| matches!(self.end, End::Done))
            .map(|state| self.step.shown(state, phrasing).1)
    }

    pub fn derivations(
        &self,
        phrasing: &Phrasing<'_, 'a>,
        wanted: Wanted,
        spell: Spell<'_, 'a>,
    ) -> Result<Vec<Derivation<'a>>, Error> {
        let stuck = if let End::Stuck(last) = &self.end { Some(&**last) } else { None };
        let each = self
            .solutions
            .iter()
            .chain(stuck)
            .map(|solution| Ok(solution.derivations(phrasing, wanted, spell)?.0));
        Ok(each.collect::<Result<Vec<_>, Error>>()?.into_iter().flatten().collect())
    }

    pub fn failure(&self, phrasing: &Phrasing<'_, 'a>, spell: Spell<'_, 'a>) -> Result<Option<Error>, Error> {
        let last =
            || self.states.last().map(|state| spell(self.step.shown(state, phrasing).1)).unwrap_or_default();
        Ok(match &self.end {
            End::Done => None,
            End::Repeats => Some(Error::new(
                ErrorKind::NoDerivation,
                format!("the reduction never ends, since it comes back to `{}`", last()),
            )),
            End::Stuck(solution) => {
                let why = solution
                    .derivations(phrasing, Wanted { levels: 1, ..Wanted::by(phrasing.options) }, spell)?
                    .1;
                why.map(|why| {
                    why.note(format!("so `{}` is stuck: it takes no step, and is not final", last()))
                })
            }
        })
    }
}

/// `None` unless `question` gives every input and leaves every output open.
fn first_state<'a>(loaded: &Loaded<'a>, question: &'a Question<'a>) -> Option<State<'a>> {
    let (terms, form) = (loaded.terms, question.line.form.unwrap_or_default());
    let mut scope = Scope::new(loaded.universe, &question.variables, question.line, 0);
    let slot = |(nth, pattern)| match terms.grammar[form].is_output(nth) {
        true => matches!(question.line.written.operands[nth].head, Head::Hole(_) | Head::Meta(_))
            .then(|| terms.hole(nth)),
        false => scope.build(pattern, Pass::Using).ok().filter(|slot| slot.is_ground),
    };
    question.line.slots().iter().enumerate().map(slot).collect()
}
