//! Follows one step of a reduction down to the rule that did the work, and marks the term that it worked on.

use crate::stack;
use crate::system::grammar::{ConstructorId, FormId, Grammar, Operation};
use crate::system::machine::{Met, Pass, Universe};
use crate::system::rules::{Base, Pattern, Rule};
use crate::system::search::Answer;
use crate::system::term::Term;

/// The rules of a step, the outermost first. One that only puts a context around the next is left out.
pub fn rules<'a>(answer: &'a Answer<'a>, grammar: &Grammar) -> Vec<&'a Rule<'a>> {
    let is_named = |&answer: &&'a Answer<'a>| {
        !answer.rule.name.is_empty()
            && (plug(answer.rule, grammar).is_none() || inner_step(answer, grammar).is_none())
    };
    chain(answer, grammar).filter(is_named).map(|answer| answer.rule).collect()
}

/// The same, with none left out.
pub fn all_rules<'a>(answer: &'a Answer<'a>, grammar: &Grammar) -> Vec<&'a Rule<'a>> {
    chain(answer, grammar).map(|answer| answer.rule).collect()
}

fn chain<'a>(answer: &'a Answer<'a>, grammar: &Grammar) -> impl Iterator<Item = &'a Answer<'a>> {
    std::iter::successors(Some(answer), |&answer| inner_step(answer, grammar).map(|(_, inner)| inner))
}

/// The subject of a step, with its redex marked.
pub fn marked<'a>(answer: &'a Answer<'a>, universe: &'a Universe<'a>) -> Option<&'a Term<'a>> {
    let (terms, mut scope) = (universe.terms, answer.scope(universe));
    let slot = terms.grammar[answer.goal.form].subject()?;
    let (pattern, subject) = (&answer.rule.conclusion.slots()[slot], answer.slots[slot]);
    let mark = |redex| terms.node(ConstructorId::REDEX, &[redex]);
    if let Some((met, inner)) = inner_step(answer, terms.grammar) {
        let part = stack::grow(|| marked(inner, universe))?;
        match met.line.slots()[terms.grammar[inner.goal.form].subject()?] {
            Pattern::Variable(variable) => scope.values[scope.base + variable] = Some(part),
            Pattern::Member(family, position) if let Base::Variable(index) = position.base => {
                scope.members.insert(
                    (family, i64::try_from(scope.variable(index).integer()?).ok()? + position.offset),
                    part,
                );
            }
            // The parts of a configuration such as `⟨c, σ⟩`.
            Pattern::Node(constructor, operands, _) if part.constructor() == Some(constructor) => {
                let variables = operands.iter().zip(part.operands).filter_map(|(it, part)| {
                    Some((it.variables().next().filter(|_| it.operands().is_empty())?, part))
                });
                variables.for_each(|(variable, part)| scope.values[scope.base + variable] = Some(part));
            }
            _ => return Some(mark(subject)),
        }
        return scope.build(pattern, Pass::Using).ok().map(|built| scope.resolved(built));
    }
    let Some(&Pattern::Operation(notation, operands)) = plug(answer.rule, terms.grammar) else {
        return Some(mark(subject));
    };
    let mut built =
        |place: usize| scope.build(&operands[place], Pass::Using).ok().map(|it| scope.resolved(it));
    let (context, redex) = (built(0)?, built(1)?);
    let [plain, marked] =
        [redex, mark(redex)].map(|filler| scope.compute(notation, &[context, filler]).ok().flatten());
    Some(universe.binders.replaced(subject, plain?, marked?))
}

/// The premise that is the same step of a smaller term. Inside a context it may have another arrow.
fn inner_step<'a>(answer: &'a Answer<'a>, grammar: &Grammar) -> Option<(Met<'a>, &'a Answer<'a>)> {
    let mut premises = answer.above.iter().filter(|met| met.line.form.is_some()).zip(answer.premises);
    let is_step = |form: FormId| {
        form == answer.goal.form
            || (plug(answer.rule, grammar).is_some()
                && grammar[form].has_outputs()
                && !grammar[form].is_quiet())
    };
    premises.find(|(_, premise)| is_step(premise.goal.form)).map(|(&met, &premise)| (met, premise))
}

/// The `E[…]` among the inputs of its conclusion.
fn plug<'a>(rule: &Rule<'a>, grammar: &Grammar) -> Option<&'a Pattern<'a>> {
    grammar[rule.form()]
        .inputs(rule.conclusion.slots())
        .flat_map(Pattern::parts)
        .find(|part| part.operation() == Some(Operation::Plug))
}
