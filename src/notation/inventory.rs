//! Every phrase that a page shows, each once: what may be named, and what the legend defines.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::derivation::{Derivation, Naming, Phrase, PhraseId, SlotKind, Step};
use crate::stack;

#[derive(Default)]
pub struct Inventory<'a> {
    /// Those that have a sort, each after its parts.
    pub phrases: Vec<&'a Phrase<'a>>,
    /// Those of them that the author named.
    pub given: Vec<&'a Phrase<'a>>,
    /// About how many digits the integers have together.
    pub digits: usize,
    /// The numbered maps, in order.
    pub maps: Vec<&'a Phrase<'a>>,
    /// The terms that a step and one of its premises are both about, as a loop is.
    pub loops: FxHashSet<PhraseId>,
    /// In how many judgments, definitions and other phrases each stands.
    uses: FxHashMap<PhraseId, u32>,
}

impl<'a> Inventory<'a> {
    pub fn of_derivation(derivation: &Derivation<'a>) -> Self {
        let mut inventory = Self::default();
        let slots = derivation.with_hidden().flat_map(|id| derivation[id].judgment.phrases.iter().flatten());
        slots.for_each(|phrase| inventory.add(phrase));
        let defined = inventory.define_maps(0);
        // A side condition mostly repeats its step, so only what is new in it counts.
        let conditions = derivation.steps.iter().flat_map(|step| step.conditions());
        conditions.for_each(|condition| inventory.add_new(condition.phrase));
        let subject =
            |step: &Step<'a>| step.judgment.slots().find(|(slot, _)| slot.kind == SlotKind::Subject)?.1;
        for step in &derivation.steps {
            let again = step
                .premises()
                .map(|id| &derivation[id])
                .filter(|premise| premise.is_call)
                .filter_map(subject);
            inventory
                .loops
                .extend(again.filter(|&again| subject(step) == Some(again)).map(|phrase| phrase.id));
        }
        inventory.close(defined)
    }

    pub fn of_phrases(phrases: impl Iterator<Item = &'a Phrase<'a>>) -> Self {
        let mut inventory = Self::default();
        phrases.for_each(|phrase| inventory.add(phrase));
        inventory.close(0)
    }

    pub fn uses(&self, phrase: &Phrase) -> u32 {
        self.uses.get(&phrase.id).copied().unwrap_or(0)
    }

    fn close(mut self, defined: usize) -> Self {
        self.define_maps(defined);
        self.maps.sort_by_key(|phrase| match phrase.naming {
            Naming::Map(map) => (phrase.sort.map(|sort| sort.letter), map.number),
            _ => (None, 0),
        });
        self
    }

    /// Adds what the definitions of the maps show, from the one at `next` on. It gives their number.
    fn define_maps(&mut self, mut next: usize) -> usize {
        while let Some(map) = self.maps.get(next) {
            map.extension().into_iter().for_each(|extension| self.add(extension.written));
            next += 1;
        }
        next
    }

    fn add_new(&mut self, phrase: &'a Phrase<'a>) {
        match phrase.sort {
            _ if self.uses(phrase) > 0 => {}
            Some(_) => self.add(phrase),
            None => phrase.subs().for_each(|sub| stack::grow(|| self.add_new(sub))),
        }
    }

    fn add(&mut self, phrase: &'a Phrase<'a>) {
        let uses = self.uses.entry(phrase.id).or_default();
        *uses += 1;
        match phrase.naming {
            _ if *uses > 1 => return,
            Naming::Map(_) => return self.maps.push(phrase),
            Naming::Number(numeral) => self.digits += numeral.length(),
            _ => phrase.subs().for_each(|sub| stack::grow(|| self.add(sub))),
        }
        self.phrases.extend(phrase.sort.map(|_| phrase));
        self.given.extend(phrase.sort.and(phrase.given_name()).map(|_| phrase));
    }
}
