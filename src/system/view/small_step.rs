//! A judgment that can be repeated, with the outputs of each step as the inputs of the next.

use super::phrasing::Phrasing;
use super::redex;
use crate::derivation::{FormPart, Gap, Part, Phrase, Sign};
use crate::error::Error;
use crate::letters;
use crate::source::Span;
use crate::system::grammar::{FormId, Grammar, signs};
use crate::system::loaded::Loaded;
use crate::system::machine::Halt;
use crate::system::rules::Rule;
use crate::system::search::{self, Answer};
use crate::system::term::Term;

/// The arrows that books keep for one step.
const ARROWS: [char; 8] = ['→', '⟶', '↦', '⟼', '⇝', '↝', '↪', '⟿'];

pub struct SmallStep {
    pub form: FormId,
    /// Each output's slot, with that of the input that it becomes.
    pub passed: Vec<(usize, usize)>,
}

/// The slots of the judgment that asks for a term's next step. Its outputs are holes.
pub type State<'a> = Vec<&'a Term<'a>>;

/// One step that the rules allow.
#[derive(Clone)]
pub struct Move<'a> {
    pub to: State<'a>,
    /// The rules that it is known by, the outermost first, and those with any that only put a context around them.
    pub rules: Vec<&'a Rule<'a>>,
    pub all_rules: Vec<&'a Rule<'a>>,
}

impl SmallStep {
    /// Pairs each output of the form with the first input of its sort that is still free.
    pub fn of(id: FormId, grammar: &Grammar) -> Option<Self> {
        let (form, mut passed) = (&grammar[id], Vec::<(usize, usize)>::new());
        for output in (0..form.slots.len()).filter(|&slot| form.is_output(slot)) {
            let is_free =
                |&input: &usize| !form.is_output(input) && passed.iter().all(|pair| pair.1 != input);
            let is_alike = |&input: &usize| form.slots[input].0.sort == form.slots[output].0.sort;
            passed.push((output, (0..form.slots.len()).filter(is_free).find(is_alike)?));
        }
        let is_passed = |subject| passed.iter().any(|pair| pair.1 == subject);
        (!passed.is_empty() && form.subject().is_none_or(is_passed)).then_some(Self { form: id, passed })
    }

    /// Whether the file has a `final` line for it.
    pub fn has_finals(&self, loaded: &Loaded) -> bool {
        let constructor = loaded.terms.grammar[self.form].constructor;
        (loaded.start.as_ref()).is_some_and(|start| {
            !start.finals.is_empty() && start.judgment.constructor() == Some(constructor)
        })
    }

    /// Whether the file seems to mean it as a small step. `e ⇓ e′` can be repeated too.
    pub fn is_meant(&self, loaded: &Loaded) -> bool {
        let is_arrow = |sign: &str| {
            let sign = signs::typeset(sign).unwrap_or_else(|| sign.to_owned());
            (sign.starts_with(ARROWS) || sign == "~>") && !sign.ends_with(['*', '+'])
        };
        self.has_finals(loaded) || self.arrow(loaded.terms.grammar).is_some_and(|(_, sign)| is_arrow(sign))
    }

    /// The last sign before its outputs that is no bracket or comma, with its place among the items of the form.
    pub fn arrow<'a>(&self, grammar: &Grammar<'a>) -> Option<(usize, &'a str)> {
        let (mut slots, mut arrow) = (0.., None);
        for (place, item) in grammar[grammar[self.form].constructor].shape().enumerate() {
            match item.map(|sign| grammar[sign].text) {
                Some(sign) if !letters::is_bracket(sign) && !matches!(sign, "," | "<") => {
                    arrow = Some((place, sign))
                }
                None if slots.next() == Some(self.passed[0].0) => break,
                _ => {}
            }
        }
        arrow
    }

    /// `state`, once a judgment with these `slots` has been derived of it.
    pub fn after<'a>(&self, state: &[&'a Term<'a>], slots: &[&'a Term<'a>]) -> State<'a> {
        let mut next = state.to_vec();
        self.passed.iter().for_each(|&(output, input)| next[input] = slots[output]);
        next
    }

    /// The `most` first steps from `state`, or only those that lead `to` another.
    pub fn moves<'a>(
        &self,
        loaded: &Loaded<'a>,
        state: &[&'a Term<'a>],
        to: Option<&[&'a Term<'a>]>,
        most: usize,
    ) -> Result<Vec<Move<'a>>, Error> {
        let (terms, mut slots) = (loaded.terms, state.to_vec());
        for &(output, input) in &self.passed {
            slots[output] = to.map_or_else(|| terms.hole(output), |to| to[input]);
        }
        let question =
            loaded.ask(terms.node(terms.grammar[self.form].constructor, &slots), Span::default())?;
        let Ok(search) = search::search(loaded.setting(most > 1), question, most) else {
            return Ok(Vec::new());
        };
        if let (Some((Halt::Limit(limit), _)), []) = (search.halt, search.answers()) {
            return Err(loaded.universe.limits.passed(limit));
        }
        let step = |&answer: &&'a Answer<'a>| {
            let mut scope = search.scope.clone();
            let slots = Vec::from_iter(answer.import(&mut scope).iter().map(|slot| scope.anonymous(slot)));
            let (rules, all_rules) =
                (redex::rules(answer, terms.grammar), redex::all_rules(answer, terms.grammar));
            Move { to: self.after(state, &slots), rules, all_rules }
        };
        Ok(search.answers().iter().map(step).collect())
    }

    /// The arrow, and `state` as it would stand after one.
    pub fn shown<'a>(
        &self,
        state: &[&'a Term<'a>],
        phrasing: &Phrasing<'_, 'a>,
    ) -> (Sign<'a>, &'a Phrase<'a>) {
        let mut slots = state.to_vec();
        self.passed.iter().for_each(|&(output, input)| slots[output] = state[input]);
        let form = phrasing.proofread_form(self.form, slots.iter().copied().map(Some));
        let is_output = |slot| self.passed.iter().any(|&(output, _)| output == slot);
        let arrow =
            form.parts.iter().position(|part| matches!(part, FormPart::Part(Part::Gap(Gap::Arrow, _))));
        let parts = arrow.and_then(|arrow| match form.parts.split_at(arrow + 1) {
            (before, [FormPart::Part(Part::Sign(sign)), _, after @ ..])
                if !before.iter().any(|part| matches!(*part, FormPart::Slot(slot) if is_output(slot))) =>
            {
                Some((*sign, after.to_vec()))
            }
            _ => None,
        });
        let listed = || {
            self.passed.iter().flat_map(|&(output, _)| {
                Part::COMMA.map(FormPart::Part).into_iter().chain([FormPart::Slot(output)])
            })
        };
        let (sign, parts) =
            parts.unwrap_or_else(|| (Sign::Symbol("→"), listed().skip(Part::COMMA.len()).collect()));
        let part = |part| match part {
            FormPart::Part(part) => part,
            FormPart::Slot(slot) => Part::sub(phrasing.term(slots[slot])),
        };
        (sign, phrasing.phrases.words(&Vec::from_iter(parts.into_iter().map(part))))
    }
}
