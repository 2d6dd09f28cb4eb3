//! Tests a claim on random cases, and shrinks a counterexample.

use std::collections::BTreeSet;
use std::hash::{Hash, Hasher};

use rustc_hash::FxHashSet;

use super::Inventor;
use super::places::{self, Path, Place};
use crate::stack;
use crate::system::grammar::Meaning;
use crate::system::loaded::Loaded;
use crate::system::machine::Goal;
use crate::system::rules::{Claim, Rule, RuleId, forms_needed};
use crate::system::search::{self, Answer};
use crate::system::term::{Head, Term};

/// So many results of a hypothesis are tried for one case, where it has several.
const RESULTS: usize = 4;
/// The largest derivation that is aimed at, and how many attempts it takes for that aim to grow by a step.
const MOST_STEPS: usize = 16;
const GROWTH: usize = 30;

/// What has been tried for a claim so far. It outlives the terms of the cases.
#[derive(Default)]
pub struct Tally {
    /// The different cases that met the hypothesis and were decided.
    pub tried: usize,
    /// Those that reached a limit.
    pub undecided: usize,
    attempts: usize,
    seen: FxHashSet<u64>,
    used: BTreeSet<RuleId>,
}

enum Verdict<'a> {
    /// The hypothesis does not hold.
    Idle,
    Holds,
    Undecided,
    Fails(Vec<&'a Term<'a>>),
}

impl Tally {
    /// Whether it has so many `cases`, or finds too few new ones to get there.
    pub fn is_done(&self, cases: usize) -> bool {
        let found = self.tried + self.undecided;
        found >= cases || self.attempts >= 2000 + 10 * found
    }

    /// The rules that a case of `claim` might have used, and that none did.
    pub fn unused<'a>(&self, claim: &Claim, loaded: &Loaded<'a>) -> Vec<&'a str> {
        let asked = claim.rules().flat_map(Rule::above).filter_map(|line| line.form);
        let forms =
            Vec::from_iter(asked.flat_map(|form| forms_needed(form, loaded.rules, loaded.terms.grammar)));
        let is_unused = |rule: &&Rule| {
            rule.is_inference() && forms.contains(&rule.form()) && !self.used.contains(&rule.id)
        };
        loaded.rules.iter().filter(is_unused).map(|rule| rule.title).collect()
    }
}

impl<'a> Inventor<'a> {
    /// Makes so many more `attempts`, unless the tally gets its `cases` first. It gives a term for each metavariable if the claim is false.
    pub fn counterexample(
        &mut self,
        claim: &'a Claim<'a>,
        tally: &mut Tally,
        [attempts, cases]: [usize; 2],
    ) -> Option<Vec<&'a Term<'a>>> {
        let open = self.goal(claim, claim.metavariables(), |_| true);

        for _ in 0..attempts {
            if tally.is_done(cases) {
                break;
            }
            tally.attempts += 1;
            // Each case favours other rules, since a term that needs a few of them again and again is otherwise rare.
            self.favoured = self
                .loaded
                .rules
                .iter()
                .map(|rule| rule.id)
                .filter(|_| self.random.rand_range(0..2) == 0)
                .collect();
            let steps = 2 + self.below((2 + tally.attempts / GROWTH).min(MOST_STEPS) as u32);
            // The first premise gives the term, and those after it mostly have nothing left to choose.
            let aim = [steps * claim.hypothesis.above().count().max(1) as u32, steps.min(5)];
            let Some(case) = self.instance(open, Some(&claim.hypothesis), aim) else { continue };
            let mut hasher = std::hash::DefaultHasher::new();
            case.iter()
                .zip(&claim.is_computed)
                .filter(|(_, is_computed)| !**is_computed)
                .for_each(|(term, _)| digest(term, &mut hasher));
            if !tally.seen.insert(hasher.finish()) {
                continue;
            }
            match self.verdict(claim, &case, &mut tally.used) {
                Verdict::Idle => {}
                Verdict::Holds => tally.tried += 1,
                Verdict::Undecided => tally.undecided += 1,
                Verdict::Fails(case) => {
                    tally.tried += 1;
                    return Some(self.shrunk(claim, case));
                }
            }
        }
        None
    }

    /// The goal of the claim's rules for `case`, with an unknown in each slot that `is_open`.
    fn goal(&self, claim: &Claim<'a>, case: &[&'a Term<'a>], is_open: impl Fn(usize) -> bool) -> Goal<'a> {
        let (terms, mut unknowns) = (self.loaded.terms, 0);
        let slots = terms.list(case);
        for (nth, slot) in slots.iter_mut().enumerate().filter(|(nth, _)| is_open(*nth)) {
            *slot = terms.unknown(unknowns, claim.metavariables()[nth].sorts);
            unknowns += 1;
        }
        Goal { form: claim.hypothesis.form(), slots, unknowns: unknowns as u32, is_open: false, taken: None }
    }

    /// Asks the search for what the hypothesis computes, and then for each alternative.
    fn verdict(
        &mut self,
        claim: &'a Claim<'a>,
        case: &[&'a Term<'a>],
        used: &mut BTreeSet<RuleId>,
    ) -> Verdict<'a> {
        let setting = self.loaded.setting(false);
        let ask = |rule, goal, wanted| search::answers(setting, goal, Some(rule), wanted).ok().flatten();
        let mut note = |answer: &'a Answer<'a>| {
            used.extend(Answer::all_in(answer.premises.iter().copied()).map(|it| it.rule.id))
        };
        let Some(results) =
            ask(&claim.hypothesis, self.goal(claim, case, |nth| claim.is_computed[nth]), RESULTS)
        else {
            return Verdict::Undecided;
        };
        let mut verdict = Verdict::Idle;
        for result in results {
            let Some(case) = self.grounded(result, 3) else { continue };
            note(result);
            let (goal, mut is_sure) = (self.goal(claim, &case, |_| false), true);
            let proof = claim.alternatives.iter().find_map(|rule| {
                let answers = ask(rule, goal, 1);
                is_sure &= answers.is_some();
                answers?.first().copied()
            });
            proof.into_iter().for_each(&mut note);
            verdict = match (proof, verdict) {
                // A result may have a name that only this one derivation could have made.
                (None, _)
                    if is_sure && ask(&claim.hypothesis, goal, 1).is_some_and(|all| !all.is_empty()) =>
                {
                    return Verdict::Fails(case);
                }
                (None, _) | (_, Verdict::Undecided) => Verdict::Undecided,
                _ => Verdict::Holds,
            };
        }
        verdict
    }

    /// Replaces one part of `case` after another by something smaller, for as long as the claim stays false.
    fn shrunk(&mut self, claim: &'a Claim<'a>, mut case: Vec<&'a Term<'a>>) -> Vec<&'a Term<'a>> {
        let (terms, grammar) = (self.loaded.terms, self.loaded.terms.grammar);
        let constants = grammar
            .productions
            .iter()
            .filter(|it| it.operands.is_empty() && matches!(grammar[it.constructor].meaning, Meaning::Own));
        let leaves = [0, 1]
            .map(|n| terms.integer(n.into()))
            .into_iter()
            .chain(constants.map(|it| terms.node(it.constructor, &[])));
        let leaves = Vec::from_iter(leaves);
        loop {
            let given = (0..case.len()).filter(|&nth| !claim.is_computed[nth]);
            let mut candidates =
                Vec::from_iter(given.flat_map(|nth| {
                    self.smaller(case[nth], &leaves).into_iter().map(move |term| (nth, term))
                }));
            candidates.retain(|(nth, term)| term.sorts.covers(&claim.metavariables()[*nth].sorts));
            candidates.sort_by_key(|(_, term)| term.size);
            let next = candidates.into_iter().find_map(|(nth, term)| {
                let smaller = [&case[..nth], &[term], &case[nth + 1..]].concat();
                if let Verdict::Fails(case) = self.verdict(claim, &smaller, &mut BTreeSet::new()) {
                    Some(case)
                } else {
                    None
                }
            });
            match next {
                Some(smaller) => case = smaller,
                None => return case,
            }
        }
    }

    /// `whole` with any one of its parts replaced by a part of that, or by one of `leaves`.
    fn smaller(&self, whole: &'a Term<'a>, leaves: &[&'a Term<'a>]) -> Vec<&'a Term<'a>> {
        let (terms, top) =
            (self.loaded.terms, Place { path: Path::new(), term: whole, parent: None, sort: None });
        let mut all = Vec::new();
        for Place { path, term, .. } in
            [top].into_iter().chain(places::inside(whole, terms.grammar, |_| true))
        {
            let is_smaller = |leaf: &&'a Term<'a>| match (leaf.integer(), term.integer()) {
                (Some(leaf), Some(integer)) => leaf < integer,
                _ => !term.operands.is_empty(),
            };
            let inner = term.parts(|_| true).filter(|part| part.size < term.size);
            let news = inner.chain(leaves.iter().copied().filter(is_smaller));
            all.extend(news.map(|new| places::replaced(whole, &path, new, terms)));
        }
        all
    }
}

/// Tells terms apart even if they were made in different rounds.
fn digest(term: &Term, hasher: &mut impl Hasher) {
    if !matches!(term.head, Head::Placeholder(_) | Head::Generic(_)) {
        term.head.hash(hasher);
    }
    stack::grow(|| term.operands.iter().for_each(|operand| digest(operand, hasher)));
}
