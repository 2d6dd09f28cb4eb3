//! Follows a derivation that a person has written in part, and searches only where that says nothing.

use super::answer::Strand;
use crate::system::grammar::{FormId, Role};
use crate::system::machine::{Goal, Miss, Stop};
use crate::system::rules::RuleId;
use crate::system::term::Term;

/// A written step. A hole in it is to be filled in.
pub struct Guide<'a> {
    pub line: usize,
    /// `None` if it is too blank to tell.
    pub form: Option<FormId>,
    pub slots: &'a [&'a Term<'a>],
    /// The rules that its name may mean, if it has a name.
    pub rules: Option<Vec<RuleId>>,
    pub premises: Vec<&'a Guide<'a>>,
    /// Whether it may have more premises than those.
    pub is_elided: bool,
}

impl<'a> Guide<'a> {
    /// Resumes `strand`, which derives this step. If that needs a premise which is written, this gives its guide too.
    pub(super) fn resume(&self, strand: &mut Strand<'a>) -> (Stop<'a, Goal<'a>>, Option<&'a Guide<'a>>) {
        let (stop, next) = (strand.machine.resume(&[]), self.premises.get(strand.followed).copied());
        let Stop::Needs(goal) = stop else {
            let is_short = matches!(stop, Stop::Done) && next.is_some();
            return (if is_short { Stop::Fails(Miss::Clash) } else { stop }, None);
        };
        let (mut scope, machine) = (strand.machine.scope.clone(), &mut strand.machine);
        let asked = if machine.asked.is_empty() { goal.slots } else { machine.asked };
        let mut fits = |next: &&Guide<'a>| {
            let mut pairs = asked.iter().zip(next.slots);
            next.form.is_none_or(|form| form == goal.form)
                && pairs.all(|(asked, written)| {
                    let written = scope.opened(written);
                    scope.unify(asked, written).is_ok()
                })
        };
        match next.filter(&mut fits) {
            Some(next) => {
                machine.scope = scope;
                let stop = machine.scope.wake().map_or_else(Stop::from, |()| machine.resume(&[]));
                strand.followed += usize::from(matches!(stop, Stop::Needs(_)));
                (stop, Some(next))
            }
            None if self.is_elided || scope.terms().grammar[goal.form].role != Role::Shown => (stop, None),
            None => (Stop::Fails(Miss::Clash), None),
        }
    }

    /// The names and the like that it has written, any of which its writer may have chosen for a fresh or a bound one.
    pub(super) fn words(&self) -> impl Iterator<Item = &'a Term<'a>> {
        let slots = self.premises.iter().flat_map(|premise| premise.slots).chain(self.slots);
        slots.flat_map(|slot| slot.parts(|_| true))
    }
}
