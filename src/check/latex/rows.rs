//! Parts a row of atoms into the things that stand side by side in it: trees with their labels, and bare lines.

use std::ops::Range;

use super::atoms::{self, Atom, Bar, Gap, balance};
use super::labels::Label;
use crate::check::layouts::Vocabulary;

pub enum Thing<'r, 't> {
    /// A bar, with the text beside it.
    Tree(usize, Vec<&'r [Atom<'t>]>),
    Text(&'r [Atom<'t>]),
}

/// What stands between two gaps or bars.
struct Stretch {
    range: Range<usize>,
    /// Empty for a bar.
    text: String,
}

const TURNSTILES: [&str; 4] = ["⊢", "⊨", "⊩", "|-"];
/// So many stretches are looked ahead at, for the bracket that closes a line.
const MOST_JOINED: usize = 1000;

pub fn things<'r, 't>(row: &'r [Atom<'t>], bars: &[Bar], vocabulary: &Vocabulary) -> Vec<Thing<'r, 't>> {
    let stretches = joined(stretches(row), row, vocabulary);
    let bar =
        |stretch: &Stretch| if let Atom::Bar(bar) = row[stretch.range.start] { Some(bar) } else { None };
    let touch = |a: &Stretch, b: &Stretch| {
        !row[a.range.end..b.range.start].iter().any(|it| matches!(it, Atom::Gap(_)))
    };
    let is_named = |stretch: &Stretch| Label::read(&stretch.text, vocabulary).names_rule(vocabulary);
    // Where the first tree has its name on the left, a name between two trees is the second one's.
    let are_labels_left = matches!(&stretches[..], [name, tree, ..] if bar(tree).is_some() && is_named(name));
    let (mut things, mut held) = (Vec::new(), Vec::new());
    for (nth, stretch) in stretches.iter().enumerate() {
        if let Some(bar) = bar(stretch) {
            things.push(Thing::Tree(bar, std::mem::take(&mut held)));
            continue;
        }
        let (atoms, is_named) = (&row[stretch.range.clone()], is_named(stretch));
        let next = stretches.get(nth + 1).filter(|next| bar(next).is_some());
        let before = nth.checked_sub(1).map(|before| &stretches[before]);
        let is_touching = before.is_some_and(|before| touch(before, stretch));
        let is_bracketed = stretch.text.starts_with(['(', '['])
            && Label::read(&stretch.text, vocabulary).name.is_some_and(|name| name.len() > 2);
        let follows_fraction = before.and_then(bar).is_some_and(|bar| bars[bar].is_fraction);
        let is_beside_fraction = follows_fraction && is_touching;
        let is_own = !vocabulary.may_be_judgment(&stretch.text) && !atoms::is_citation(&stretch.text);
        match things.last_mut() {
            _ if is_named
                && next
                    .is_some_and(|next| are_labels_left || !is_beside_fraction && touch(stretch, next)) =>
            {
                held.push(atoms);
            }
            Some(Thing::Tree(_, labels))
                if is_named || (is_own && (is_beside_fraction || (follows_fraction && is_bracketed))) =>
            {
                labels.push(atoms)
            }
            _ => things.push(Thing::Text(atoms)),
        }
    }
    things
}

fn stretches(row: &[Atom]) -> Vec<Stretch> {
    let (mut found, mut start) = (Vec::new(), 0);
    let is_text = |atom: &Atom| !matches!(atom, Atom::Gap(_) | Atom::Bar(_));
    for run in row.chunk_by(|a, b| is_text(a) && is_text(b)) {
        if !run.iter().all(Atom::is_white) {
            found.push(Stretch { range: start..start + run.len(), text: atoms::text(run) });
        }
        start += run.len();
    }
    found
}

/// Joins the stretches that are one line, which has a wide space inside it or is broken over rows.
fn joined(stretches: Vec<Stretch>, row: &[Atom], vocabulary: &Vocabulary) -> Vec<Stretch> {
    let is_text = |stretch: &&Stretch| !row[stretch.range.start].is_bar();
    let balances = Vec::from_iter(stretches.iter().map(|stretch| balance(&stretch.text)));
    let (mut lines, mut last_in_brackets) = (Vec::<Stretch>::new(), 0);
    for (nth, stretch) in stretches.iter().enumerate() {
        let before = lines.last_mut().filter(|before| is_text(&&**before) && is_text(&stretch));
        let is_in_brackets = nth > 0 && nth <= last_in_brackets;
        let goes_on = |before: &&mut Stretch| {
            let between =
                row[before.range.end..stretch.range.start].iter().filter(|it| matches!(it, Atom::Gap(_)));
            is_in_brackets
                || between.eq(&[Gap::Row, Gap::Cell, Gap::Wide].map(Atom::Gap))
                || dangles(&before.text, &stretch.text, vocabulary)
        };
        match before.filter(goes_on) {
            Some(before) => {
                before.range.end = stretch.range.end;
                before.text.extend([" ", &stretch.text]);
            }
            None => lines.push(Stretch { range: stretch.range.clone(), text: stretch.text.clone() }),
        }
        if !is_in_brackets && balances[nth] > 0 {
            let count = stretches[nth..].iter().take(MOST_JOINED).take_while(is_text).count();
            let mut open = 0;
            let closing = balances[nth..nth + count].iter().position(|balance| {
                open += balance;
                open == 0
            });
            last_in_brackets = nth + closing.unwrap_or(0);
        }
    }
    lines
}

/// Whether a sign at the end of `before` or the start of `after` needs what is on its other side.
fn dangles(before: &str, after: &str, vocabulary: &Vocabulary) -> bool {
    let signs = || vocabulary.judgment_signs.iter().filter(|sign| !sign.starts_with(char::is_alphabetic));
    if TURNSTILES.iter().any(|sign| after.starts_with(sign)) {
        // A judgment may have no context.
        return !TURNSTILES.iter().any(|sign| before.contains(sign)) && !before.contains(['∈', '∉', '≠']);
    }
    before.ends_with(['=', '+', '\\'])
        || after.starts_with(['=', '+'])
        || TURNSTILES.iter().any(|sign| before.ends_with(sign))
        || signs().any(|sign| after.starts_with(sign))
        || (signs().any(|sign| before.ends_with(sign)) && !vocabulary.has_judgment_sign(after))
}
