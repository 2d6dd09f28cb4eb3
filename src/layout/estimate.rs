//! Refuses a long derivation whose output would pass the limit, from the output of a few excerpts.

use crate::derivation::{Derivation, Regions};
use crate::limits::{Limit, Limits};

/// How many bytes a layout takes in the format that is wanted. With `None`, nothing is foreseen.
pub type Scale<'s, Layout> = Option<&'s dyn Fn(&Layout) -> usize>;

/// With fewer steps, the whole is soon set, and the exact count decides.
const LEAST_STEPS: usize = 100_000;
const EXCERPTS: usize = 24;
const EXCERPT_STEPS: usize = 200;
/// So many of the heaviest excerpts count as the lightest, since a heavy stretch may have been met too often.
const DOUBTED: usize = 3;
/// The share of the estimate that is relied on.
const TRUSTED: f64 = 0.97;

/// Fails if `derivation` is all but sure to pass the limit on output, going by the `bytes` that its excerpts take.
pub fn foresee<'a>(
    derivation: &Derivation<'a>,
    limits: Limits,
    bytes: impl Fn(&Derivation<'a>) -> Result<usize, Limit>,
) -> Result<(), Limit> {
    if derivation.steps.len() < LEAST_STEPS {
        return Ok(());
    }
    let regions = Regions::of(derivation, EXCERPT_STEPS);
    if regions.count() < 4 * EXCERPTS {
        return Ok(());
    }
    // Steps of the golden ratio spread evenly, and keep time with no recursion.
    let spread = |nth: usize| {
        ((nth as f64 * std::f64::consts::GOLDEN_RATIO).fract() * regions.count() as f64) as usize
    };
    let numbers = &mut (1..).map(spread);
    let empty = bytes(&regions.excerpt(numbers, 0))?;
    let may_fit = |rates: &[f64]| {
        rates.iter().sum::<f64>() / rates.len() as f64 * regions.steps as f64 * TRUSTED
            <= limits.output as f64
    };
    // The bytes of a step, in each excerpt. Most derivations are far below the limit, as the first one shows.
    let (mut rates, mut written) = (Vec::new(), 0);
    while rates.len() < EXCERPTS {
        let excerpt = regions.excerpt(numbers, EXCERPT_STEPS);
        let own = bytes(&excerpt)?.saturating_sub(empty);
        rates.push(own as f64 / excerpt.steps.len() as f64);
        written += own;
        // Excerpts that are so heavy save no time.
        if may_fit(&rates) || written > limits.output / 4 {
            return Ok(());
        }
    }
    rates.sort_by(f64::total_cmp);
    let lightest = rates[0];
    rates[EXCERPTS - DOUBTED..].fill(lightest);
    if may_fit(&rates) { Ok(()) } else { Err(Limit::Output) }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::derivation::{Above, Form, Judgment, Phrases, Rule, Step, StepId};

    const STEPS: usize = 120_000;

    /// The highest limit that is foreseen to be passed, in percent of the truth, for steps of these weights.
    /// The steps are a chain, or with more `premises` a comb.
    fn percent(premises: usize, weight: impl Fn(usize) -> usize) -> usize {
        let (phrases, form) = (Phrases::default(), Arc::new(Form { slots: Vec::new(), parts: Vec::new() }));
        let step = |nth: usize| {
            let above = if nth.is_multiple_of(premises) { nth.saturating_sub(premises)..nth } else { 0..0 };
            let rule = Rule { key: "R", name: "R", is_decided_by_premise: false };
            let judgment = Judgment { form: Arc::clone(&form), phrases: Box::new([]) };
            Step::new(rule, judgment, above.map(|id| Above::Premise(StepId(id as u32))).collect())
        };
        let whole = Derivation::new((0..=STEPS).map(step).collect(), phrases.words(&[]));
        let bytes = |part: &Derivation| {
            Ok(90_000 + part.sources.iter().map(|id| weight(id.0 as usize)).sum::<usize>())
        };
        let truth: usize = (0..=STEPS).map(&weight).sum();
        let is_refused = |percent: &usize| {
            foresee(&whole, Limits { output: truth / 100 * percent, ..Limits::default() }, bytes).is_err()
        };
        Vec::from_iter(1..200).partition_point(is_refused)
    }

    #[test]
    fn it_comes_close_from_below() {
        let even: [&dyn Fn(usize) -> usize; 3] =
            [&|_| 1000, &|nth| [100, 5000][nth % 2], &|nth| 300 * (1 + nth % 7)];
        for premises in [1, 2] {
            let all = even.map(|weight| percent(premises, weight));
            assert!(all.iter().all(|percent| (90..100).contains(percent)), "{premises}: {all:?}");
            assert!((60..100).contains(&percent(premises, |nth| nth)));
        }
    }

    #[test]
    fn one_step_with_all_others_as_its_premises_is_left_to_the_exact_count() {
        assert_eq!(percent(STEPS, |_| 1000), 0);
    }

    #[test]
    fn one_heavy_stretch_does_not_mislead() {
        for parts in [2, 3, 5, 20] {
            for heavy in 0..parts {
                let weight = |nth| if nth / (STEPS / parts) == heavy { 50_000 } else { 1000 };
                assert!(percent(1, weight) < 100, "{heavy} of {parts}");
            }
        }
    }
}
