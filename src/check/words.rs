//! Says each fault as a teacher would.

use super::claim::{Claim, is_context, is_input, is_output, is_subject};
use super::conditions::Contrast;
use super::early_reads::EarlyRead;
use super::freshness::Stale;
use super::layouts::Layout;
use super::marks::Finding;
use super::mistakes::Mistaken;
use super::quotes::Quotes;
use super::rulebook::Rulebook;
use super::suspects::Suspect;
use super::verdict::{Fault, Obstacle, Verdict};
use super::written::{By, Written};
use crate::system::grammar::{ConstructorId, Meaning, Operation};
use crate::system::term::Term;

pub struct Words<'w, 'a> {
    pub book: &'w Rulebook<'a>,
    pub written: &'w Written<'a>,
    pub quotes: &'w Quotes<'w, 'a>,
}

impl<'a> Words<'_, 'a> {
    /// For a `fault` in the `verdict` on the step at `index`, which was taken to be `claim`.
    pub fn fault(&self, index: usize, claim: Claim<'a>, verdict: &Verdict<'a>, fault: Fault<'a>) -> Finding {
        let (step, rule) = (&self.written.steps[index], verdict.rule);
        let (name, mistaken) = (
            verdict.rule.map_or("", |rule| self.book.idiom.vocabulary.rules.shown(rule.id)),
            Mistaken { book: self.book, rule, claim },
        );
        let why = sentence(self.classic_mistake(index, claim, verdict, fault));
        let blamed = |message: String| Finding::wrong(step.place, format!("{name}: {message}"));
        match (fault, &step.by) {
            (Fault::Name, By::Rule(written)) => {
                Finding::wrong(step.place, self.misnamed(written, name)).with(name, written)
            }
            (Fault::Name, _) => blamed("this step is by another rule".to_owned()),
            (Fault::Output(slot), by) => {
                let (expected, found, result) =
                    (verdict.conclusion.slots[slot], claim.slots[slot], self.slot_name(claim, slot));
                let finding = match by {
                    By::Piece(piece, _) => {
                        Finding::wrong(step.place, format!("{result} is not the one that {piece} derives"))
                    }
                    _ => blamed(format!("{result} is not the one that the rule gives{why}")),
                };
                finding.with(self.term(expected), self.term(found))
            }
            (Fault::Missing(nth, wanted), _) => {
                let is_flat =
                    nth == 0 && self.written.layout == Layout::Outline && step.premises().next().is_none();
                let advice = sentence(is_flat.then_some("Premises stand beneath their conclusion, indented"));
                let role = self.role(verdict, nth).map(|role| format!(", for {role},")).unwrap_or_default();
                blamed(format!("premise {}{role} is missing: `{}`{advice}", nth + 1, self.goal(wanted)))
            }
            (Fault::Extra(extra), _) => blamed(match self.written.steps[extra].claim {
                extra if mistaken.is_other_branch(extra) => {
                    format!(
                        "this evaluates both branches, but only {} is evaluated",
                        self.role(verdict, 1).unwrap_or("one")
                    )
                }
                extra => format!("the rule has no premise for `{}`", self.goal(extra)),
            }),
            (Fault::Order { places: [first, second], is_all }, _) => {
                let (first, second, order) = (first + 1, second + 1, self.order(verdict));
                blamed(match is_all {
                    true => format!("premises {first} and {second} are swapped: {order}"),
                    false => format!(
                        "premise {second} belongs in place {first}, and others are swapped too: {order}"
                    ),
                })
            }
            (Fault::Choice { step: premise, wanted }, _) => {
                let (terms, premise) = (self.book.terms, &self.written.steps[premise]);
                let differs =
                    |&slot: &usize| !self.book.are_same(wanted.slots[slot], premise.claim.slots[slot]);
                let slot = wanted.places(terms, is_output).find(differs).unwrap_or_default();
                let (result, line) = (self.slot_name(wanted, slot), step.place.line);
                let message =
                    format!("{result} is allowed here, but is not the one that {name} in line {line} needs");
                Finding::wrong(premise.place, message)
                    .with(self.term(wanted.slots[slot]), self.term(premise.claim.slots[slot]))
            }
            (Fault::Premise { step: root, wanted, .. }, By::Piece(piece, _)) => {
                let (root, line) = (&self.written.steps[root], step.place.line);
                Finding::wrong(root.place, format!("{piece} does not derive what line {line} cites it for"))
                    .with(self.goal(wanted), self.goal(root.claim))
            }
            (Fault::Premise { nth, step: premise, wanted }, _) => {
                let (what, expected, found) = self.premise(index, &why, verdict, nth, wanted, premise);
                let message = format!("premise {} of {name} in line {} {what}", nth + 1, step.place.line);
                Finding::wrong(self.written.steps[premise].place, message).with(expected, found)
            }
            (Fault::Stuck(obstacle), by) => {
                let is_named = matches!(by, By::Rule(written) if verdict.rule.is_some_and(|rule| self.book.idiom.vocabulary.rules.meant(written).contains(&rule.id)));
                let is_one_of_several = is_named && rule.is_some_and(|rule| rule.has_rivals);
                let why = self.obstacle(obstacle, claim, if is_one_of_several { "it" } else { name });
                Finding::wrong(
                    step.place,
                    if is_one_of_several {
                        format!("{name} does not apply: {why}")
                    } else {
                        format!("no rule applies: {why}")
                    },
                )
            }
            (Fault::Untrue(condition, contrast), _) => self.untrue(condition, contrast),
            (Fault::Unlike(condition, expected), _) => {
                let (condition, line) = (&self.written.conditions[condition], step.place.line);
                let message =
                    format!("{name}: this side condition does not belong to the step in line {line}");
                Finding::wrong(condition.place, message)
                    .with(self.term(expected), self.term(condition.written))
            }
            (Fault::Undecided(line), _) => {
                blamed(format!("nothing that is written settles `{}`", self.term(line.written)))
            }
        }
    }

    pub fn not_as_set(&self, root: usize, set: Claim<'a>) -> Finding {
        let (step, is_whole) = (
            &self.written.steps[root],
            set.of_kind(self.book.terms, is_output).any(|given| !given.is_hole()),
        );
        let shown = |claim: Claim<'a>| {
            if is_whole { self.term(claim.term(self.book.terms)) } else { self.goal(claim) }
        };
        Finding::wrong(step.place, "the conclusion is not the one that was set")
            .with(shown(set), shown(step.claim))
    }

    pub fn not_as_premises(&self, root: usize, inferred: Claim<'a>, slot: usize) -> Finding {
        let (step, context) = (&self.written.steps[root], self.slot_name(inferred, slot));
        let message = format!(
            "the conclusion's {} is not the one that its premises have",
            context.trim_start_matches("the ")
        );
        Finding::wrong(step.place, message)
            .with(self.term(inferred.slots[slot]), self.term(step.claim.slots[slot]))
    }

    pub fn early_read(&self, EarlyRead { step, name, binder }: EarlyRead<'a>) -> Finding {
        let (name, line) = (self.term(name), self.written.steps[binder].place.line);
        let binder = self.book.idiom.recursion;
        let message = format!(
            "no rule applies: `{name}` is used before the {binder} in line {line} has given it a value"
        );
        Finding::wrong(self.written.steps[step].place, message)
    }

    pub fn stale(&self, Stale { step, name, maker }: Stale<'a>) -> Finding {
        let why = match maker {
            Some(maker) if maker == step => "this step is cited more than once".to_owned(),
            Some(maker) => {
                format!("the step in line {} has made it already", self.written.steps[maker].place.line)
            }
            None => "the conclusion of the whole tree has it".to_owned(),
        };
        Finding::wrong(self.written.steps[step].place, format!("`{}` is not fresh: {why}", self.term(name)))
    }

    /// For a false condition that stands above no step.
    pub fn remark(&self, condition: usize, contrast: Contrast<'a>) -> Finding {
        let stated = &self.written.conditions[condition];
        let variable = stated
            .readings
            .first()
            .and_then(|reading| reading.operands.first())
            .map(|side| self.book.as_written(side));
        let message = match (
            variable.filter(|side| side.is_name() && super::layouts::definition(&stated.text).is_some()),
            &stated.redefines,
        ) {
            (Some(name), _) => {
                format!(
                    "`{}` is a variable, so the legend cannot define it, and no environment gives it this value",
                    self.term(name)
                )
            }
            (None, Some((name, line))) => format!("`{name}` is defined differently in line {line}"),
            (None, None) => return self.untrue(condition, contrast),
        };
        Finding::wrong(stated.place, message)
    }

    fn untrue(&self, condition: usize, contrast: Contrast<'a>) -> Finding {
        let stated = &self.written.conditions[condition];
        let finding = Finding::wrong(stated.place, format!("`{}` does not hold", self.term(stated.written)));
        contrast
            .into_iter()
            .fold(finding, |finding, [expected, found]| finding.with(self.term(expected), self.term(found)))
    }

    fn misnamed(&self, written: &str, fitting: &str) -> String {
        match self.book.idiom.vocabulary.rules.has(written) {
            true => "this step is by another rule".to_owned(),
            false => format!("no rule is called {written}. The rule that fits is {fitting}"),
        }
    }

    /// For a line of the legend that is the slip.
    pub fn misdefined(&self, &Suspect { name, amendment, mismatch }: &Suspect<'_, 'a>) -> Finding {
        let (line, why) = (self.written.steps[mismatch.step].place.line, sentence(mismatch.remark));
        let message = format!("`{}` is not defined as line {line} needs it{why}", self.term(name));
        let found = self.written.abbreviations.get(name).map_or(name, |line| line.body);
        Finding::wrong(amendment.place, message).with(self.term(amendment.meaning), self.term(found))
    }

    /// The classic mistake that a `fault` is, if it is one. The rest is as for [`Words::fault`].
    pub fn classic_mistake(
        &self,
        index: usize,
        claim: Claim<'a>,
        verdict: &Verdict<'a>,
        fault: Fault<'a>,
    ) -> Option<&'static str> {
        let (mistaken, steps) =
            (Mistaken { book: self.book, rule: verdict.rule, claim }, &self.written.steps);
        match fault {
            Fault::Output(slot) => mistaken.output(verdict.conclusion.slots[slot], claim.slots[slot]),
            Fault::Premise { step, wanted, .. } if steps[step].claim.form == wanted.form => {
                let found = steps[step].claim.slots;
                let mut contexts = wanted.places(self.book.terms, is_context);
                let slot = contexts.find(|&slot| !self.book.are_same(wanted.slots[slot], found[slot]))?;
                let earlier = Vec::from_iter(steps[index].premises().take_while(|&it| it != step).take(100));
                mistaken.context(
                    wanted.slots[slot],
                    found[slot],
                    earlier.iter().rev().map(|&it| steps[it].claim),
                )
            }
            _ => None,
        }
    }

    fn order(&self, verdict: &Verdict<'a>) -> &'static str {
        match self.role(verdict, 0) {
            Some(_) => "premises stand in evaluation order",
            None => "premises stand in the rule's order",
        }
    }

    /// What is wrong with the step `premise` above the one at `index`, with what was expected and what was found.
    fn premise(
        &self,
        index: usize,
        why: &str,
        verdict: &Verdict<'a>,
        nth: usize,
        wanted: Claim<'a>,
        premise: usize,
    ) -> (String, String, String) {
        let (terms, found) = (self.book.terms, self.written.steps[premise].claim);
        let (role, is_one_of_several) = (self.role(verdict, nth), verdict.blamed().nth(1).is_some());
        let siblings = || {
            self.written.steps[index].premises().take(100).map(|premise| self.written.steps[premise].claim)
        };
        let differing = |claim: Claim<'a>, is_wanted| {
            wanted.places(terms, is_wanted).find(|&slot| {
                claim.form != wanted.form || !self.book.are_same(wanted.slots[slot], claim.slots[slot])
            })
        };
        let contrast =
            |what, slot: usize| (what, self.term(wanted.slots[slot]), self.term(found.slots[slot]));
        match (differing(found, is_subject), differing(found, is_context)) {
            (Some(slot), _) if found.form == wanted.form => {
                let is_elsewhere =
                    is_one_of_several && siblings().any(|sibling| differing(sibling, is_input).is_none());
                let what = role.map_or_else(
                    || "is about the wrong term".to_owned(),
                    |role| format!("must evaluate {role}"),
                );
                match is_elsewhere && wanted.slots[slot].is_ground {
                    true => contrast(format!("{what}: {}", self.order(verdict)), slot),
                    false => contrast(what, slot),
                }
            }
            (None, Some(slot)) if found.form == wanted.form => contrast(
                match role {
                    Some(role) => format!("evaluates {role} in the wrong environment{why}"),
                    None => format!(
                        "has the wrong {}{why}",
                        self.slot_name(wanted, slot).trim_start_matches("the ")
                    ),
                },
                slot,
            ),
            _ => ("is not the one that the rule asks for".to_owned(), self.goal(wanted), self.goal(found)),
        }
    }

    fn obstacle(&self, obstacle: Obstacle<'a>, claim: Claim<'a>, rule: &str) -> String {
        let terms = self.book.terms;
        let subject = claim.of_kind(terms, is_subject).next();
        let unmet = |condition| format!("{rule} needs `{}`, which does not hold", self.term(condition));
        match obstacle {
            Obstacle::NoRule => {
                match subject.and_then(|subject| Some((subject, (self.book.idiom.why_no_rule)(subject)?))) {
                    Some((subject, why)) => why.replace("{}", &self.term(subject)),
                    None => format!("none has a conclusion that fits `{}`", self.goal(claim)),
                }
            }
            Obstacle::Unfit(nth, given, needed) => {
                let needed = match needed.metavariable() {
                    Some(meta) => self.book.grammar.described(meta.sort),
                    None if needed.is_ground => format!("`{}`", self.term(needed)),
                    None => format!("the form `{}`", self.term(needed)),
                };
                format!("{rule} needs {needed} from premise {}, but has `{}`", nth + 1, self.term(given))
            }
            Obstacle::Operation(operation, values) => {
                match (terms.meaning(operation), operation.operands, values) {
                    (Some(Meaning::Operation(Operation::InDomain(true))), &[key, map], _)
                    | (Some(Meaning::Operation(Operation::Binds)), &[key, _, map], _)
                    | (Some(Meaning::Operation(Operation::LookUp)), &[map, key], None)
                        if crate::system::machine::bindings(terms, map).all(|(bound, _)| bound != key) =>
                    {
                        format!("`{}` is not bound in {}", self.term(key), self.term(map))
                    }
                    (Some(Meaning::Operation(operator)), ..) if operator.is_condition() => unmet(operation),
                    (.., Some([value, wanted])) => format!(
                        "`{}` is `{}`, not `{}`",
                        self.term(operation),
                        self.term(value),
                        self.term(wanted)
                    ),
                    _ => format!("`{}` has no value", self.term(operation)),
                }
            }
            Obstacle::Unmet(condition) => unmet(condition),
            Obstacle::Depends(needed) => {
                format!("{rule} needs to know `{}`, and nothing gives that", self.term(needed))
            }
        }
    }

    fn role(&self, verdict: &Verdict<'a>, nth: usize) -> Option<&'static str> {
        (self.book.idiom.role)(verdict.rule?, nth)
    }

    /// `the value`, or else the slot by its metavariable where that is needed to tell it from another.
    fn slot_name(&self, claim: Claim<'a>, slot: usize) -> String {
        let (terms, form) = (self.book.terms, &self.book.grammar[claim.form.unwrap_or_default()]);
        let letter = self.term(terms.metavariable(form.slots[slot].0));
        match (form.is_output(slot), self.book.idiom.slot_names) {
            (is_output, Some(names)) => names[usize::from(is_output)].to_owned(),
            (true, None) if claim.places(terms, is_output).count() == 1 => "the result".to_owned(),
            (true, None) => format!("the result `{letter}`"),
            (false, None) => format!("the context `{letter}`"),
        }
    }

    /// `claim` with dots for its outputs.
    fn goal(&self, claim: Claim<'a>) -> String {
        let terms = self.book.terms;
        self.term(claim.with(terms, is_output, |_| terms.node(ConstructorId::DOTS, &[])).term(terms))
    }

    fn term(&self, term: &'a Term<'a>) -> String {
        self.quotes.term(term, &self.written.names_of_maps)
    }
}

fn sentence(remark: Option<&str>) -> String {
    remark.map(|remark| format!(". {remark}")).unwrap_or_default()
}
