//! Invents terms that nobody has written: cases for a claim, and goals for an exam.
//!
//! `derivations.rs` drives the machine with random rules, so a term is well typed or has a value by construction, and
//! `terms.rs` fills in what the rules leave open. Neither is trusted. What they propose, the search derives again.

mod claims;
mod decisions;
mod derivations;
mod goals;
mod names;

mod places;
mod terms;

pub use claims::Tally;
pub use goals::{Miss, Novelty, Wish};
use oorandom::Rand32;

use super::loaded::Loaded;
use super::rules::RuleId;
use super::term::Term;

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    /// A case has free names, zeros and binders that hide others, since those find faults.
    Claim,
    /// They would make a poor question.
    Goal,
}

pub struct Inventor<'a> {
    purpose: Purpose,
    loaded: &'a Loaded<'a>,
    /// It is asked only for 32-bit integers, so that a seed means the same on every machine.
    random: Rand32,
    /// For each sort, the size of its smallest term.
    least: Vec<u32>,
    /// The rules that it tries more often.
    favoured: Vec<RuleId>,
    /// The names that a term may use though nothing binds them.
    free: Vec<names::Name<'a>>,
    /// The names that the binders of the goal in hand have.
    bound: Vec<&'a Term<'a>>,

    /// How many more times the machine may stop before a derivation is given up.
    patience: u32,
}

impl<'a> Inventor<'a> {
    /// Each `round` of one `seed` has its own random numbers.
    pub fn new(purpose: Purpose, loaded: &'a Loaded<'a>, seed: u64, round: u64) -> Self {
        let (random, least) = (Rand32::new_inc(seed, round), terms::least_sizes(loaded.terms.grammar));
        let (favoured, free, bound, patience) = Default::default();
        let inventor = Self { purpose, loaded, random, least, favoured, free, bound, patience };
        Self { free: inventor.free_names(), ..inventor }
    }

    /// A digit. In a goal it is 0 only where a rule asks for that.
    fn digit(&mut self) -> &'a Term<'a> {
        let least = u32::from(self.purpose == Purpose::Goal);
        self.loaded.terms.integer((least + self.below(10 - least)).into())
    }

    /// A number from 0 up to `end`, but not that.
    fn below(&mut self, end: u32) -> u32 {
        self.random.rand_range(0..end.max(1))
    }

    fn one_of<T: Copy>(&mut self, all: &[T]) -> Option<T> {
        all.get(self.below(all.len() as u32) as usize).copied()
    }

    /// Takes one out of `weighted`. Each is as likely as its weight.
    fn draw<T>(&mut self, weighted: &mut Vec<(T, u32)>) -> Option<T> {
        let (lot, mut sum) = (self.below(weighted.iter().map(|(_, weight)| weight).sum()), 0);
        let place = weighted.iter().position(|(_, weight)| {
            sum += weight;
            lot < sum
        })?;
        Some(weighted.remove(place).0)
    }
}
