//! Foresees the size of a long derivation's output, from a sample of its pieces or its definitions.

use super::page::Page;

/// How many bytes a page takes in the format that is wanted.
pub type Scale<'s, 'a> = &'s dyn Fn(&Page<'a>) -> usize;

/// The lightest sample counts, so a few heavy parts cannot mislead.
const SAMPLES: usize = 4;
const SAMPLE_SIZE: usize = 200;
/// With fewer parts, the whole is soon set, and the exact count decides.
const LEAST_PARTS: usize = 10_000;
/// The share of the estimate, in percent, that is relied on.
const TRUSTED: usize = 98;

/// A number of bytes that `count` parts are all but sure to pass, or 0 if they are few.
/// `page` sets the parts that have the given numbers. Sampling stops once the number is `harmless` or less.
pub fn least_bytes<'a>(
    count: usize,
    page: impl Fn(&[usize]) -> Page<'a>,
    scale: Scale<'_, 'a>,
    harmless: usize,
) -> usize {
    if count < LEAST_PARTS {
        return 0;
    }
    // Steps of the golden ratio spread evenly, and keep time with no recursion.
    let spread = |nth: usize| ((nth as f64 * std::f64::consts::GOLDEN_RATIO).fract() * count as f64) as usize;
    let numbers = Vec::from_iter((1..=SAMPLES * SAMPLE_SIZE).map(spread));
    let (empty, mut least) = (scale(&Page::default()), usize::MAX);
    for sample in numbers.chunks(SAMPLE_SIZE) {
        let own = scale(&page(sample)).saturating_sub(empty);
        least = least.min((own / 100 * TRUSTED / SAMPLE_SIZE).saturating_mul(count));
        if least <= harmless {
            break;
        }
    }
    least
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;

    /// The estimate as a percentage of the truth, for parts of these weights on a page that has its own.
    fn percent(count: usize, weight: impl Fn(usize) -> usize) -> usize {
        let last = Cell::new(0);
        let page = |numbers: &[usize]| {
            last.set(numbers.iter().map(|&number| weight(number)).sum());
            Page::default()
        };
        least_bytes(count, page, &|_| 90_000 + last.take(), 0) * 100 / (0..count).map(&weight).sum::<usize>()
    }

    #[test]
    fn it_comes_close_from_below() {
        for count in [10_000, 12_345, 64_000] {
            let shapes: [&dyn Fn(usize) -> usize; 4] =
                [&|_| 1000, &|nth| nth, &|nth| [100, 5000][nth % 2], &|nth| 300 * (1 + nth % 7)];
            let all = shapes.map(|weight| percent(count, weight));
            assert!(all.iter().all(|percent| (85..100).contains(percent)), "{count}: {all:?}");
        }
    }

    #[test]
    fn one_heavy_part_misleads_nowhere() {
        for heavy in 0..500 {
            assert!(percent(10_000, |nth| if nth == 20 * heavy { 50_000_000 } else { 1000 }) < 100);
        }
    }

    #[test]
    fn a_few_parts_are_left_to_the_exact_count() {
        assert_eq!(percent(9_999, |_| 1000), 0);
    }
}
