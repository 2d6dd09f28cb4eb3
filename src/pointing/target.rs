//! Reads a STEP, and says why if it matches nothing.

use std::collections::BTreeSet;

use super::pattern::Pattern;
use super::places;
use crate::derivation::{Derivation, Step};
use crate::error::{Error, nearest};
use crate::letters;
use crate::limits::count;
use crate::notation::Printer;
use crate::notation::plain::Plain;
use crate::options::{Effect, Pointer};

/// So many steps are searched for one that is like a STEP which matches none.
const MOST_COMPARED: usize = 2000;

pub struct Target {
    /// For each derivation, whether each of its steps matches.
    pub matches: Vec<Vec<bool>>,
    /// The 2 of `App#2`.
    pub nth: Option<u64>,
}

impl Target {
    /// It fails unless one of `all` has the step.
    pub fn find<'a>(pointer: &Pointer, all: &[Derivation<'a>], printer: &Printer<'a>) -> Result<Self, Error> {
        let is_rule = |name| steps(all).any(|step| names(step).any(|own| own == name));
        let (what, nth) =
            match pointer.step.rsplit_once('#').map(|(what, nth)| (what.trim_end(), nth.parse())) {
                Some((what, Ok(nth))) if !is_rule(pointer.step.as_str()) => (what, Some(nth)),
                _ => (pointer.step.as_str(), None),
            };
        // A rule's own name serves too, unless the course has given that name to another.
        let (is_named, is_key) = (is_rule(what), steps(all).any(|step| step.rule.key == what));
        let mut pattern = Pattern::new(what, printer);
        let mut is_match = |step: &Step<'a>| match () {
            () if what.is_empty() => false,
            () if is_named => names(step).any(|own| own == what),
            () if is_key => step.rule.key == what,
            () => pattern.matches(&step.judgment),
        };
        let matches = Vec::from_iter(all.iter().map(|it| Vec::from_iter(it.steps.iter().map(&mut is_match))));
        let found = all.iter().zip(&matches).filter_map(|(it, matches)| places::counts(it, matches).pop());
        let error = match (found.max().unwrap_or(0), nth) {
            (0, _) => unmatched(pointer, what, all, printer),
            (_, Some(0)) => Error::usage(format!("{pointer} matches no step: they are counted from 1")),
            (1, Some(2..)) => Error::usage(format!("{pointer} matches no step: there is only one such step"))
                .help(format!("write `{what}`")),
            (found, Some(nth)) if nth > found => {
                let such = count(usize::try_from(found).unwrap_or(usize::MAX));
                Error::usage(format!("{pointer} matches no step: there are only {such} such steps"))
                    .help(format!("the last is `{what}#{found}`"))
            }
            _ => return Ok(Self { matches, nth }),
        };
        let (options, has) = (printer.options, |effect| printer.options.points(effect));
        let hiders = [
            ("`--focus`", has(Effect::Focus) && pointer.effect != Effect::Focus),
            ("`--depth`", options.depth.is_some() && pointer.effect != Effect::Focus),
            ("`--fold`", has(Effect::Fold) && !matches!(pointer.effect, Effect::Focus | Effect::Fold)),
        ];
        let hiders = hiders.into_iter().filter(|(_, hides)| *hides);
        Err(hiders.fold(error, |error, (flag, _)| {
            error.note(format!("the steps that {flag} leaves out do not count"))
        }))
    }
}

fn steps<'s, 'a>(all: &'s [Derivation<'a>]) -> impl Iterator<Item = &'s Step<'a>> {
    all.iter().flat_map(|derivation| derivation.walk().map(|id| &derivation[id]))
}

/// The name of its rule, as it is printed and in ASCII.
fn names(step: &Step) -> impl Iterator<Item = String> {
    let name = step.rule.name;
    [name.to_owned()].into_iter().chain((!name.is_ascii()).then(|| letters::ascii_letters(name)))
}

fn unmatched<'a>(pointer: &Pointer, what: &str, all: &[Derivation<'a>], printer: &Printer<'a>) -> Error {
    if !what.contains([' ', '?', '⊢', '⟨', '(', '{']) {
        let rules =
            BTreeSet::from_iter(steps(all).map(|step| step.rule.name).filter(|name| !name.is_empty()));
        let error = Error::usage(format!("{pointer} matches no step: none is by a rule of that name"));
        let is_near =
            |&(slips, name): &(usize, &str)| slips <= what.chars().count().div_ceil(3) || name.contains(what);
        let near = nearest(what, rules.iter().copied()).filter(|_| !what.is_empty()).filter(is_near);
        let error =
            near.into_iter().fold(error, |error, (_, name)| error.help(format!("did you mean `{name}`?")));
        return error.note(format!("the tree uses {}", Vec::from_iter(rules).join(", ")));
    }
    let plain = Plain { ascii: what.is_ascii() };
    let spelled = |Step { judgment, .. }: &Step<'a>| {
        plain.brief(|out| printer.judgment(judgment, out, |index, out| printer.slot(judgment, index, out)))
    };
    // A judgment may be longer for nothing, since a `?` stands for any part.
    let start = String::from_iter(what.chars().take(200));
    let distance = |text: &String| {
        let excess = text.chars().count().saturating_sub(start.chars().count());
        (strsim::levenshtein(&start, text) - excess, excess)
    };
    let nearest = steps(all).take(MOST_COMPARED).map(spelled).min_by_key(distance).unwrap_or_default();
    Error::usage(format!("{pointer} matches no step: no judgment has that form"))
        .help(format!("the nearest is `{nearest}`"))
        .note("a `?` stands for one whole part, such as a term or a value. Write it for a name like e₁ too")
}
