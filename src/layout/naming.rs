//! Chooses which phrases are shown by a name and defined in the legend.

use rustc_hash::FxHashMap;

use super::measure::{Extent, Measure};
use crate::derivation::{Class, Naming, Phrase, PhraseId};
use crate::notation::{Inventory, Printer, Sink, Token};

/// How eagerly phrases are named. Each is a width above which one is, or `None` for never.
#[derive(Clone, Copy, Debug)]
pub struct Policy {
    /// For anything. Its longest parts are named first, so that its own construct stays in sight.
    pub any: Option<Extent>,
    /// For a value that is shown several times.
    pub recurring_value: Option<Extent>,
    /// For a function, or a function's body, that is shown several times.
    pub recurring_function: Option<Extent>,
    /// For a closed function that substitution copies about.
    pub copied_function: Option<Extent>,
}

impl Policy {
    pub const NONE: Self =
        Self { any: None, recurring_value: None, recurring_function: None, copied_function: None };

    /// `self`, which also names the closed functions that a reduction copies.
    pub fn with_copies_named(self, measure: &Measure) -> Self {
        Self { copied_function: Self::share(35, measure), ..self }
    }

    /// Even with no width to fit, a shared term must not be written out exponentially often.
    fn share(percent: Extent, measure: &Measure) -> Option<Extent> {
        Some(measure.page.width.min(measure.columns(400)) * percent / 100)
    }

    /// From the most reluctant to the most eager.
    pub fn ladder(measure: &Measure) -> [Self; 5] {
        let share = |percent| Self::share(percent, measure);
        [
            Self { any: share(200), ..Self::NONE },
            Self { any: share(85), recurring_value: share(25), ..Self::NONE },
            Self { any: share(55), recurring_value: share(20), ..Self::NONE },
            Self { any: share(45), recurring_value: share(15), recurring_function: share(25), ..Self::NONE },
            Self { any: share(45), recurring_value: share(10), recurring_function: share(25), ..Self::NONE },
        ]
    }
}

/// Gives `printer` a label for each defined name, and for whatever `policy` names.
pub fn name<'a>(printer: &mut Printer<'a>, inventory: &Inventory<'a>, policy: Policy, measure: &Measure) {
    const RECURRING: u32 = 3;
    let (given, others): (Vec<&Phrase>, Vec<&Phrase>) =
        inventory.phrases.iter().partition(|phrase| phrase.given_name().is_some());
    given.into_iter().for_each(|phrase| printer.name(phrase));
    let Some(longest) = policy.any else { return };
    let recurs = |phrase: &Phrase| inventory.uses(phrase) >= RECURRING;
    let exceeds = |width, most: Option<Extent>| most.is_some_and(|most| width > most);
    let mut widths: FxHashMap<PhraseId, Extent> = FxHashMap::default();

    for phrase in others {
        let known = |part: &Phrase| widths.get(&part.id).copied().unwrap_or(0);
        if let Naming::Function { body, .. } = phrase.naming
            && recurs(body)
            && exceeds(known(body), policy.recurring_function)
        {
            printer.name(body);
        }
        let mut width = self::width(printer, phrase, measure);
        if width > longest {
            let is_worth_naming =
                |part: &&Phrase<'a>| known(part) > measure.columns(10) && printer.label(part).is_none();
            let mut parts: Vec<_> = phrase.subs().filter(is_worth_naming).collect();
            parts.sort_by_key(|part| std::cmp::Reverse(known(part)));
            let mut excess = width - longest;
            for part in parts {
                if excess > 0 {
                    excess -= known(part) - measure.columns(3);
                    printer.name(part);
                }
            }
            width = self::width(printer, phrase, measure);
        }
        let most_if_recurring = match phrase.naming {
            Naming::Function { is_closed: true, .. } => policy.copied_function,
            Naming::Number(_) => {
                policy.recurring_value.map(|most| most.max(measure.columns(24).min(measure.page.width / 3)))
            }
            _ => policy.recurring_value.filter(|_| phrase.sort.is_some_and(|sort| sort.class != Class::Term)),
        };
        if width > longest || (recurs(phrase) && exceeds(width, most_if_recurring)) {
            printer.name(phrase);
        }
        widths.insert(phrase.id, width);
    }
}

/// The width of `phrase` on one line, with the names that `printer` has so far.
pub fn width<'a>(printer: &Printer<'a>, phrase: &'a Phrase<'a>, measure: &Measure) -> Extent {
    let mut ruler = Ruler { measure, width: 0 };
    printer.meaning(phrase, &mut ruler);
    ruler.width
}

/// A sink that only measures.
struct Ruler<'m> {
    measure: &'m Measure,
    width: Extent,
}

impl<'a> Sink<'a> for Ruler<'_> {
    fn push(&mut self, token: Token<'a>) {
        self.width += self.measure.width(token);
    }

    fn is_full(&self) -> bool {
        false
    }
}
