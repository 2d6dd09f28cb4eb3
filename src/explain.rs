//! Why a program has no derivation, in a teacher's words.

use crate::derivation::{Part, Sign};
use crate::error::{Error, ErrorKind};
use crate::language::semantics::{Failure, Goal, Halt, Stuck, Value, ValueKind};
use crate::language::syntax::{Kind, Name, Program, Term, Terms, outside, walk};
use crate::language::view::{self, article};
use crate::notation::plain::Plain;
use crate::quote::Quoter;
use crate::source::Sources;

/// A program whose failures are to be explained.
pub struct Explainer<'e, 'a> {
    pub quoter: &'e Quoter<'a>,
    pub sources: &'e Sources<'a>,
    pub terms: &'a Terms<'a>,
    pub program: &'e Program<'a>,
}

impl<'a> Explainer<'_, 'a> {
    pub fn failure(&self, failure: Failure<'a>, goal: Goal<'a>) -> Error {
        self.unlocated(failure, goal).locate(self.sources)
    }

    /// Refuses a program that is stuck at `place` on a word of another language.
    pub fn refuse_foreign(&self, failure: Failure<'a>, place: &Term) -> Result<(), Error> {
        let Failure::Stuck(Stuck::Free(name)) = failure else { return Ok(()) };
        let is_bound_elsewhere = || self.program.terms().flat_map(walk::binders).any(|binder| binder == name);
        let error = outside::name(name.as_str()).filter(|_| !is_bound_elsewhere());
        error.map_or(Ok(()), |error| Err(error.at(place.span, "").locate(self.sources)))
    }

    fn unlocated(&self, failure: Failure<'a>, goal: Goal<'a>) -> Error {
        let shown = self.quoter.brief(self.quoter.phrasing.goal(goal));
        let Failure::Stuck(why) = failure else {
            return Error::new(ErrorKind::NoDerivation, "the program diverges, so it has no derivation")
                .at(goal.term.span, "evaluating this leads back to itself")
                .note(format!("`{shown}` is needed for its own derivation"));
        };
        let error =
            Error::new(ErrorKind::NoDerivation, format!("the program is stuck: {}", self.reason(failure)));
        let note = format!("no rule applies to `{shown}`");
        match why {
            Stuck::Free(name) => {
                self.binding_hint(name, goal.term, error.at(goal.term.span, "not bound here").note(note))
            }
            Stuck::Unready(name) => (error.at(goal.term.span, "read here").note(note)).help(format!(
                "in its own right-hand side, `{name}` can only be used inside a λ that is called later"
            )),
            Stuck::ZeroDivisor(divisor) => error.at(divisor.span, "this is 0").note(note),
            Stuck::NoComponent { index, arity } => {
                let label = format!("component {index} of a tuple of {arity}");
                error.at(goal.term.span, label).note(note).help("components count from 0")
            }
            Stuck::NoBranch { tag, branches } => error
                .at(goal.term.span, format!("branch {tag} of {branches}"))
                .note(note)
                .help("tags count from 0"),
            Stuck::Mismatch { operand, wanted, found } => {
                // A substituted value was written elsewhere, so the place to look is the whole term.
                let is_inside =
                    goal.term.span.start <= operand.span.start && operand.span.end <= goal.term.span.end;
                let label = format!("`{}` is {}", self.value(found), article(ValueKind::of(found)));
                let error = error.at(if is_inside { operand.span } else { goal.term.span }, label).note(note);
                match (wanted, operand.kind) {
                    (ValueKind::Function, _)
                        if let Kind::App(_, &Term { kind: Kind::Id(word), .. }) = goal.term.kind
                            && let Some(habit) = habit(word.as_str()) =>
                    {
                        error.help(habit)
                    }
                    (ValueKind::Function, Kind::If0(..)) => {
                        error.help("`if0` takes three operands: parenthesise the last")
                    }
                    (ValueKind::Tuple, Kind::Num(_)) => {
                        error.help("numbers are integers: `.` selects from a tuple")
                    }
                    (ValueKind::Boolean, _) if ValueKind::of(found) == ValueKind::Integer => {
                        error.help("`if0` tests an integer")
                    }
                    _ => error,
                }
            }
        }
    }

    pub fn halt(&self, halt: Halt<'a>) -> Error {
        let error = match halt {
            Halt::Refused(error) => error,
            Halt::Environment(evaluation) => {
                let error = evaluation.failure.map(|(why, node)| self.unlocated(why, node.goal));
                error
                    .unwrap_or_else(|| Error::usage("`--env` has no value"))
                    .note("this is in the initial environment")
            }
            Halt::Limit(limit, calls) => {
                let error = self.quoter.printer.options.limits.passed(limit);
                let Some(&(innermost, ..)) = calls.first() else { return error };
                let calls = calls.iter().rev().map(|&(call, parameter, argument)| {
                    let call = self.quoter.brief(self.quoter.phrasing.term(call));
                    format!("\n  {call}   with {parameter} = {}", self.value(argument))
                });
                (error.at(innermost.span, "the last call"))
                    .note(format!("the last calls were:{}", calls.collect::<String>()))
                    .help("if the recursion should end, check that its argument reaches the base case")
            }
        };
        error.locate(self.sources)
    }

    fn reason(&self, failure: Failure<'a>) -> String {
        let words = view::reason(failure).into_iter().map(|part| match part {
            Part::Sign(Sign::Name(name)) => format!("`{name}`"),
            _ => Plain::UNICODE.brief(|out| self.quoter.printer.parts(&[part], out)),
        });
        words.collect()
    }

    /// The likeliest reason that `name` is free at `place`.
    fn binding_hint(&self, name: Name<'a>, place: &'a Term<'a>, error: Error) -> Error {
        let subterms = || self.program.terms().flat_map(walk::subterms);
        let holds = |term: &Term| term.span.start <= place.span.start && place.span.end <= term.span.end;
        let would_recurse = subterms().find_map(|term| match term.kind {
            Kind::Val(x, bound, _) if x == name && holds(bound) => Some(bound),
            Kind::App(&Term { kind: Kind::Fun(lambda), .. }, bound)
                if lambda.parameter == name && holds(bound) =>
            {
                Some(bound)
            }
            _ => None,
        });
        if let Some(&Term { kind: Kind::Fun(lambda), .. }) = would_recurse {
            let error =
                error.note(format!("`{name}` is bound only after its own definition, so it cannot recurse"));
            return error.help(format!("use `μ`: `μ{name}.λ{}. …` (or `letrec`)", lambda.parameter));
        }
        let binders: Vec<_> = self.program.terms().flat_map(walk::binders).collect();
        if binders.contains(&name) {
            return error
                .help(format!("scope is static: `{name}` is bound elsewhere, but not around this use"));
        }
        if let Some(habit) = habit(name.as_str()) {
            return error.help(habit);
        }
        let error = error.suggest(name.as_str(), binders.iter().map(|binder| binder.as_str()));
        match self.terms.is_free(name, self.program.term) {
            true => error.help(format!(
                "bind it with `val {name} = … in`, or give it a value with `--env '{name}=…'`"
            )),
            false => error,
        }
    }

    fn value(&self, value: &'a Value<'a>) -> String {
        self.quoter.brief(self.quoter.phrasing.value(value))
    }
}

/// What to write for a word of another language.
fn habit(word: &str) -> Option<&'static str> {
    Some(match word {
        "True" | "False" => "the booleans are `true` and `false`",
        "not" => "negation is `!e`",
        "and" | "or" => {
            "the connectives are `&&` and `||`; for mutual recursion, let `letrec` define a tuple"
        }
        "end" => "`end` closes only `let val x = … in … end`",
        "fst" | "snd" => "the components of a pair are `p.0` and `p.1`",
        "mod" | "div" => "the remainder is `a % b`, and the quotient `a / b`",
        _ => return None,
    })
}
