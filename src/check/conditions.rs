//! The side conditions that a student writes, which may all be left out but must be true.

use super::attempt::Attempt;
use super::claim::{Claim, is_context, is_input, is_output};
use super::rulebook::Rulebook;
use super::verdict::{Case, Fault, Obstacle};
use super::written::Condition;
use crate::error::Error;
use crate::source::Span;
use crate::system::grammar::{Meaning, Operation};
use crate::system::rules::Line;
use crate::system::search::{self, Extent, Halt, Miss, bindings};
use crate::system::term::Term;

/// What was expected and what was written, if a false condition has two such sides.
pub type Contrast<'a> = Option<[&'a Term<'a>; 2]>;

/// The faults of the conditions in `case`, whose rule `attempt` has gone through.
pub fn faults<'a>(
    book: &Rulebook<'a>,
    attempt: &mut Attempt<'a>,
    case: Case<'_, 'a>,
) -> Result<Vec<Fault<'a>>, Error> {
    let (terms, mut faults) = (book.terms, Vec::new());
    for &(nth, condition) in case.conditions {
        let meaning = condition.readings.first().and_then(|reading| terms.meaning(reading));
        // An equation may be any fact. Any other kind must be the rule's own, if the rule has one of that kind.
        let is_alike = |(line, _): &(&Line, i64)| {
            line.pattern
                .operation()
                .is_some_and(|own| own != Operation::Unify && meaning == Some(Meaning::Operation(own)))
        };
        let mut alike = Vec::new();
        for (line, turn) in Vec::from_iter(attempt.shown.iter().copied().filter(is_alike)) {
            attempt.scope.turn = turn;
            alike.push(attempt.known(line.pattern, Extent::Quoted).unwrap_or(terms.blank()));
        }
        let is_it = |own: &&'a Term<'a>| {
            let are_same = |reading: &&'a Term<'a>| {
                own.operands.iter().zip(reading.operands).all(|(a, b)| book.are_same(a, b))
            };
            condition.readings.iter().any(are_same)
        };
        match alike.first() {
            Some(_) if alike.iter().any(is_it) => {}
            Some(own) => faults.push(Fault::Unlike(nth, own)),
            None => {
                let claims =
                    || [case.claim].into_iter().chain(case.premises.iter().map(|premise| premise.claim));
                let is_bound_here = |name| {
                    case.premises.iter().map(|own| own.claim).chain([case.claim]).any(|claim| {
                        claim.slots.iter().any(|slot| {
                            slot.constructor().is_some_and(|own| !book.grammar[own].scopes.is_empty())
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

/// What the maps of `claims` give `name`. A blank one could give it anything.
pub fn values_of<'a>(
    book: &Rulebook<'a>,
    name: &'a Term<'a>,
    claims: impl Iterator<Item = Claim<'a>>,
) -> Vec<&'a Term<'a>> {
    let value = |map: &'a Term<'a>| {
        let mut all = bindings(book.terms, map).inspect(|_| book.terms.spend(1));
        all.find(|(key, _)| *key == name).map(|(_, value)| value).or(map.is_blank().then_some(map))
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
            (Some(Meaning::Form(_)), _) if reading.has_blank || answer(book, reading)?.is_some() => {
                return Ok(Ok(()));
            }
            (Some(Meaning::Form(_)), _) => None,
            (Some(Meaning::Operation(Operation::Unify)), &[a, b])
                if let name = a.stray().unwrap_or(a)
                    && name.is_name()
                    && let known @ [.., last] = &values(name)[..] =>
            {
                if known.iter().any(|value| book.are_same(value, b)) {
                    return Ok(Ok(()));
                }
                Some([*last, b])
            }
            _ => {
                let (line, mut scope) = (book.loaded.ask(reading, Span::default())?.line, book.scope());
                match (scope.check(line), reading.operands) {
                    (Ok(()), _) => return Ok(Ok(())),
                    (Err(Miss::Halt(Halt::Limit(limit))), _) => {
                        return Err(book.options.limits.passed(limit));
                    }
                    (Err(_), [_, _]) if line.pattern.operation() == Some(Operation::Unify) => {
                        let mut sides =
                            line.pattern.operands().iter().map(|side| {
                                scope.build(side, Extent::Giving).ok().map(|own| scope.blanked(own))
                            });
                        let is_computed = !reading.operands[1].is_ground && reading.operands[0].is_ground;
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
    attempt: &mut Attempt<'a>,
    line: &'a Line<'a>,
    written: &[(usize, &Condition<'a>)],
) -> Result<Option<Obstacle<'a>>, Error> {
    let fitted = |attempt: &Attempt<'a>, claim: Claim<'a>| {
        let mut copy = attempt.copy();
        copy.is_vague |= claim.has_blank();
        copy.fit_inputs(line, claim, is_input).ok()?;
        copy.fit(line, claim, is_output, Extent::Taking).ok().map(|()| copy)
    };
    let claims =
        written.iter().flat_map(|(_, own)| &own.readings).map(|reading| Claim::of(reading, book.terms));
    if let Some(met) = claims.filter(|claim| claim.form == line.form).find_map(|claim| fitted(attempt, claim))
    {
        *attempt = met;
        return Ok(None);
    }
    let mut slots = Vec::new();
    for (slot, pattern) in line.slots().iter().enumerate() {
        let is_output = line.form.is_some_and(|form| book.grammar[form].is_output(slot));
        match attempt
            .scope
            .build(pattern, if is_output { Extent::Plain } else { Extent::Giving })
            .map(|own| attempt.scope.resolved(own))
        {
            Ok(own) if !own.has_blank && (own.is_ground || is_output || !attempt.is_vague) => slots.push(own),
            Err(miss) if !attempt.is_vague => return Ok(Some(attempt.obstacle(line, miss))),
            _ => return Ok(None),
        }
    }
    let goal = Claim { form: line.form, slots: book.terms.list(&slots) }.term(book.terms);
    let found =
        answer(book, goal)?.map(|answer| Claim { form: line.form, slots: attempt.scope.import(answer) });
    Ok(match found.and_then(|claim| fitted(attempt, claim)) {
        Some(met) => {
            *attempt = met;
            None
        }
        None => Some(Obstacle::Unmet(attempt.scope.blanked(goal))),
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
