//! Excerpts: a few regions of a long derivation, as a derivation of their own.

use std::sync::Arc;

use super::judgment::{Form, Judgment};
use super::step::{Above, Derivation, Rule, Step, StepId};
use crate::stack;

/// A derivation parted into connected regions.
pub struct Regions<'d, 'a> {
    whole: &'d Derivation<'a>,
    /// The lowest step of each region.
    roots: Vec<StepId>,
    /// For each step, how many steps from it upwards are in its region. A root has 0.
    sizes: Vec<usize>,
    /// How many steps all regions have. An axiom that is shared counts for each of its uses.
    pub steps: usize,
}

impl<'d, 'a> Regions<'d, 'a> {
    /// A region ends once it has `size` steps, and at a shared step, which is written out only once.
    /// One that is many times too large, as a step with thousands of premises makes it, is left out.
    pub fn of(whole: &'d Derivation<'a>, size: usize) -> Self {
        let mut own =
            Self { whole, roots: Vec::new(), sizes: Vec::with_capacity(whole.steps.len()), steps: 0 };
        for (step, id) in whole.steps.iter().zip((0..).map(StepId)) {
            let steps = 1 + step.premises().map(|premise| own.sizes[premise.0 as usize]).sum::<usize>();
            let is_root =
                steps >= size || id == whole.root() || (step.is_shared && step.premises().next().is_some());
            own.sizes.push(if is_root { 0 } else { steps });
            if is_root && steps <= 10 * size {
                own.roots.push(id);
                own.steps += steps;
            }
        }
        own
    }

    pub fn count(&self) -> usize {
        self.roots.len()
    }

    /// The regions that `numbers` give, until they have so many `steps`. Each is set apart, over a root that is empty.
    pub fn excerpt(&self, numbers: &mut impl Iterator<Item = usize>, steps: usize) -> Derivation<'a> {
        let (mut excerpt, mut above) = (Derivation::new(Vec::new(), self.whole.subject), Vec::new());
        while excerpt.steps.len() < steps
            && let Some(number) = numbers.next()
        {
            let root = self.copy(self.roots[number], &mut excerpt);
            excerpt.steps[root.0 as usize].is_shared = true;
            above.push(Above::Premise(root));
        }
        let form = Arc::new(Form { slots: Vec::new(), parts: Vec::new() });
        let rule = Rule { key: "", name: "", is_decided_by_premise: false };
        excerpt.steps.push(Step::new(rule, Judgment { form, phrases: Box::new([]) }, above));
        excerpt
    }

    fn copy(&self, id: StepId, excerpt: &mut Derivation<'a>) -> StepId {
        let step = &self.whole[id];
        let above = step.above.iter().filter_map(|&above| match above {
            Above::Premise(premise) if self.sizes[premise.0 as usize] == 0 => None,
            Above::Premise(premise) => Some(Above::Premise(stack::grow(|| self.copy(premise, excerpt)))),
            Above::Condition(_) => Some(above),
        });
        let copy = Step::new(step.rule, step.judgment.clone(), above.collect());
        excerpt.steps.push(Step { is_call: step.is_call, is_elided: step.is_elided, ..copy });
        excerpt.sources.push(self.whole.original(id));
        excerpt.root()
    }
}
