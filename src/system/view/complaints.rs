//! Says why a goal has no derivation, rule by rule.

use std::cell::RefCell;

use super::culprit;
use super::phrasing::Phrasing;
use super::uses::Use;
use crate::derivation::{Part, Phrase};
use crate::error::{Error, ErrorKind};
use crate::source::Span;
use crate::system::grammar::{Meaning, Operation};
use crate::system::machine::{Goal, Machine, Met, Miss, Pass, Scope, Stop, bindings};
use crate::system::rules::{Action, Pattern, Question, Rule};
use crate::system::search::furthest::Trail;
use crate::system::search::{Cause, DeadEnd, Strand, TableId, Tables};
use crate::system::term::Term;

/// How many rules a message explains, and how many of a runaway's goals it shows.
pub const MOST_LISTED: usize = 5;

pub struct Complainer<'c, 'l, 'a> {
    pub phrasing: &'c Phrasing<'l, 'a>,
    /// Spells a phrase, cut short to fit in a message.
    pub spell: &'c dyn Fn(&'a Phrase<'a>) -> String,
}

/// Takes terms from the scope of one use of a rule to that of the whole tree, where its unknowns begin at `start`.
struct Lifting<'s, 'a> {
    scope: &'s Scope<'a>,
    whole: &'s Scope<'a>,
    start: usize,
}

impl<'a> Lifting<'_, 'a> {
    fn lifted(&self, term: &'a Term<'a>) -> &'a Term<'a> {
        self.whole.resolved(self.whole.imported(self.scope.resolved(term), self.start))
    }
}

impl<'a> Complainer<'_, '_, 'a> {
    pub(super) fn quote(&self, term: &'a Term<'a>) -> String {
        format!("`{}`", (self.spell)(self.phrasing.term(term)))
    }

    fn asked(&self, used: &Use<'a>, whole: &Scope<'a>) -> String {
        let slots =
            used.asked_slots(whole).into_iter().map(|slot| slot.unwrap_or(self.phrasing.terms.hole(0)));
        self.quote(self.phrasing.judgment(used.form, &slots.collect::<Vec<_>>()))
    }

    /// For the `uses` along `trail`, which are in the scope `whole`.
    pub fn failure(
        &self,
        question: &Question<'a>,
        trail: &Trail<'_, 'a>,
        uses: &[Use<'a>],
        tables: &Tables<'a>,
        whole: &Scope<'a>,
    ) -> Error {
        let (below, goal) = (uses.len().checked_sub(2).map(|below| &uses[below]), tables[trail.last].goal);
        let mut plain = whole.clone();
        let asked = Use::of_goal(goal, &mut plain);
        below.into_iter().for_each(|below| asked.follow(below, &mut plain));
        let (asked, needing) =
            (self.asked(&asked, &plain), trail.leading.last().map(|end| &end.strand.machine));
        let (part, blame) = self.blame(question, trail, &uses[uses.len() - 1], whole);
        if let (true, Some(machine)) = (trail.is_circular, needing) {
            let error = Error::new(
                ErrorKind::NoDerivation,
                format!("{asked} has no derivation, since it is needed for its own"),
            );
            return error
                .at_if_written(part, blame)
                .at(machine.scope.line.span, format!("{} asks for it again here", machine.rule.title));
        }
        if let Some(error) = self.dependence(&asked, trail, tables) {
            return error.at_if_written(part, "");
        }
        let rules: Vec<_> = self
            .phrasing
            .loaded
            .rules
            .iter()
            .filter(|rule| rule.conclusion.form == Some(goal.form))
            .collect();
        let mut nearest: Vec<_> = rules
            .iter()
            .filter_map(|rule| self.attempt_by(rule, trail.last, tables, rules.len() < MOST_LISTED))
            .collect();
        let is_best =
            |machine: &Machine| trail.best.is_some_and(|best| best.strand.machine.rule.id == machine.rule.id);
        nearest
            .sort_by_key(|(Strand { machine, .. }, _)| (!is_best(machine), std::cmp::Reverse(machine.next)));
        let mut error = Error::new(ErrorKind::NoDerivation, format!("no rule derives {asked}"))
            .at_if_written(part, blame);
        for (strand @ Strand { machine, .. }, cause) in nearest.iter().take(MOST_LISTED) {
            let mut whole = whole.clone();
            let other = (!is_best(machine)).then(|| Use::of_strand(strand, &mut whole));
            other.iter().zip(below).for_each(|(other, below)| other.follow(below, &mut whole));
            let lifting = Lifting {
                scope: &machine.scope,
                whole: &whole,
                start: other.as_ref().unwrap_or(&uses[uses.len() - 1]).start,
            };
            error = error.at(
                machine.scope.line.span,
                format!("{}: {}", machine.rule.title, self.why(machine, *cause, tables, &lifting)),
            );
        }
        let names = |rules: &mut dyn Iterator<Item = &str>| rules.collect::<Vec<_>>().join(", ");
        error = match nearest.len() {
            _ if rules.is_empty() => {
                error.at(self.phrasing.terms.grammar[goal.form].span, "no rule has a conclusion of this form")
            }
            0 => error.note(format!(
                "none of these is about a term of that shape: {}",
                names(&mut rules.iter().map(|rule| rule.title))
            )),
            1..=MOST_LISTED => error,
            _ => error.note(format!(
                "these were tried too: {}",
                names(&mut nearest[MOST_LISTED..].iter().map(|(strand, _)| strand.machine.rule.title))
            )),
        };
        let guessed = tables
            .guessed_length
            .map(|most| format!("where nothing gave a sequence's length, none longer than {most} was tried"));
        let error = guessed.into_iter().fold(error, Error::note);
        match below.zip(needing) {
            Some((below, machine)) => {
                let place = self.phrasing.loaded.sources.place(machine.scope.line.span);
                error.note(format!(
                    "{} needs it, at {place}, for {}",
                    machine.rule.title,
                    self.asked(below, whole)
                ))
            }
            None => error,
        }
    }

    /// The part of the program that is at fault, and what to say of it. That is the subject of a premise whose
    /// result does not fit, or else of the goal that failed, whose use is the `last`.
    fn blame(
        &self,
        question: &Question<'a>,
        trail: &Trail<'_, 'a>,
        last: &Use<'a>,
        whole: &Scope<'a>,
    ) -> (Span, String) {
        let unfit =
            trail.best.map(|end| &end.strand.machine).filter(|machine| !self.given(machine).is_empty());
        let asking = trail.leading.iter().map(|end| &end.strand.machine).chain(unfit);
        let culprit = culprit::find(self.phrasing.loaded, question, &Vec::from_iter(asking));
        let words = match unfit {
            _ if !culprit.is_exact => "the failure comes from this".to_owned(),
            Some(machine) => {
                let lifting = Lifting { scope: &machine.scope, whole, start: last.start };
                let mut given = self.given(machine);
                if let Some(Cause::Missed(Miss::Unfit(_, term, _))) = trail.best.map(|end| end.cause)
                    && given.contains(&term)
                {
                    given = vec![term];
                }
                let given = given.into_iter().map(|term| self.quote(lifting.lifted(term)));
                format!(
                    "this gives {}, which does not fit {}",
                    Vec::from_iter(given).join(", "),
                    machine.rule.title
                )
            }
            None if trail.is_circular => "this needs its own derivation".to_owned(),
            None => "no rule applies to this".to_owned(),
        };
        (culprit.span, words)
    }

    /// The outputs of the premise that `machine` could not take, if that is what stopped it.
    fn given(&self, machine: &Machine<'a>) -> Vec<&'a Term<'a>> {
        match (machine.instruction().action, machine.above.last()) {
            (Action::Receive, Some(&Met { line, slots, .. })) if line.span == machine.scope.line.span => {
                self.phrasing.terms.grammar[line.form.unwrap_or_default()].outputs(slots).copied().collect()
            }
            _ => Vec::new(),
        }
    }

    /// Why the best attempt along `trail` failed, as a clause whose terms can be typeset.
    pub fn reason(
        &self,
        trail: &Trail<'_, 'a>,
        last: &Use<'a>,
        tables: &Tables<'a>,
        whole: &Scope<'a>,
    ) -> &'a Phrase<'a> {
        // Each quote is set aside, and its number stands between two of these.
        const MARK: char = '\0';
        let (phrases, quoted) = (self.phrasing.phrases, RefCell::new(Vec::new()));
        let set_aside = |phrase| {
            quoted.borrow_mut().push(phrase);
            format!("{MARK}{}{MARK}", quoted.borrow().len() - 1)
        };
        let words = match trail.best {
            _ if trail.is_circular => "it is needed for its own derivation".to_owned(),
            None => "no rule has a conclusion that fits".to_owned(),
            Some(DeadEnd { strand, cause }) => {
                let machine = &strand.machine;
                let lifting = Lifting { scope: &machine.scope, whole, start: last.start };
                let why = Complainer { spell: &set_aside, ..*self }.why(machine, *cause, tables, &lifting);
                format!(
                    "in {}, {}",
                    machine.rule.title,
                    why.replacen("this premise", "a premise", 1).replace('`', "")
                )
            }
        };
        let part = |(nth, text): (usize, &str)| match text.parse::<usize>().ok().filter(|_| nth % 2 == 1) {
            Some(quote) => quoted.borrow().get(quote).map(|&phrase| Part::sub(phrase)),
            None => (!text.is_empty()).then(|| Part::text(phrases.keep(text))),
        };
        phrases.words(&Vec::from_iter(words.split(MARK).enumerate().filter_map(part)))
    }

    /// How far `rule` got with a goal. One that is about another kind of term is left out, unless `is_any`.
    fn attempt_by(
        &self,
        rule: &'a Rule<'a>,
        id: TableId,
        tables: &Tables<'a>,
        is_any: bool,
    ) -> Option<(Strand<'a>, Cause<'a>)> {
        if let Some(end) = tables[id].dead_ends().iter().find(|end| end.strand.machine.rule.id == rule.id) {
            return Some((Strand::clone(&end.strand), end.cause));
        }
        let mut strand = Strand::new(tables.universe, rule, tables[id].goal);
        let Some(Stop::Fails(miss)) = strand.machine.step() else { return None };
        let subject = self.phrasing.terms.grammar[rule.form()]
            .subject()
            .map(|slot| &rule.program[0].line.slots()[slot]);
        let is_far = matches!((miss, subject), (Miss::Unfit(pattern, ..), Some(subject)) if std::ptr::eq(pattern, subject));
        (is_any || !is_far).then_some((strand, Cause::Missed(miss)))
    }

    fn why(
        &self,
        machine: &Machine<'a>,
        cause: Cause<'a>,
        tables: &Tables<'a>,
        lifting: &Lifting<'_, 'a>,
    ) -> String {
        let quote = |term| self.quote(lifting.lifted(term));
        let given = self.given(machine);
        match cause {
            Cause::Unanswered(next) if tables[next].goal == machine.goal => {
                "this premise is the goal again".to_owned()
            }
            Cause::Unanswered(next) => {
                format!(
                    "this premise, {}, has no derivation",
                    self.goal(&tables[next].goal, machine, lifting)
                )
            }
            Cause::Missed(Miss::Unfit(pattern, term, is_circular)) => {
                let subject = match given[..] {
                    [] => quote(term),
                    _ if given.contains(&term) => format!("this premise gives {}, which", quote(term)),
                    _ => format!(
                        "this premise gives {}, and {}",
                        Vec::from_iter(given.iter().map(|output| quote(output))).join(", "),
                        quote(term)
                    ),
                };
                format!("{subject} {}", self.unfit(pattern, is_circular, machine, lifting))
            }
            Cause::Missed(Miss::Operation(operation, values)) => self.operation(
                lifting.lifted(operation),
                values.map(|values| values.map(|it| lifting.lifted(it))),
            ),
            Cause::Missed(Miss::Depends(needed)) => format!("it needs to know {}", self.quote(needed)),
            Cause::Missed(Miss::Unsplit(written, whole)) => {
                let mut schema = machine.scope.clone();
                for (nth, variable) in machine.rule.variables.single.iter().enumerate() {
                    schema
                        .variable(nth)
                        .place()
                        .into_iter()
                        .for_each(|place| schema.values[place] = Some(variable.written));
                }
                format!("{} is not of the form {}", quote(whole), self.quote(schema.anonymous(written)))
            }
            Cause::Missed(Miss::NoMember(family, index)) => {
                format!("the sequence has no `{}` at {index}", machine.rule.variables.families[family])
            }
            Cause::Missed(Miss::Escapes(name)) => {
                format!("the bound {} would stand outside its binder", quote(name))
            }
            Cause::Missed(_) => "this does not fit what is known".to_owned(),
        }
    }

    /// Why `operation` has missed. It has no value, or it has the first of `values` where it should have the second.
    pub(super) fn operation(&self, operation: &'a Term<'a>, values: Option<[&'a Term<'a>; 2]>) -> String {
        let (terms, whole) = (self.phrasing.terms, self.quote(operation));
        let Some(Meaning::Operation(operator)) = terms.meaning(operation) else {
            return match values {
                Some([_, wanted]) => format!("{} is not {whole}", self.quote(wanted)),
                None => format!("{whole} has no value"),
            };
        };
        let lacks = |map, key| bindings(terms, map).all(|(bound, _)| bound != key);
        match (operator, operation.operands, values) {
            (Operation::Binds, &[key, value, map], _) if value.place().is_some() => {
                format!("{} is not bound in {}", self.quote(key), self.quote(map))
            }
            (Operation::LookUp, &[map, key], None) if lacks(map, key) => {
                format!("{} is not bound in {}", self.quote(key), self.quote(map))
            }
            (Operation::Call(_), _, None) => format!("no clause of the function applies to {whole}"),
            (.., Some([value, wanted])) if !operator.is_condition() || wanted.truth() != Some(true) => {
                format!("{whole} is {}, not {}", self.quote(value), self.quote(wanted))
            }
            _ if operator.is_condition() => format!("{whole} does not hold"),
            _ => format!("{whole} has no value"),
        }
    }

    /// What `machine` asked last, which is `goal`.
    fn goal(&self, goal: &Goal<'a>, machine: &Machine<'a>, lifting: &Lifting<'_, 'a>) -> String {
        let form = &self.phrasing.terms.grammar[goal.form];
        let slot = |(nth, slot): (usize, &&'a Term<'a>)| match machine.asked.get(nth) {
            _ if form.is_output(nth) && slot.place().is_some() => self.phrasing.terms.hole(0),
            Some(asked) => lifting.lifted(asked),
            None => *slot,
        };
        self.quote(
            self.phrasing.judgment(goal.form, &Vec::from_iter(goal.slots.iter().enumerate().map(slot))),
        )
    }

    /// What is to be said of a term that does not fit `pattern`.
    fn unfit(
        &self,
        pattern: &'a Pattern<'a>,
        is_circular: bool,
        machine: &Machine<'a>,
        lifting: &Lifting<'_, 'a>,
    ) -> String {
        let mut schema = Scope::new(machine.scope.universe, &machine.rule.variables, machine.scope.line, 0);
        schema.values = machine.rule.variables.single.iter().map(|variable| Some(variable.written)).collect();
        let written = pattern.is_plain().then(|| schema.build(pattern, Pass::Quoting).ok()).flatten();
        let has_value = |variable: usize| machine.scope.values[machine.scope.base + variable].is_some();
        let value = (is_circular || pattern.variables().all(has_value))
            .then(|| machine.scope.clone().build(pattern, Pass::Constructors).ok())
            .flatten();
        match (written, value.filter(|_| pattern.is_plain()).map(|value| lifting.lifted(value)), pattern) {
            (_, Some(value), _) if is_circular => {
                format!("cannot equal {}, since one would be a part of the other", self.quote(value))
            }
            (_, Some(value), Pattern::Term(_)) => format!("is not {}", self.quote(value)),
            (Some(written), Some(value), _) => {
                format!("is not {}, here {}", self.quote(written), self.quote(value))
            }
            (Some(written), None, _) if let Some(meta) = written.metavariable() => {
                format!("is not {}", self.phrasing.terms.grammar.described(meta.sort))
            }
            (Some(written), ..) => format!("is not of the form {}", self.quote(written)),
            (.., Pattern::Member(..)) => "is at no place of the sequence".to_owned(),
            _ => "is not of this form".to_owned(),
        }
    }
}
