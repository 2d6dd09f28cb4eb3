//! Chooses which terms and values are shown by a name and defined in the legend.

use rustc_hash::FxHashMap;

use super::measure::{Extent, Measure};
use crate::notation::{Inventory, Printer, Sink, Thing, Token};
use crate::semantics::{Identity, Value};
use crate::syntax::{Kind, Term};

/// How eagerly things are named. Each is a width above which a thing is, or `None` for never.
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
    let things = || inventory.things.iter().copied();
    things()
        .filter(|thing| matches!(thing, Thing::Term(Term { kind: Kind::Defined(..), .. })))
        .for_each(|thing| printer.name(thing));
    let Some(longest) = policy.any else { return };
    let recurs = |thing: &Thing<'a>| inventory.uses.get(thing).is_some_and(|uses| *uses >= RECURRING);
    let mut widths: FxHashMap<Thing<'a>, Extent> = FxHashMap::default();

    for thing in things().filter(|thing| !matches!(thing, Thing::Term(Term { kind: Kind::Defined(..), .. })))
    {
        let is_wide = |part: &Thing<'a>, most: Extent| widths.get(part).is_some_and(|width| *width > most);
        if let (Some(body), Some(most)) = (function_body(thing), policy.recurring_function)
            && recurs(&body)
            && is_wide(&body, most)
        {
            printer.name(body);
        }
        let mut width = self::width(printer, thing, measure);
        if width > longest {
            let mut parts = thing.parts();
            parts.retain(|part| is_wide(part, measure.columns(10)) && printer.label(*part).is_none());
            parts.sort_by_key(|part| std::cmp::Reverse(widths[part]));
            let mut excess = width - longest;
            for part in parts {
                if excess > 0 {
                    excess -= widths[&part] - measure.columns(3);
                    printer.name(part);
                }
            }
            width = self::width(printer, thing, measure);
        }
        let is_value = matches!(thing, Thing::Value(_) | Thing::Int(_));
        let is_copied = matches!(thing, Thing::Term(term @ Term { kind: Kind::Fun(_) | Kind::Rec(..), .. })
            if term.is_plainly_closed() && recurs(&thing));
        if width > longest
            || (is_copied && policy.copied_function.is_some_and(|most| width > most))
            || (is_value
                && recurs(&thing)
                && policy.recurring_value.is_some_and(|most| width > most.max(least(thing, measure))))
        {
            printer.name(thing);
        }
        widths.insert(thing, width);
    }
}

/// The width of `thing` on one line, with the names that `printer` has so far.
pub fn width<'a>(printer: &Printer<'a>, thing: Thing<'a>, measure: &Measure) -> Extent {
    let mut ruler = Ruler { measure, width: 0 };
    printer.meaning(thing, &mut ruler);
    ruler.width
}

/// A reader would sooner see a number than look it up.
fn least(thing: Thing, measure: &Measure) -> Extent {
    if matches!(thing, Thing::Int(_)) { measure.columns(24).min(measure.page.width / 3) } else { 0 }
}

fn function_body(thing: Thing<'_>) -> Option<Thing<'_>> {
    match thing {
        Thing::Term(&Term {
            kind: Kind::Fun(lambda) | Kind::Rec(_, lambda) | Kind::Def(_, lambda, _),
            ..
        })
        | Thing::Value(Identity(&Value::Closure(lambda, _))) => Some(Thing::term(lambda.body)),
        _ => None,
    }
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
