//! Puts a rule's lines in the order in which they can be worked.
//!
//! That is from left to right, but for an equation that defines an input of an earlier premise.

use super::model::{Action, Instruction, Line, Pattern, Range, Rule, Variable};
use crate::system::grammar::{Grammar, Meaning, Operation, SortId, Sorts};
use crate::system::term::{Term, Terms};

/// Lines above the bar, each with the ranges that start at it and reach to the last. With `true` the lines hold for
/// every index of the range, and otherwise for some.
pub type Above<'a> = Vec<(Vec<(Range, bool)>, &'a Line<'a>)>;

/// The instructions, and whether they must guess a term.
pub fn program<'a>(
    above: &[Above<'a>],
    conclusion: &'a Line<'a>,
    variables: &[Variable],
    grammar: &Grammar,
) -> (Vec<Instruction<'a>>, bool) {
    let mut blocks: Vec<Vec<Instruction>> = Vec::new();
    let mut known: Vec<usize> = inputs(conclusion, grammar).collect();
    // Each variable that a premise needed before anything gave it, with the place of that premise.
    let mut wanted: Vec<(usize, usize)> = Vec::new();
    let mut guessed = Vec::new();
    let lines = above.iter().flat_map(|group| group.iter().map(|(_, line)| (*line, group[0].0.is_empty())));
    for (nth, (line, is_once)) in lines.enumerate() {
        let defined = definition(line).filter(|_| is_once);
        let early = defined
            .and_then(|(defined, _)| wanted.iter().find(|(variable, _)| *variable == defined))
            .map(|(_, place)| *place);
        let is_cycle = defined.is_some_and(|(defined, value)| {
            let Some(Operation::Extend(map)) = value.operation() else { return false };
            let may_hold =
                grammar.is_recursive(&grammar[map]) && variables[defined].sorts.contains(grammar[map].sort);
            may_hold && (early.is_some() || value.variables().any(|variable| variable == defined))
        });
        // What gives the line its value comes first, and may have to move up.
        let (first, rest): (_, &[_]) = match line.form {
            Some(_) => (Action::Ask, &[Action::Receive]),
            None if is_cycle => (Action::Reserve, &[Action::Fill, Action::Show]),
            None if line.pattern.operation() == Some(Operation::Fresh) => (Action::Fresh, &[Action::Show]),
            None => (Action::Require, &[Action::Show]),
        };
        blocks.push(rest.iter().map(|&action| Instruction { action, line }).collect());
        blocks[early.unwrap_or(nth)].insert(0, Instruction { action: first, line });
        wanted.extend(
            inputs(line, grammar)
                .filter(|variable| !known.contains(variable))
                .map(|variable| (variable, nth)),
        );
        guessed.retain(|&variable| defined.is_none_or(|(defined, _)| defined != variable));
        let is_relation = line.form.is_some_and(|form| !grammar[form].has_outputs());
        guessed.extend(inputs(line, grammar).filter(|variable| is_relation && !known.contains(variable)));
        known.extend(line.pattern.variables());
    }
    let of_rule = |action| Instruction { action, line: conclusion };
    let (mut program, mut blocks) = (vec![of_rule(Action::Match)], blocks.into_iter());
    for group in above {
        let mut entered = Vec::new();
        for (ranges, _) in group {
            for &(range, is_universal) in ranges {
                entered.extend(is_universal.then_some((range, program.len())));
                program.push(of_rule(Action::Pick(range)));
            }
            program.extend(blocks.next().unwrap_or_default());
        }
        for (range, start) in entered.into_iter().rev() {
            program[start].action = Action::Enter(range, program.len());
            program.push(of_rule(Action::Repeat(range, start)));
        }
    }
    program.push(of_rule(Action::Conclude));
    (program, !guessed.is_empty())
}

/// The sort of the context, if `conclusion` is a premise with a context around its terms.
pub fn lifted<'a>(above: &[Above<'a>], conclusion: &Line<'a>, terms: &Terms<'a>) -> Option<SortId> {
    fn unplugged<'a>(term: &'a Term<'a>, terms: &Terms<'a>) -> &'a Term<'a> {
        match terms.meaning(term) {
            Some(Meaning::Operation(Operation::Plug)) => term.operands[1],
            _ => terms.rebuilt(
                term,
                &crate::stack::grow(|| Vec::from_iter(term.operands.iter().map(|it| unplugged(it, terms)))),
            ),
        }
    }
    let is_plug = |part: &&Term| terms.meaning(part) == Some(Meaning::Operation(Operation::Plug));
    let mut contexts = conclusion.written.parts(|_| true).filter(is_plug).map(|plug| plug.operands[0]);
    let context = contexts.next().filter(|&first| contexts.all(|other| other == first))?;
    let is_it = matches!(above, [only] if matches!(only[..], [(_, line)] if line.written == unplugged(conclusion.written, terms)));
    is_it.then_some(context.metavariable()?.sort)
}

/// The variable that a side condition equates with something, and that something.
pub fn definition<'a>(line: &Line<'a>) -> Option<(usize, &'a Pattern<'a>)> {
    match (line.pattern.operation(), line.pattern.operands()) {
        (
            Some(Operation::Unify),
            [Pattern::Variable(defined), value] | [value, Pattern::Variable(defined)],
        ) => Some((*defined, value)),
        _ => None,
    }
}

/// The variables in the slots of a judgment that are no outputs.
pub fn inputs<'a>(line: &Line<'a>, grammar: &Grammar) -> impl Iterator<Item = usize> {
    let slots = line.slots();
    line.form.into_iter().flat_map(move |form| grammar[form].inputs(slots)).flat_map(Pattern::variables)
}

/// Whether the subject of `premise` is a proper part of that of `conclusion`, so that asking it cannot go on for ever.
pub fn is_about_a_part<'a>(premise: &Line<'a>, conclusion: &Line<'a>, grammar: &Grammar) -> bool {
    let subject = |line: &Line<'a>| Some(&line.slots()[grammar[line.form?].subject()?]);
    let Some((part, whole @ Pattern::Node(..))) = subject(premise).zip(subject(conclusion)) else {
        return false;
    };
    let is_it = |pattern: &Pattern| match (pattern, part) {
        (Pattern::Variable(a), Pattern::Variable(b)) | (Pattern::Member(a, _), Pattern::Member(b, _)) => {
            a == b
        }
        _ => false,
    };
    whole.parts().all(|pattern| pattern.operation().is_none()) && whole.parts().any(is_it)
}

/// Whether two rules could apply to the same goal, going by how their subjects start.
pub fn are_rivals<'a>(a: &Rule<'a>, b: &Rule<'a>, grammar: &Grammar) -> bool {
    let Some(form) = a.conclusion.form.filter(|_| a.conclusion.form == b.conclusion.form && a.id != b.id)
    else {
        return false;
    };
    let Some(slot) = grammar[form].subject() else { return true };
    let head = |rule: &Rule<'a>| match rule.conclusion.slots()[slot] {
        Pattern::Term(term) => term.constructor().ok_or(term.sorts),
        Pattern::Node(constructor, ..) => Ok(constructor),
        Pattern::Variable(variable) => Err(rule.variables.single[variable].sorts),
        _ => Err(Sorts::EMPTY),
    };
    match (head(a), head(b)) {
        (Ok(a), Ok(b)) => a == b,
        (Ok(constructor), Err(sorts)) | (Err(sorts), Ok(constructor)) => {
            sorts.iter().all(|sort| grammar[sort].heads.contains(constructor))
        }
        (Err(a), Err(b)) => (a | b).is_empty() || grammar.may_meet(a | b),
    }
}
