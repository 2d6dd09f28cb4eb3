//! The searches inside a search: for the clause of a function that applies, and for a judgment that is negated.

use std::cell::{Cell, RefCell};

use rustc_hash::FxHashMap;

use super::answer::Answer;
use super::answers;
use super::tables::Setting;
use crate::stack;
use crate::system::grammar::{FormId, Meaning, Operation};
use crate::system::machine::{Goal, Halt, Machine, Miss, Oracle, Outcome, Pass, Renumbering, Scope, Stop};
use crate::system::rules::{Kind, Rule};
use crate::system::term::Term;

/// What a nested search takes to set up, in units of work.
const SEARCH: usize = 60;

pub struct Nested<'a> {
    setting: Setting<'a>,
    /// The result for each call and each negated judgment. It is `None` while that is being worked out.
    known: RefCell<FxHashMap<&'a Term<'a>, Option<Outcome<'a, &'a Term<'a>>>>>,
    /// How many are being worked out, and the work at which the outermost must stop.
    depth: Cell<usize>,
    most_work: Cell<usize>,
}

impl<'a> Nested<'a> {
    pub fn new(setting: Setting<'a>) -> Self {
        Self { setting, known: RefCell::default(), depth: Cell::new(0), most_work: Cell::new(0) }
    }

    fn once(
        &self,
        asked: &'a Term<'a>,
        work: impl FnOnce() -> Outcome<'a, &'a Term<'a>>,
    ) -> Outcome<'a, &'a Term<'a>> {
        let (terms, limits) = (self.setting.universe.terms, self.setting.universe.limits);
        if let Some(known) = self.known.borrow().get(asked) {
            if let Some(Err(Miss::Depends(_))) = known {
                terms.doubt(&[asked.arbitrary_parts().next().unwrap_or(asked)]);
            }
            return known.unwrap_or(Err(Miss::Halt(Halt::Circular(asked))));
        }
        if self.depth.get() == 0 {
            self.most_work.set(terms.work() + limits.work_on_terms());
        } else if self.depth.get() > limits.nesting || terms.work() > self.most_work.get() {
            return Err(Miss::Halt(Halt::Endless(asked)));
        }
        terms.spend(SEARCH);
        self.known.borrow_mut().insert(asked, None);
        self.depth.update(|depth| depth + 1);
        let result = stack::grow(work);
        self.depth.update(|depth| depth - 1);
        self.known.borrow_mut().insert(asked, Some(result));
        result
    }

    fn first(
        &self,
        asked: &'a Term<'a>,
        goal: Goal<'a>,
        only: Option<&'a Rule<'a>>,
    ) -> Outcome<'a, Option<&'a Answer<'a>>> {
        Ok(answers(self.setting, goal, only, 1)?.ok_or(Miss::Halt(Halt::Undecided(asked)))?.first().copied())
    }

    fn call(&self, call: &'a Term<'a>, form: FormId) -> Outcome<'a, &'a Term<'a>> {
        let Setting { universe, rules, .. } = self.setting;
        let doubts = universe.terms.doubts();
        let goal = Goal { form, slots: call.operands, unknowns: 0, is_open: false, taken: None };
        for rule in rules.iter().filter(|rule| rule.form() == form) {
            let (Kind::Clause(result), mut machine) = (rule.kind, Machine::new(universe, rule, goal)) else {
                continue;
            };
            // Most clauses have no choice and no premise, and so need no tables.
            let mut scope = match machine.resume(&[]) {
                // A clause that may apply for some choice of the arbitrary terms cannot be passed over.
                Stop::Fails(miss @ Miss::Depends(_)) => return Err(miss),
                Stop::Fails(_) if universe.terms.doubts() > doubts => return Err(Miss::Depends(call)),
                Stop::Fails(_) => continue,
                Stop::Done if machine.scope.delayed.is_empty() => machine.scope,
                _ if let Some(answer) = self.first(call, goal, Some(rule))? => answer.scope(universe),
                _ if universe.terms.doubts() > doubts => return Err(Miss::Depends(call)),
                _ => continue,
            };
            return match scope.build(result, Pass::Using).map(|value| scope.resolved(value)) {
                Ok(value) if value.is_ground => Ok(value),
                Err(miss @ (Miss::Operation(..) | Miss::Depends(_) | Miss::Halt(_))) => Err(miss),
                _ => Err(Miss::Halt(Halt::Undecided(call))),
            };
        }
        Err(Miss::Operation(call, None))
    }
}

impl<'a> Oracle<'a> for Nested<'a> {
    fn value(&self, call: &'a Term<'a>) -> Outcome<'a, &'a Term<'a>> {
        let Some(Meaning::Operation(Operation::Call(form))) = self.setting.universe.terms.meaning(call)
        else {
            return Err(Miss::Clash);
        };
        self.once(call, || self.call(call, form))
    }

    fn is_derivable(&self, judgment: &'a Term<'a>) -> Outcome<'a, Option<bool>> {
        let Setting { universe, rules, .. } = self.setting;
        let (terms, Some(Meaning::Form(form)), Some(any)) =
            (universe.terms, universe.terms.meaning(judgment), rules.first())
        else {
            return Ok(Some(false));
        };
        let truth = self.once(judgment, || {
            let doubts = terms.doubts();
            let (mut scope, mut renumbering) =
                (Scope::new(universe, &any.variables, any.conclusion, 0), Renumbering::default());
            let slots = terms.list(scope.opened(judgment).operands);
            for (slot, (declared, _)) in slots.iter_mut().zip(&terms.grammar[form].slots) {
                if scope.restrict(slot, terms.grammar[declared.sort].within).is_err() {
                    return Ok(terms.truth(false));
                }
                *slot = scope.exported(slot, &mut renumbering);
            }
            let goal =
                Goal { form, slots, unknowns: renumbering.unknowns as u32, is_open: false, taken: None };
            match self.first(judgment, goal, None)? {
                None if terms.doubts() > doubts => Err(Miss::Depends(judgment)),
                first => Ok(terms.truth(first.is_some())),
            }
        });
        if let Err(Miss::Depends(_)) = truth { Ok(None) } else { truth.map(Term::truth) }
    }
}
