//! The names of the legend that could be why a slot of a step is not what the rules expect.

use rustc_hash::FxHashSet;

use super::legend::Amendment;
use super::rulebook::Rulebook;
use super::written::Written;
use crate::stack;
use crate::system::grammar::{MapId, Meaning, Way};
use crate::system::machine::bindings;
use crate::system::term::Term;

/// A slot of a step, and what the rules say that it should be.
pub struct Mismatch<'a> {
    pub step: usize,
    pub slot: usize,
    pub expected: &'a Term<'a>,
    /// Whether only the step's premises say so. They are as likely to be wrong, unless several agree.
    pub is_inferred: bool,
    /// The name of the classic mistake that it is, if it is one.
    pub remark: Option<&'static str>,
}

/// A name of the legend that would mend a mismatch if it had another meaning.
pub struct Suspect<'m, 'a> {
    pub name: &'a Term<'a>,
    pub amendment: Amendment<'a>,
    pub mismatch: &'m Mismatch<'a>,
}

/// The names in the way of a `mismatch`, each before those that are defined by it.
pub fn suspects<'m, 'a>(
    book: &Rulebook<'a>,
    written: &Written<'a>,
    mismatch: &'m Mismatch<'a>,
) -> Vec<Suspect<'m, 'a>> {
    let (terms, mut found, mut seen) = (book.terms, Vec::new(), FxHashSet::default());
    let slot = written.steps[mismatch.step].written.operands.get(mismatch.slot);
    let mut waiting = Vec::from_iter(slot.map(|&slot| (slot, mismatch.expected)));
    while let Some((part, expected)) = waiting.pop().filter(|_| book.check_work().is_ok()) {
        terms.spend(1);
        let expected = expected.followed();
        match (written.abbreviations.get(part), terms.meaning(part), terms.meaning(expected)) {
            (Some(line), ..) if seen.insert(line.place) && !book.are_same(line.meaning, expected) => {
                let amendment =
                    Amendment { place: line.place, meaning: filled(book, expected, line.meaning) };
                found.push(Suspect { name: part, amendment, mismatch });
                waiting.push((line.body, amendment.meaning));
            }
            (None, Some(Meaning::Written(..)), Some(Meaning::Bind(map))) => {
                waiting.extend(parts_of_map(book, written, map, part, expected))
            }
            (None, ..) if part.head == expected.head => {
                waiting.extend(part.operands.iter().copied().zip(expected.operands.iter().copied()))
            }
            _ => {}
        }
    }
    found.reverse();
    found
}

/// The values of a map that is written `σ[x ↦ v]`, and its `σ`, each with what it must be for the whole to be `expected`.
fn parts_of_map<'a>(
    book: &Rulebook<'a>,
    written: &Written<'a>,
    map: MapId,
    mut part: &'a Term<'a>,
    expected: &'a Term<'a>,
) -> Vec<(&'a Term<'a>, &'a Term<'a>)> {
    let (terms, mut rest) = (book.terms, Vec::from_iter(bindings(book.terms, expected)));
    let (mut pairs, mut keys) = (Vec::new(), FxHashSet::default());
    while let (Some(Meaning::Written(_, way)), Some(rows)) = (terms.meaning(part), part.operands.last()) {
        for row in terms.items(rows).1.into_iter().rev() {
            terms.spend(rest.len() / 8);
            if let Some(place) = rest.iter().position(|(key, _)| *key == row.operands[0]) {
                pairs.push((row.operands[1], rest.remove(place).1));
            }
            keys.insert(row.operands[0]);
        }
        if !matches!(way, Way::Update | Way::Comma) {
            return pairs;
        }
        part = part.operands[0];
    }
    let Some(parent) = written.abbreviations.get(part) else { return pairs };
    // The whole says nothing of the bindings that it hides, so those stay as they are.
    let hidden = bindings(terms, parent.meaning).filter(|(key, _)| keys.contains(key));
    rest.extend(hidden.filter(|_| !book.grammar[map].is_list()));
    let bind = |parent, (key, value)| terms.node(book.grammar[map].bind, &[parent, key, value]);
    pairs.push((part, rest.into_iter().rfold(terms.node(book.grammar[map].empty, &[]), bind)));
    pairs
}

/// `expected`, with the parts of `found` for its holes.
fn filled<'a>(book: &Rulebook<'a>, expected: &'a Term<'a>, found: &'a Term<'a>) -> &'a Term<'a> {
    book.terms.spend(1);
    match () {
        () if expected.is_hole() => found,
        () if expected.is_ground || expected.head != found.head || book.check_work().is_err() => expected,
        () if matches!(book.terms.meaning(expected), Some(Meaning::Bind(_))) => {
            let &[parent, key, value] = expected.operands else { return expected };
            let old = bindings(book.terms, found).inspect(|_| book.terms.spend(1)).find(|(it, _)| *it == key);
            let value = old.map_or(value, |(_, old)| filled(book, value, old));
            book.terms.rebuilt(expected, &[stack::grow(|| filled(book, parent, found)), key, value])
        }
        () => {
            let pairs = expected.operands.iter().zip(found.operands);
            let operands = stack::grow(|| Vec::from_iter(pairs.map(|(a, b)| filled(book, a, b))));
            book.terms.rebuilt(expected, &operands)
        }
    }
}
