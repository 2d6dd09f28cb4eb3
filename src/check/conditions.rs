//! The side conditions that a student writes, which may all be left out but must be true.

use super::claim::{Claim, is_context, is_input, is_output};
use super::hypothesis::Hypothesis;
use super::rulebook::Rulebook;
use super::verdict::{Case, Fault, Obstacle};
use super::written::Condition;
use crate::error::Error;
use crate::source::Span;
use crate::system::grammar::{Meaning, Operation};
use crate::system::machine::{Halt, Met, Miss, Pass, Scope, Stop, bindings};
use crate::system::rules::{Line, Question};
use crate::system::search;
use crate::system::term::Term;

/// What was expected and what was written, if a false condition has two such sides.
pub type Contrast<'a> = Option<[&'a Term<'a>; 2]>;

/// The faults of the conditions in `case`, whose rule `hypothesis` has gone through.
pub fn faults<'a>(
    book: &Rulebook<'a>,
    hypothesis: &mut Hypothesis<'a>,
    case: Case<'_, 'a>,
) -> Result<Vec<Fault<'a>>, Error> {
    let (terms, mut faults) = (book.terms, Vec::new());
    for &(nth, condition) in case.conditions {
        let meaning = condition.readings.first().and_then(|reading| terms.meaning(reading));
        // An equation may be any fact. Any other kind must be the rule's own, if the rule has one of that kind.
        let is_alike = |met: &Met| {
            met.line
                .pattern
                .operation()
                .is_some_and(|it| it != Operation::Unify && meaning == Some(Meaning::Operation(it)))
        };
        let (mut alike, mut computed) = (Vec::new(), Vec::new());
        for Met { line, turn, .. } in
            Vec::from_iter(hypothesis.machine.above.iter().copied().filter(is_alike))
        {
            hypothesis.machine.scope.turn = turn;
            alike.push(hypothesis.known(line.pattern, Pass::Quoting).unwrap_or(terms.hole(0)));
            let values =
                line.pattern.operands().iter().map(|operand| hypothesis.known(operand, Pass::Using).ok());
            computed.extend(values.collect::<Option<Vec<_>>>());
        }
        let is_it = |shown: &&'a Term<'a>| {
            let are_same = |reading: &&'a Term<'a>| {
                shown.operands.iter().zip(reading.operands).all(|(a, b)| book.are_same(a, b))
            };
            condition.readings.iter().any(are_same)
        };
        // `dom σ` may be written `dom(σ)`, and `Γ, A` as what that comes to.
        let has_values = |values: &Vec<&'a Term<'a>>| {
            let is_value = |(&value, &written): (&&'a Term<'a>, &&'a Term<'a>)| {
                value_of(book, written).is_some_and(|it| book.are_same(value, it))
            };
            condition.readings.iter().any(|reading| values.iter().zip(reading.operands).all(is_value))
        };
        match alike.first() {
            Some(_) if alike.iter().any(is_it) || computed.iter().any(has_values) => {}
            Some(shown) => faults.push(Fault::Unlike(nth, shown)),
            None => {
                let claims =
                    || [case.claim].into_iter().chain(case.premises.iter().map(|premise| premise.claim));
                let is_bound_here = |name| {
                    case.premises.iter().map(|premise| premise.claim).chain([case.claim]).any(|claim| {
                        claim.slots.iter().any(|slot| {
                            slot.constructor().is_some_and(|id| !book.grammar[id].scopes.is_empty())
                                && slot.operands.contains(&name)
                        })
                    })
                };
                let values = |name| {
                    let results =
                        case.premises.iter().flat_map(|premise| premise.claim.of_kind(terms, is_output));
                    let substituted = is_bound_here(name).then_some(results).into_iter().flatten();
                    values_of(book, name, claims()).into_iter().chain(substituted).collect()
                };
                faults.extend(
                    truth(book, condition, values)?.err().map(|contrast| Fault::Untrue(nth, contrast)),
                );
            }
        }
        book.check_work()?;
    }
    Ok(faults)
}

fn value_of<'a>(book: &Rulebook<'a>, written: &'a Term<'a>) -> Option<&'a Term<'a>> {
    let Question { line, variables, .. } = book.loaded.ask(written, Span::default()).ok()?;
    let mut scope = Scope::new(book.loaded.universe, variables, line, 0);
    scope.build(line.pattern, Pass::Using).ok().map(|value| scope.anonymous(value))
}

/// What the maps of `claims` give `name`. A blank one could give it anything.
pub fn values_of<'a>(
    book: &Rulebook<'a>,
    name: &'a Term<'a>,
    claims: impl Iterator<Item = Claim<'a>>,
) -> Vec<&'a Term<'a>> {
    let value = |map: &'a Term<'a>| {
        let mut all = bindings(book.terms, map).inspect(|_| book.terms.spend(1));
        all.find(|(key, _)| *key == name).map(|(_, value)| value).or(map.is_hole().then_some(map))
    };
    claims
        .flat_map(|claim| claim.of_kind(book.terms, is_context))
        .inspect(|_| book.terms.spend(1))
        .filter_map(value)
        .collect()
}

/// Whether `condition` is true. `x = v` is so if `v` is among the `values` that `x` has.
pub fn truth<'a>(
    book: &Rulebook<'a>,
    condition: &Condition<'a>,
    values: impl Fn(&'a Term<'a>) -> Vec<&'a Term<'a>>,
) -> Result<Result<(), Contrast<'a>>, Error> {
    let mut contrast = None;
    for &reading in &condition.readings {
        let sides = match (book.terms.meaning(reading), reading.operands) {
            (Some(Meaning::Operation(Operation::Fresh)), _) => None,
            (Some(Meaning::Form(_)), _) if reading.has_hole() || answer(book, reading)?.is_some() => {
                return Ok(Ok(()));
            }
            (Some(Meaning::Form(_)), _) => None,
            (Some(Meaning::Operation(Operation::Unify)), &[a, b])
                if let name = book.as_written(a)
                    && name.is_name()
                    && let known @ [.., last] = &values(name)[..] =>
            {
                if known.iter().any(|value| book.are_same(value, b)) {
                    return Ok(Ok(()));
                }
                Some([*last, b])
            }
            _ => {
                let Question { line, variables, .. } = book.loaded.ask(reading, Span::default())?;
                let mut scope = Scope::new(book.loaded.universe, variables, line, 0);
                match (scope.require(line).and_then(|()| scope.split_anyhow()), reading.operands) {
                    (Ok(()), _) => return Ok(Ok(())),
                    (Err(Miss::Halt(Halt::Limit(limit))), _) => {
                        return Err(book.options.limits.passed(limit));
                    }
                    (Err(_), [_, _]) if line.pattern.operation() == Some(Operation::Unify) => {
                        let mut sides = line.pattern.operands().iter().map(|side| {
                            scope.build(side, Pass::Using).ok().map(|built| scope.anonymous(built))
                        });
                        // Only what is computed has no sort.
                        let is_computed =
                            reading.operands[1].sorts.is_empty() && !reading.operands[0].sorts.is_empty();
                        sides
                            .next()
                            .flatten()
                            .zip(sides.next().flatten())
                            .map(|(a, b)| if is_computed { [b, a] } else { [a, b] })
                    }
                    _ => None,
                }
            }
        };
        contrast = contrast.or(sides);
    }
    Ok(Err(contrast))
}

/// Meets a premise of a `quiet` form, which need not be written: by a `written` line that fits, or else by a search.
pub fn quiet<'a>(
    book: &Rulebook<'a>,
    hypothesis: &mut Hypothesis<'a>,
    line: &'a Line<'a>,
    written: &[(usize, &Condition<'a>)],
) -> Result<Option<Obstacle<'a>>, Error> {
    let fitted = |hypothesis: &Hypothesis<'a>, claim: Claim<'a>| {
        let mut copy = hypothesis.copy();
        copy.is_vague |= claim.has_blank();
        copy.fit(line, claim, is_input).ok()?;
        copy.machine.supply(claim.slots);
        matches!(copy.step(), None | Some(Stop::Chooses(_))).then_some(copy)
    };
    let claims = written
        .iter()
        .flat_map(|(_, condition)| &condition.readings)
        .map(|reading| Claim::of(reading, book.terms));
    if let Some(met) =
        claims.filter(|claim| claim.form == line.form).find_map(|claim| fitted(hypothesis, claim))
    {
        *hypothesis = met;
        return Ok(None);
    }
    let mut slots = Vec::new();
    for (slot, pattern) in line.slots().iter().enumerate() {
        let is_output = line.form.is_some_and(|form| book.grammar[form].is_output(slot));
        match hypothesis
            .machine
            .scope
            .build(pattern, if is_output { Pass::Constructors } else { Pass::Using })
            .map(|value| hypothesis.machine.scope.resolved(value))
        {
            Ok(value) if !value.has_hole() && (value.is_ground || is_output || !hypothesis.is_vague) => {
                slots.push(value)
            }
            Err(miss) if !hypothesis.is_vague => return Ok(Some(hypothesis.obstacle(line, miss))),
            _ => {
                hypothesis.machine.supply(&[]);
                return Ok(None);
            }
        }
    }
    let goal = Claim { form: line.form, slots: book.terms.list(&slots) }.term(book.terms);
    let found = answer(book, goal)?
        .map(|answer| Claim { form: line.form, slots: answer.import(&mut hypothesis.machine.scope) });
    Ok(match found.and_then(|claim| fitted(hypothesis, claim)) {
        Some(met) => {
            *hypothesis = met;
            None
        }
        None => Some(Obstacle::Unmet(hypothesis.machine.scope.anonymous(goal))),
    })
}

fn answer<'a>(book: &Rulebook<'a>, goal: &'a Term<'a>) -> Result<Option<&'a search::Answer<'a>>, Error> {
    book.check_work()?;
    let Ok(search) = search::search(book.loaded.setting(false), book.loaded.ask(goal, Span::default())?, 1)
    else {
        return Ok(None);
    };
    match (search.answers().first(), search.halt) {
        (None, Some((Halt::Limit(limit), _))) => Err(book.options.limits.passed(limit)),
        (first, _) => Ok(first.copied()),
    }
}
