//! A proof that is built by hand, as the person sees it: its goals, its tree, and why a move is refused.
//!
//! A move is a line of text. `2 →E` applies a rule to the second open goal, and `2.3 →E` does so in the third of
//! several ways. `α = p ∧ q` gives an unknown a value.

use typed_arena::Arena;

use super::complaints::Complainer;
use super::phrasing::Phrasing;
use super::solution::Spell;
use super::unfinished;
use super::uses::Use;
use crate::derivation::{Derivation, Wanted};
use crate::error::Error;
use crate::limits::Limit;
use crate::respell::{self, Dress};
use crate::source::{Sources, Span};
use crate::system::file::Text;
use crate::system::machine::{Miss, Pass, Scope};
use crate::system::parser::Synonyms;
use crate::system::rules::{Question, Rule};
use crate::system::search::furthest::Trail;
use crate::system::search::{Cause, DeadEnd, Guide, Hint, Proof, Refusal, TableId, Tables};
use crate::system::term::Term;

pub struct Building<'l, 'a> {
    pub phrasing: Phrasing<'l, 'a>,
    spell: Spell<'l, 'a>,
    proof: Proof<'a>,
}

/// What is said to the person, and the moves that they are offered, each with words for it.
pub struct Advice {
    pub text: String,
    pub offers: Vec<(String, String)>,
}

impl From<String> for Advice {
    fn from(text: String) -> Self {
        Self { text, offers: Vec::new() }
    }
}

impl<'l, 'a> Building<'l, 'a> {
    pub fn new(
        phrasing: Phrasing<'l, 'a>,
        question: &'a Question<'a>,
        spell: Spell<'l, 'a>,
    ) -> Result<Self, Error> {
        let proof = Proof::new(phrasing.loaded.setting(false), question)
            .map_err(|miss| Complainer { phrasing: &phrasing, spell }.valueless(miss, question.line.span))?;
        let building = Self { phrasing, spell, proof };
        building.unknowns();
        Ok(building)
    }

    /// The open goals, from left to right.
    pub fn goals(&self) -> Vec<String> {
        self.judgments(&self.proof, self.proof.open_goals())
    }

    /// The rules that conclude a judgment of the form of the `nth` open goal.
    pub fn rules(&self, nth: usize) -> impl Iterator<Item = &'a Rule<'a>> + use<'a> {
        let form = self.proof.open_goals().get(nth).map(|&id| self.proof.nodes[id].form);
        self.phrasing.loaded.rules.iter().filter(move |rule| rule.is_inference() && Some(rule.form()) == form)
    }

    /// The unknowns in sight. Each keeps the letter that it gets here, so a letter means the same after every move.
    pub fn unknowns(&self) -> Vec<(&'a str, &'a Term<'a>)> {
        let (scope, mut seen) = (unfinished::shown(&self.proof), rustc_hash::FxHashSet::default());
        let all = self.proof.nodes.iter().flat_map(|node| node.slots).flat_map(|slot| scope.unknowns(slot));
        all.filter(|unknown| seen.insert(unknown.place()))
            .map(|unknown| (self.phrasing.names.letter(unknown), unknown))
            .collect()
    }

    /// With `is_marked`, each open goal has its number beside it. Otherwise the letters start afresh, as in any tree.
    pub fn derivation(&self, wanted: Wanted, is_marked: bool) -> Result<Derivation<'a>, Limit> {
        if !is_marked {
            self.phrasing.start_afresh();
            self.unknowns();
        }
        unfinished::derivation(&self.proof, &self.phrasing, wanted, is_marked)
    }

    /// What keeps a proof with no open goal from being whole, if anything does.
    pub fn undecided(&self) -> Option<String> {
        let delayed = self.proof.scope.delayed.iter().find(|delayed| delayed.is_obligation())?;
        Some(self.complainer().floundered(delayed, &self.proof.scope).title().to_owned())
    }

    /// Makes the move that `line` is, or leaves all as it was.
    pub fn play(&mut self, line: &str) -> Result<(), Advice> {
        let (head, rest) = line.split_once(' ').unwrap_or((line, ""));
        let (what, way) = head.split_once('.').map_or((head, None), |(what, way)| (what, Some(way)));
        let place = |number: &str| number.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
        let (mut ways, moved) = match (place(what), rest.strip_prefix('=')) {
            (Some(nth), _) => {
                let id =
                    *self.proof.open_goals().get(nth).ok_or_else(|| format!("There is no goal {what}."))?;
                let rule = self.rules(nth).find(|rule| rule.wording.key == rest);
                let rule = rule.ok_or_else(|| format!("There is no rule {rest} for this goal."))?;
                let refused =
                    |refusal| format!("{} does not apply: {}.", rule.title, self.why(refusal, rule.title));
                (self.proof.apply(id, rule).map_err(refused)?, id)
            }
            (None, Some(text)) => {
                let unknown = self.unknowns().into_iter().find(|(letter, _)| *letter == what);
                let (_, unknown) = unknown.ok_or_else(|| format!("There is no unknown {what}."))?;
                let refused = |why: &str| format!("{what} cannot be `{}`: {why}.", text.trim());
                let value = self.value(text, unknown).map_err(|error| refused(error.brief()))?;
                (self.proof.assign(unknown, value).map_err(|refusal| refused(&self.why(refusal, "")))?, 0)
            }
            (None, None) => return Err(format!("`{line}` is no move.").into()),
        };
        let Some(way) = way.map_or((ways.len() == 1).then_some(0), place).filter(|way| *way < ways.len())
        else {
            let offers = self
                .labels(&ways, moved)
                .into_iter()
                .zip(1..)
                .map(|(label, nth)| (format!("{what}.{nth} {rest}"), label));
            return Err(Advice {
                text: "That can be done in several ways. Pick one.".to_owned(),
                offers: offers.collect(),
            });
        };
        self.proof = ways.swap_remove(way);
        self.unknowns();
        Ok(())
    }

    /// For the `nth` open goal, or for the first if that one has an unknown that an earlier goal may give.
    pub fn hint(&self, nth: usize, guides: &'a Arena<Guide<'a>>) -> Advice {
        let goals = self.proof.open_goals();
        let nth = if goals.get(nth).is_some_and(|&id| self.proof.stands_alone(id)) { nth } else { 0 };
        let Some(&id) = goals.get(nth) else { return "No goal is open.".to_owned().into() };
        let (rule, way, ways) = match self.proof.hint(id, guides) {
            Hint::Move(rule, way, ways) => (rule, way, ways),
            Hint::DeadEnd if self.proof.nodes[0].strand.is_none() => {
                return "This goal has no proof.".to_owned().into();
            }
            Hint::DeadEnd => {
                return "No proof has the steps so far. Undo some, and try another rule.".to_owned().into();
            }
            Hint::Unknown => {
                return "No way on was found from here. It may help to undo some steps.".to_owned().into();
            }
        };
        let (goal, key, title) = (nth + 1, rule.wording.key, rule.title);
        let offer = match ways.len() {
            1 => (format!("{goal} {key}"), format!("Apply {title}")),
            _ => (
                format!("{goal}.{} {key}", way + 1),
                format!("Apply {title}: {}", self.labels(&ways, id)[way]),
            ),
        };
        Advice { text: format!("Try {title} on goal {goal}."), offers: vec![offer] }
    }

    /// For each of `ways`, the first judgments in which it differs from some other, starting from the step `moved`.
    fn labels(&self, ways: &[Proof<'a>], moved: usize) -> Vec<String> {
        const MOST_SHOWN: usize = 3;
        let old = self.proof.nodes.len();
        let order = |way: &Proof| {
            [moved].into_iter().chain(old..way.nodes.len()).chain((0..old).filter(move |&id| id != moved))
        };
        let all = Vec::from_iter(ways.iter().map(|way| self.judgments(way, order(way))));
        let label = |own: &Vec<String>| {
            let differs =
                |(nth, text): &(usize, &String)| all.iter().any(|other| other.get(*nth) != Some(*text));
            let mut shown = Vec::from_iter(
                own.iter().enumerate().filter(differs).map(|(_, text)| &**text).take(MOST_SHOWN),
            );
            shown.extend(shown.is_empty().then_some(&*own[0]));
            shown.join("  and  ")
        };
        all.iter().map(label).collect()
    }

    fn judgments(&self, proof: &Proof<'a>, ids: impl IntoIterator<Item = usize>) -> Vec<String> {
        let scope = unfinished::shown(proof);
        let judgment =
            |id: usize| scope.resolved(self.phrasing.judgment(proof.nodes[id].form, proof.nodes[id].slots));
        ids.into_iter().map(|id| (self.spell)(self.phrasing.term(judgment(id)))).collect()
    }

    /// `text` as a term that `unknown` could be.
    fn value(&self, text: &str, unknown: &Term) -> Result<&'a Term<'a>, Error> {
        let (loaded, terms) = (self.phrasing.loaded, self.phrasing.terms);
        let text = Text::of(Sources::default().add("", terms.keep(text)));
        let sorts = Vec::from_iter(
            terms.grammar.named_sorts().filter(|&sort| terms.grammar[sort].within.covers(&unknown.sorts)),
        );
        let read = |dress| {
            loaded.parser.read(&loaded.parser.typed_tokens(&[text], dress)?, &sorts, "it cannot be read")
        };
        let written = Synonyms::in_goal(terms, respell::in_some_dress(text.text, &Dress::ALL, read)?);
        let Question { line, variables, .. } = loaded.ask(written, Span::default())?;
        let mut scope = Scope::new(loaded.universe, variables, line, 0);
        let value = scope.build(line.pattern, Pass::Defining).map_err(|_| Error::usage("it has no value"))?;
        Ok(scope.anonymous(value))
    }

    /// As a clause. It names the rule that failed, unless that is the one that was `tried`.
    fn why(&self, refusal: Refusal<'a>, tried: &str) -> String {
        let complainer = self.complainer();
        match refusal {
            Refusal::Early => "the term of this goal is not known until an earlier goal is proved".to_owned(),
            Refusal::Clash => "it does not fit what is known".to_owned(),
            Refusal::Halted(halt) => complainer.halt(halt, Span::default(), None).title().to_owned(),
            Refusal::Underivable(goal) => {
                let mut scope = self.proof.scope.clone();
                let asked = Use::of_goal(goal, &mut scope);
                format!(
                    "{} does not hold",
                    complainer.quote(scope.anonymous(self.phrasing.judgment(asked.form, &asked.slots)))
                )
            }
            Refusal::Missed(strand, Miss::Operation(operation, values)) => {
                let (rule, resolved) =
                    (strand.machine.rule.title, |term| strand.machine.scope.resolved(term));
                let why = complainer
                    .operation(resolved(operation), values.map(|values| values.map(resolved)))
                    .replace('`', "");
                if rule == tried { why } else { format!("in {rule}, {why}") }
            }
            Refusal::Missed(strand, miss) => {
                let end = DeadEnd { strand, cause: Cause::Missed(miss) };
                let trail =
                    Trail { leading: Vec::new(), last: TableId::ROOT, best: Some(&end), is_circular: false };
                let tables = Tables::new(self.phrasing.loaded.setting(false), Vec::new(), 1);
                let reason = (self.spell)(complainer.reason(
                    &trail,
                    &Use::default(),
                    &tables,
                    &end.strand.machine.scope,
                ));
                reason.strip_prefix(&format!("in {tried}, ")).unwrap_or(&reason).to_owned()
            }
        }
    }

    fn complainer(&self) -> Complainer<'_, 'l, 'a> {
        Complainer { phrasing: &self.phrasing, spell: self.spell }
    }
}
