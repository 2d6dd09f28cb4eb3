//! What the search found for a question: its derivations, its values, its size, or why there is none.

use dashu_int::UBig;
use rustc_hash::{FxHashMap, FxHashSet};

use super::complaints::Complainer;
use super::phrasing::Phrasing;
use super::steps::Builder;
use super::{learning, uses};
use crate::derivation::{Derivation, Failure, Phrase, Schema, Size, Wanted};
use crate::error::Error;
use crate::limits::count;
use crate::stack;
use crate::system::grammar::{Meaning, Metavariable};
use crate::system::loaded::Loaded;
use crate::system::machine::{Pass, Scope};
use crate::system::rules::{Kind, Question};
use crate::system::search::{self, Answer, Guide, Search, Setting, TableId, furthest};
use crate::system::term::Term;

/// Puts a phrase in a message.
pub type Spell<'s, 'a> = &'s dyn Fn(&'a Phrase<'a>) -> String;

pub struct Solution<'a> {
    question: &'a Question<'a>,
    search: Search<'a>,
    found: Vec<Found<'a>>,
    pub warning: Option<String>,
}

/// An answer, in the scope of the question.
struct Found<'a> {
    answer: &'a Answer<'a>,
    scope: Scope<'a>,
    slots: &'a [&'a Term<'a>],
}

impl<'a> Solution<'a> {
    /// `phrasing` is made only if there is something to complain of.
    pub fn find<'l>(
        loaded: &'l Loaded<'a>,
        question: &'a Question<'a>,
        guide: Option<&'a Guide<'a>>,
        all: bool,
        phrasing: impl Fn() -> Phrasing<'l, 'a>,
        spell: Spell<'_, 'a>,
    ) -> Result<Self, Error> {
        let most = if all { loaded.universe.limits.derivations } else { 1 };
        let setting = |keeps_all| Setting { guide, ..loaded.setting(keeps_all) };
        let valueless =
            |miss| Complainer { phrasing: &phrasing(), spell }.valueless(miss, question.line.span);
        let mut search = search::search(setting(false), question, 1).map_err(valueless)?;
        if all && !search.answers().is_empty() {
            let again = search::search(setting(true), question, most.saturating_add(1)).map_err(valueless)?;
            search = if again.answers().is_empty() { Search { halt: again.halt, ..search } } else { again };
        }
        // An answer that leaves something undecided is worth a message only if there is no other.
        let answers = if search.answers().is_empty() {
            search.tables[TableId::ROOT].answers()
        } else {
            search.answers()
        };
        if let (Some((halt, span)), []) = (search.halt, answers) {
            return Err(Complainer { phrasing: &phrasing(), spell }.halt(halt, span, Some(&search.tables)));
        }
        let mut found = Vec::new();
        for &answer in answers.iter().take(most) {
            let mut scope = search.scope.clone();
            let slots = answer.import(&mut scope);
            let mut pairs = question.line.slots().iter().zip(slots);
            pairs
                .try_for_each(|(pattern, slot)| scope.fit(pattern, slot, Pass::Defining))
                .and_then(|()| scope.split_anyhow())
                .map_err(valueless)?;
            if let Some(delayed) = scope.delayed.iter().find(|delayed| delayed.is_obligation()) {
                return Err(Complainer { phrasing: &phrasing(), spell }.floundered(delayed, &scope));
            }
            found.push(Found { answer, scope, slots });
        }
        let warning = match (search.answers().len() > most, search.halt) {
            (true, _) => Some(format!(
                "there are more than {} derivations; `--max-derivations` raises the limit",
                count(most)
            )),
            (_, Some(_)) => {
                Some("the search stopped at its limit, so there may be more derivations".to_owned())
            }
            _ => None,
        };
        Ok(Self { question, search, found, warning })
    }

    pub(super) fn answer(&self) -> Option<&'a Answer<'a>> {
        self.found.first().map(|found| found.answer)
    }

    /// The line of the last written step on the way to where it failed.
    pub fn stuck_in_guide(&self) -> Option<usize> {
        let tables = &self.search.tables;
        let last = tables[TableId::ROOT].guide.map(|_| furthest::trail(tables).last);
        let mut callers = std::iter::successors(last, |&id| (id != TableId::ROOT).then(|| tables[id].caller));
        callers.find_map(|id| tables[id].guide).map(|guide| guide.line)
    }

    /// Whether its derivation has a premise that is only assumed.
    pub fn assumes(&self) -> bool {
        self.answers().any(|answer| matches!(answer.rule.kind, Kind::Assumption))
    }

    /// Each answer in its derivations, or in the attempt that got furthest.
    fn answers(&self) -> impl Iterator<Item = &'a Answer<'a>> {
        let roots = self.roots().into_iter().filter_map(|(_, answer)| answer);
        Answer::all_in(roots.chain(self.found.iter().map(|found| found.answer)))
    }

    pub fn is_found(&self) -> bool {
        !self.found.is_empty()
    }

    /// Each derivation, or else the attempt that got furthest.
    pub fn derivations(
        &self,
        phrasing: &Phrasing<'_, 'a>,
        wanted: Wanted,
        spell: Spell<'_, 'a>,
    ) -> Result<(Vec<Derivation<'a>>, Option<Error>), Error> {
        let refusal = |limit| phrasing.options.refusal(limit);
        // A replay would learn anew what a person has chosen.
        let is_guided = self.search.tables[TableId::ROOT].guide.is_some();
        let derivation = |found: &Found<'a>| {
            phrasing.start_afresh();
            if let Some((root, whole, lessons)) =
                (wanted.narration && !is_guided).then(|| self.told(found.answer, phrasing)).flatten()
            {
                phrasing.lessons.replace(lessons);
                let mut builder = Builder::new(phrasing, whole, wanted);
                return builder.replayed(&root, wanted.levels).map(|_| builder.finish()).map_err(refusal);
            }
            self.letter_outputs(found, phrasing);
            let mut builder = Builder::new(phrasing, found.scope.clone(), wanted);
            builder.derived(found.answer, found.slots, wanted.levels).map_err(refusal)?;
            Ok(builder.finish())
        };
        if self.is_found() {
            return Ok((self.found.iter().map(derivation).collect::<Result<_, Error>>()?, None));
        }
        let (tables, mut whole, mut step) = (&self.search.tables, self.search.scope.clone(), None);
        let trail = furthest::trail(tables);
        let uses = uses::failed(&trail, tables, &mut whole);
        let mut builder = Builder::new(phrasing, whole, wanted);
        builder.failed(&uses, wanted.levels, &mut step).map_err(refusal)?;
        let error =
            Complainer { phrasing, spell }.failure(self.question, &trail, &uses, tables, &builder.whole);
        let reason =
            Complainer { phrasing, spell }.reason(&trail, &uses[uses.len() - 1], tables, &builder.whole);
        // A rule may well apply to a step that waits for what a metavariable is.
        let step = step.filter(|_| Complainer { phrasing, spell }.dependence("", &trail, tables).is_none());
        let failure = Some(Failure { step, diverges: trail.is_circular, reason });
        Ok((vec![Derivation { failure, ..builder.finish() }], Some(error)))
    }

    fn told(
        &self,
        answer: &'a Answer<'a>,
        phrasing: &Phrasing<'_, 'a>,
    ) -> Option<(uses::Use<'a>, Scope<'a>, learning::Lessons<'a>)> {
        let (mut scope, form) = (self.search.scope.clone(), &phrasing.terms.grammar[answer.goal.form]);
        let slot = |(pattern, (declared, _)): (_, &(Metavariable, _))| {
            let term = scope.build(pattern, Pass::Defining).ok()?;
            scope
                .restrict(term, phrasing.terms.grammar[declared.sort].within)
                .ok()
                .map(|()| scope.resolved(term))
        };
        let slots: Vec<_> =
            self.question.line.slots().iter().zip(&form.slots).map(slot).collect::<Option<_>>()?;
        learning::told(answer, &slots, scope)
    }

    /// The conclusion's unknowns get the first letters.
    fn letter_outputs(&self, found: &Found<'a>, phrasing: &Phrasing<'_, 'a>) {
        let parts =
            found.slots.iter().flat_map(|slot| found.scope.resolved(slot).parts(|part| !part.is_ground));
        parts.filter(|part| part.place().is_some()).for_each(|unknown| _ = phrasing.names.letter(unknown));
    }

    /// For each derivation, what each `?` became, or with no `?` the outputs.
    pub fn values(&self, phrasing: &Phrasing<'_, 'a>) -> Vec<&'a Phrase<'a>> {
        let form = &phrasing.terms.grammar[self.question.line.form.unwrap_or_default()];
        let values = |found: &Found<'a>| {
            let variables = self.question.variables.single.iter().enumerate();
            let holes = variables
                .filter(|(_, variable)| variable.written.is_hole())
                .map(|(nth, _)| found.scope.variable(nth));
            let mut values: Vec<_> = holes.collect();
            if values.is_empty() {
                values.extend(form.outputs(found.slots));
            }
            phrasing.start_afresh();
            let values = values.into_iter().map(|value| found.scope.resolved(value));
            Vec::from_iter(
                values.inspect(|value| phrasing.proofread(value)).map(|value| phrasing.term(value)),
            )
        };
        self.found.iter().flat_map(values).collect()
    }

    /// How many nodes the search has stored.
    pub fn stored(&self) -> usize {
        self.search.tables.nodes
    }

    /// The size of the first derivation, or of the attempt that got furthest.
    pub fn size(&self) -> Size {
        let (tables, mut known) = (&self.search.tables, FxHashMap::default());
        let (mut nodes, mut depth) = (UBig::ZERO, 0);
        for (level, answer) in self.roots() {
            nodes += answer.map_or(UBig::ONE, |answer| tree_size(answer, &mut known));
            depth = depth.max(level + answer.map_or(1, |answer| answer.depth as usize));
        }
        let terms = tables.universe.terms;
        let maps = terms.all().filter(|term| matches!(terms.meaning(term), Some(Meaning::Bind(_)))).count();
        Size { nodes, stored: tables.nodes, depth, maps }
    }

    /// The finished derivations that are shown, and `None` for each unfinished step, with the levels below each.
    fn roots(&self) -> Vec<(usize, Option<&'a Answer<'a>>)> {
        if let Some(found) = self.found.first() {
            return vec![(0, Some(found.answer))];
        }
        let trail = furthest::trail(&self.search.tables);
        let ends = trail.leading.iter().copied().map(Some).chain([trail.best]).enumerate();
        let at_level = |(level, end): (usize, Option<&search::DeadEnd<'a>>)| {
            let premises = end.map(|end| end.strand.premises.clone()).unwrap_or_default();
            premises.into_iter().map(move |answer| (level + 1, Some(answer))).chain([(level, None)])
        };
        ends.flat_map(at_level).collect()
    }

    /// The rules that the derivations use, or that the furthest attempt does.
    pub fn schemas(&self, phrasing: &Phrasing<'_, 'a>) -> Vec<Schema<'a>> {
        let mut used = FxHashSet::from_iter(self.answers().map(|answer| answer.rule.id));
        if !self.is_found() {
            let trail = furthest::trail(&self.search.tables);
            used.extend(trail.leading.iter().chain(&trail.best).map(|end| end.strand.machine.rule.id));
        }
        phrasing.schemas(|rule| used.contains(&rule.id))
    }
}

fn tree_size<'a>(answer: &'a Answer<'a>, known: &mut FxHashMap<*const Answer<'a>, UBig>) -> UBig {
    if let Some(size) = (answer.size < u32::MAX)
        .then(|| answer.size.into())
        .or_else(|| known.get(&std::ptr::from_ref(answer)).cloned())
    {
        return size;
    }
    let size = stack::grow(|| {
        answer.premises.iter().copied().fold(UBig::ONE, |size, premise| size + tree_size(premise, known))
    });
    known.entry(answer).or_insert(size).clone()
}
