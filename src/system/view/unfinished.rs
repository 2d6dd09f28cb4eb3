//! A proof that is being built, as the steps of a derivation. An open goal has `⋮` above it.

use super::phrasing::Phrasing;
use super::steps::Builder;
use super::uses::{Shown, Use};
use crate::derivation::{Derivation, Wanted};
use crate::limits::Limit;
use crate::stack;
use crate::system::grammar::Role;
use crate::system::machine::{Constraint, Scope};
use crate::system::rules::Action;
use crate::system::search::{Proof, Strand};

pub fn derivation<'a>(
    proof: &Proof<'a>,
    phrasing: &Phrasing<'_, 'a>,
    wanted: Wanted,
    is_marked: bool,
) -> Result<Derivation<'a>, Limit> {
    let mut scope = shown(proof);
    let root = used(proof, 0, &mut scope);
    let mut builder = Builder::new(phrasing, scope, wanted);
    builder.replayed(&root, usize::MAX)?;
    let (mut derivation, mut goals) = (builder.finish(), 0);
    for (step, id) in derivation.steps.iter_mut().filter(|step| !step.is_assumed).zip(proof.in_order()) {
        let node = &proof.nodes[id];
        step.is_elided = !node.is_done && node.strand.as_ref().is_none_or(has_more_to_show);
        if node.strand.is_none() && is_marked {
            goals += 1;
            step.mark = Some(phrasing.phrases.keep(&format!("goal {goals}")));
        }
    }
    Ok(derivation)
}

/// The proof's scope, in which an unknown that waits for an operation stands for that: `σ[x ↦ α]` says more than `β`.
pub fn shown<'a>(proof: &Proof<'a>) -> Scope<'a> {
    let mut scope = Scope { delayed: Vec::new(), ..proof.scope.clone() };
    let strands = proof.nodes.iter().filter_map(|node| node.strand.as_ref());
    for delayed in strands.flat_map(|strand| &strand.machine.scope.delayed).chain(&proof.scope.delayed) {
        if let (Constraint::Operation(notation), [operands @ .., result]) =
            (delayed.constraint, &delayed.terms[..])
            && let Some(place) = scope.walk(result).place()
        {
            let operation = scope.terms().node(notation.constructor, operands);
            let is_circular = scope.unknowns(operation).any(|unknown| unknown.place() == Some(place));
            scope.values[place] = (!is_circular).then_some(operation);
        }
    }
    scope
}

fn has_more_to_show(Strand { machine, .. }: &Strand) -> bool {
    machine.rule.program[machine.next..].iter().any(|it| matches!(it.action, Action::Ask | Action::Show))
}

fn used<'a>(proof: &Proof<'a>, id: usize, whole: &mut Scope<'a>) -> Use<'a> {
    let (node, mut used) = (&proof.nodes[id], Use::default());
    (used.form, used.slots) = (node.form, node.slots.to_vec());
    if let Some(Strand { machine, premises: answers, .. }) = &node.strand {
        let mut scope = Scope { values: std::mem::take(&mut whole.values), ..machine.scope.clone() };
        used = Use::within(&mut scope, machine.rule, node.slots, &machine.above, &[]);
        whole.values = scope.values;
        let (mut premises, mut answers) = (node.premises.iter(), answers.iter());
        for (shown, met) in used.above.iter_mut().zip(&machine.above) {
            let Some(role) = met.line.form.map(|form| whole.terms().grammar[form].role) else { continue };
            if let Some(&premise) = (role == Role::Shown).then(|| premises.next()).flatten() {
                *shown =
                    Shown::Replayed(met.line, Box::new(stack::grow(|| self::used(proof, premise, whole))));
            } else if let Some(answer) = answers.next() {
                *shown = Shown::Premise(met.line, answer, [met.slots, met.hidden].concat());
            }
        }
    }
    used.each_term(|term| whole.resolved(term));
    used
}
