//! Refuses a long derivation or list whose output would pass the limit, from the output of a few excerpts.

use std::f64::consts::GOLDEN_RATIO;

use crate::derivation::{Derivation, Regions};
use crate::limits::{Limit, Limits};

/// How many bytes a layout takes in the format that is wanted. With `None`, nothing is foreseen.
pub type Scale<'s, Layout> = Option<&'s dyn Fn(&Layout) -> usize>;

const EXCERPTS: usize = 24;
/// The steps, or the entries of a list, in one excerpt.
const LENGTH: usize = 200;
/// With fewer steps or entries, the excerpts would save little, and the exact count decides.
const LEAST: usize = 4 * EXCERPTS * LENGTH;
/// So many of the heaviest excerpts count as the lightest, since a heavy stretch may have been met too often.
const DOUBTED: usize = 3;
/// The share of the estimate that is relied on.
const TRUSTED: f64 = 0.97;

/// The entries of a list that belong to one excerpt.
#[derive(Clone, Copy)]
pub struct Sample {
    share: f64,
    excerpt: usize,
}

impl Sample {
    /// With no share, the first place lies past the end of any list.
    const NONE: Self = Self { share: 0.0, excerpt: 0 };

    /// Its share of `all`: one entry from each of so many equal stretches.
    pub fn of<T: Copy>(self, all: &[T]) -> Vec<T> {
        let place = move |nth: usize| (nth as f64 + spread(1 + nth * EXCERPTS + self.excerpt)) / self.share;
        (0..).map_while(move |nth| all.get(place(nth) as usize)).copied().collect()
    }
}

/// Steps of the golden ratio spread evenly from 0 to 1, and keep time with no recursion.
fn spread(nth: usize) -> f64 {
    (nth as f64 * GOLDEN_RATIO).fract()
}

/// Fails if `derivation` is all but sure to pass the limit on output, going by the `bytes` that its excerpts take.
/// Each comes with the sample of the legend that is in proportion to it.
pub fn foresee<'a>(
    derivation: &Derivation<'a>,
    limits: Limits,
    bytes: impl Fn(&Derivation<'a>, Sample) -> Result<usize, Limit>,
) -> Result<(), Limit> {
    if derivation.steps.len() < LEAST {
        return Ok(());
    }
    let regions = Regions::of(derivation, LENGTH);
    if regions.count() < 4 * EXCERPTS {
        return Ok(());
    }
    let numbers = &mut (1..).map(|nth| (spread(nth) * regions.count() as f64) as usize);
    weigh(limits, bytes(&regions.excerpt(numbers, 0), Sample::NONE)?, |nth| {
        let excerpt = regions.excerpt(numbers, LENGTH);
        let share = excerpt.steps.len() as f64 / regions.steps as f64;
        Ok((share, bytes(&excerpt, Sample { share, excerpt: nth })?))
    })
}

/// The same for lists that have `count` entries together.
pub fn foresee_lists(
    count: usize,
    limits: Limits,
    bytes: impl Fn(Sample) -> Result<usize, Limit>,
) -> Result<(), Limit> {
    if count < LEAST {
        return Ok(());
    }
    let share = LENGTH as f64 / count as f64;
    weigh(limits, bytes(Sample::NONE)?, |excerpt| Ok((share, bytes(Sample { share, excerpt })?)))
}

/// `excerpt` gives a share of the whole and its bytes, of which so many are there even if it is `empty`.
fn weigh(
    limits: Limits,
    empty: usize,
    mut excerpt: impl FnMut(usize) -> Result<(f64, usize), Limit>,
) -> Result<(), Limit> {
    let may_fit =
        |totals: &[f64]| totals.iter().sum::<f64>() / totals.len() as f64 * TRUSTED <= limits.output as f64;
    // What each excerpt makes of the whole. Most outputs are far below the limit, as the first one shows.
    let (mut totals, mut written) = (Vec::new(), 0);
    for nth in 0..EXCERPTS {
        let (share, bytes) = excerpt(nth)?;
        totals.push(bytes.saturating_sub(empty) as f64 / share);
        written += bytes.saturating_sub(empty);
        // Excerpts that are so heavy save no time.
        if may_fit(&totals) || written > limits.output / 4 {
            return Ok(());
        }
    }
    totals.sort_by(f64::total_cmp);
    let lightest = totals[0];
    totals[EXCERPTS - DOUBTED..].fill(lightest);
    if may_fit(&totals) { Ok(()) } else { Err(Limit::Output) }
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
        let bytes = |part: &Derivation, _| {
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

    /// The same for a list with entries of these weights.
    fn percent_of_list(weight: impl Fn(usize) -> usize) -> usize {
        let weights = Vec::from_iter((0..STEPS).map(weight));
        let truth: usize = weights.iter().sum();
        let is_refused = |percent: &usize| {
            let limits = Limits { output: truth / 100 * percent, ..Limits::default() };
            foresee_lists(STEPS, limits, |sample| Ok(90_000 + sample.of(&weights).iter().sum::<usize>()))
                .is_err()
        };
        Vec::from_iter(1..200).partition_point(is_refused)
    }

    #[test]
    fn a_list_is_estimated_closely_from_below_whatever_its_period() {
        for period in [1, 2, 3, 4, 5, 24, 600, STEPS] {
            let percent = percent_of_list(|nth| 300 * (1 + nth % period));
            assert!((88..100).contains(&percent), "{period}: {percent}");
        }
    }

    #[test]
    fn a_few_heavy_entries_do_not_mislead() {
        for period in [997, 1000, 4999, 20_000, STEPS] {
            for phase in 0..20 {
                let percent = percent_of_list(|nth| if nth % period == phase { 10_000_000 } else { 100 });
                assert!(percent < 100, "{phase} of {period}: {percent}");
            }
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
