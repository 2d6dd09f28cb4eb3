//! Chooses which phrases are shown by a name and defined in the legend.

use rustc_hash::FxHashMap;

use super::cost::{self, Cost};
use super::measure::{Distance, Measure, Taste};
use crate::derivation::{Class, Naming, Phrase, PhraseId, Sort};
use crate::notation::{Inventory, Printer, Sink, Token};

/// How eagerly phrases are named. Each is a width above which one is, or `None` for never.
#[derive(Clone, Copy, Debug)]
pub struct Policy {
    /// For anything. Its longest parts are named first, so that its own construct stays in sight.
    pub any: Option<Distance>,
    /// For a value that is shown several times.
    pub recurring_value: Option<Distance>,
    /// For a function, or a function's body, that is shown several times.
    pub recurring_function: Option<Distance>,
    /// For a closed function that substitution copies about.
    pub copied_function: Option<Distance>,
    /// For a map that came with no number, if it is shown twice. With `None`, no such map is named however long it is.
    pub recurring_map: Option<Distance>,
    /// For a loop, and for a part of one that is shown several times.
    pub loops: Option<Distance>,
    pub parts_of_loops: Option<Distance>,
    /// For any other term that is shown twice.
    pub recurring_term: Option<Distance>,
}

impl Policy {
    pub const NONE: Self = Self {
        any: None,
        recurring_value: None,
        recurring_function: None,
        copied_function: None,
        recurring_map: None,
        loops: None,
        parts_of_loops: None,
        recurring_term: None,
    };

    /// `self`, which also names the closed functions that a reduction copies.
    pub fn with_copies_named(self, measure: &Measure) -> Self {
        Self { copied_function: Self::share(35, measure), ..self }
    }

    /// Even with no width to fit, a shared term must not be written out exponentially often.
    fn share(percent: Distance, measure: &Measure) -> Option<Distance> {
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

    /// The same for a textbook. The first names nothing that it need not, and the others the loops and the maps.
    pub fn textbook(measure: &Measure) -> Vec<Self> {
        let ([reluctant, more @ ..], share) =
            (Self::ladder(measure), |percent| Self::share(percent, measure));
        let named = |policy| Self { recurring_map: Some(measure.columns(6)), loops: share(20), ..policy };
        let with_parts = |policy| Self { parts_of_loops: share(20), ..named(policy) };
        let with_terms = Self { recurring_term: share(25), ..with_parts(reluctant) };
        [reluctant, named(reluctant), with_parts(reluctant), with_terms]
            .into_iter()
            .chain(more.map(with_parts))
            .collect()
    }
}

/// Gives `printer` a label for each defined name, and for whatever `policy` names.
pub fn name<'a>(printer: &mut Printer<'a>, inventory: &Inventory<'a>, policy: Policy, measure: &Measure) {
    const RECURRING: u32 = 3;
    inventory.given.iter().for_each(|phrase| printer.name(phrase));
    let Some(longest) = policy.any else { return };
    let recurs = |phrase: &Phrase| inventory.uses(phrase) >= RECURRING;
    let exceeds = |width, most: Option<Distance>| most.is_some_and(|most| width > most);

    let may_name = |phrase: &Phrase| {
        phrase.sort.is_none_or(|sort| sort.class != Class::Map) || policy.recurring_map.is_some()
    };
    let (mut widths, mut ruler) = (FxHashMap::default(), Ruler::new(measure));
    let digit = measure.width(Token::Digits("0"));

    for &phrase in inventory.phrases.iter().filter(|phrase| phrase.given_name().is_none()) {
        // Measuring a long integer would convert it, which is slow and may never be needed.
        if matches!(phrase.naming, Naming::Number(numeral) if numeral.length() as Distance * digit > 2 * longest)
        {
            printer.name(phrase);
            continue;
        }
        let known = |part: &Phrase| widths.get(&part.id).copied().unwrap_or(0);
        if let Naming::Function { body, .. } = phrase.naming
            && recurs(body)
            && exceeds(known(body), policy.recurring_function)
        {
            printer.name(body);
        }
        let is_long_loop =
            inventory.loops.contains(&phrase.id) && exceeds(ruler.width(printer, phrase), policy.loops);
        if is_long_loop {
            let parts =
                phrase.subs().filter(|part| recurs(part) && exceeds(known(part), policy.parts_of_loops));
            parts.for_each(|part| printer.name(part));
        }
        let mut width = ruler.width(printer, phrase);

        if width > longest && !is_long_loop {
            let is_worth_naming = |part: &&Phrase<'a>| {
                known(part) > measure.columns(10) && printer.label(part).is_none() && may_name(part)
            };
            let mut parts: Vec<_> = phrase.subs().filter(is_worth_naming).collect();
            parts.sort_by_key(|part| std::cmp::Reverse(known(part)));
            let mut excess = width - longest;
            for part in parts {
                if excess > 0 {
                    excess -= known(part) - measure.columns(3);
                    printer.name(part);
                }
            }
            width = ruler.width(printer, phrase);
        }
        let most_if_recurring = match phrase.naming {
            Naming::Function { is_closed: true, .. } => policy.copied_function,
            Naming::Number(_) => {
                policy.recurring_value.map(|most| most.max(measure.columns(24).min(measure.page.width / 3)))
            }

            _ => policy.recurring_value.filter(|_| {
                phrase.sort.is_some_and(|sort| matches!(sort.class, Class::Value | Class::Collection))
            }),
        };
        let most_if_twice = match phrase.sort.map(|sort| sort.class) {
            Some(Class::Map | Class::Collection) => policy.recurring_map,
            Some(Class::Term) => policy.recurring_term,
            _ => None,
        };
        let is_repeated = inventory.uses(phrase) > 1 && exceeds(width, most_if_twice);
        let is_worth_it = width > longest || (recurs(phrase) && exceeds(width, most_if_recurring));
        if may_name(phrase) && (is_worth_it || is_long_loop || is_repeated) {
            printer.name(phrase);
        }
        widths.insert(phrase.id, width);
    }
    printer.renumber_maps(&inventory.maps);
}

/// What it costs the reader of a textbook that `printer` writes maps and loops out again and again.
pub fn repetitions<'a>(printer: &Printer<'a>, inventory: &Inventory<'a>, measure: &Measure) -> Cost {
    let mut ruler = Ruler::new(measure);
    let phrases = inventory.phrases.iter().filter(|_| measure.taste == Taste::Textbook);
    let repeated = phrases.filter(|phrase| is_context(phrase) || inventory.loops.contains(&phrase.id));
    let costs = repeated.filter(|phrase| printer.label(phrase).is_none()).map(|phrase| {
        let characters = ruler.width(printer, phrase) / measure.columns(1);
        cost::REPETITION * characters * Cost::from(inventory.uses(phrase) - 1)
    });
    costs.fold(0, |sum, cost| sum.saturating_add(cost).min(Cost::MAX / 4))
}

fn is_context(phrase: &Phrase) -> bool {
    phrase.sort.is_some_and(Sort::is_context)
}

/// Measures phrases for one printer. A part is measured again only once something more has been named.
pub struct Ruler<'m> {
    measure: &'m Measure,
    width: Distance,
    /// How many phrases the printer has named, plus one.
    names: u32,
    /// What `names` was when each phrase was last measured, and its width then.
    measured: FxHashMap<PhraseId, (u32, u32)>,
}

impl<'m> Ruler<'m> {
    pub fn new(measure: &'m Measure) -> Self {
        Self { measure, width: 0, names: 0, measured: FxHashMap::default() }
    }

    /// The width of `phrase` on one line, with the names that `printer` has so far. It stops growing far beyond any page.
    pub fn width<'a>(&mut self, printer: &Printer<'a>, phrase: &'a Phrase<'a>) -> Distance {
        (self.width, self.names) = (0, printer.labels() + 1);
        self.push_phrase(phrase.id, |out| printer.meaning(phrase, out));
        self.width
    }
}

impl<'a> Sink<'a> for Ruler<'_> {
    fn push(&mut self, token: Token<'a>) {
        self.width += self.measure.width(token);
    }

    fn push_phrase(&mut self, phrase: PhraseId, print: impl FnOnce(&mut Self)) {
        let (before, (names, mut width)) =
            (self.width, self.measured.get(&phrase).copied().unwrap_or_default());
        if names != self.names {
            print(self);
            width = u32::try_from(self.width - before).unwrap_or(u32::MAX);
            self.measured.insert(phrase, (self.names, width));
        }
        self.width = before + Distance::from(width);
    }

    fn is_full(&self) -> bool {
        false
    }
}
