//! What a teacher says of each rule as it is applied.

use super::phrasing::Phrasing;
use super::terms::{name, symbol};
use crate::derivation::{Gap, Narration, Part, Saying};
use crate::language::semantics::{Node, Rule};
use crate::options::Semantics;

/// How much is quoted of the derivation.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Detail {
    Least,
    Some,
    Full,
}

impl<'a> Phrasing<'a> {
    pub(super) fn narration(&self, node: &'a Node<'a>) -> Narration<'a> {
        let purpose = |index| {
            let rule = if index == 0 { node.rule.undecided() } else { node.rule };
            self.saying(rule, |detail| self.purpose(node, rule, index, detail))
        };
        Narration {
            opening: self.saying(node.rule.undecided(), |_| vec![Part::text("evaluate the program")]),
            purposes: (0..node.premises.len()).map(purpose).collect(),
            closing: self.saying(node.rule, |detail| self.closing(node, detail)),
            moments: None,
        }
    }

    fn saying(&self, rule: Rule, words: impl Fn(Detail) -> Vec<Part<'a>>) -> Saying<'a> {
        let head = [Part::text(self.rule(rule).name), Part::text(": ")];
        [Detail::Least, Detail::Some, Detail::Full]
            .map(|detail| self.phrases.words(&[&head, &words(detail)[..]].concat()))
    }

    /// `evaluate the body under σ₂ = σ₁[n ↦ 1]`
    fn purpose(&self, node: &'a Node<'a>, rule: Rule, index: usize, detail: Detail) -> Vec<Part<'a>> {
        let mut parts =
            vec![Part::text("evaluate "), Part::text(premise_role(rule, index, self.options.semantics))];
        match (node.premises[index].goal.env, node.argument()) {
            (Some(env), _) if Some(env) != node.goal.env && detail > Detail::Least => {
                parts.extend([Part::text(" under "), Part::sub(self.env(env))]);
                let meaning =
                    Part::infix(Gap::Relation, "=").into_iter().chain([Part::sub(self.extension(env))]);
                parts.extend(meaning.filter(|_| detail == Detail::Full));
            }
            (None, Some((parameter, argument))) if node.calls_at(index) && detail == Detail::Full => {
                parts.extend(
                    [Part::text(" with "), name(parameter)]
                        .into_iter()
                        .chain(Part::infix(Gap::Relation, ":=")),
                );
                parts.push(Part::sub(self.value(argument)));
            }
            _ => {}
        }
        parts
    }

    /// How the rule of `node` gives its value.
    fn closing(&self, node: &'a Node<'a>, detail: Detail) -> Vec<Part<'a>> {
        let value =
            |node: &'a Node<'a>| node.value.map_or(Part::symbol("?"), |value| Part::sub(self.value(value)));
        let gives = |words, otherwise| {
            vec![Part::text(words), if detail == Detail::Full { value(node) } else { Part::text(otherwise) }]
        };
        let says = |words| vec![Part::text(words)];
        match (node.rule, node.premises, node.goal.env) {
            (Rule::Num, ..) => says("a number is its own value"),
            (Rule::Bool, ..) => says("a boolean is its own value"),
            (Rule::Fun | Rule::Canon, _, None) => says("a canonical form is its own value"),
            (Rule::Fun, ..) => says("the closure keeps the environment"),
            (Rule::Rec, _, None) => says("unroll the function once"),
            (Rule::Rec, ..) => says("the closure is in its own environment"),
            (Rule::Id, _, Some(env)) if detail > Detail::Least => {
                vec![
                    Part::text("look up "),
                    Part::sub(self.term(node.goal.term)),
                    Part::text(" in "),
                    Part::sub(self.env(env)),
                ]
            }
            (Rule::Id, ..) => says("look the name up"),
            (Rule::Binary(operator), [left, right], _) if detail == Detail::Full => [
                &[value(left)][..],
                &Part::infix(Gap::Operator, symbol(operator)),
                &[value(right), Part::text(" is "), value(node)],
            ]
            .concat(),
            (Rule::App, ..) => gives("the call returns ", "the value of its body"),
            (Rule::Val | Rule::Def | Rule::Letrec, ..) => gives("the body gives ", "the value"),
            (Rule::If0True | Rule::If0False | Rule::IfTrue | Rule::IfFalse | Rule::Sumcase, ..) => {
                gives("the branch gives ", "the value")
            }
            _ => gives("the premises give ", "the value"),
        }
    }
}

/// What the premise of `rule` at `index` evaluates, in a teacher's words.
pub fn premise_role(rule: Rule, index: usize, semantics: Semantics) -> &'static str {
    match (rule.undecided(), index) {
        (Rule::Binary(_) | Rule::And | Rule::Or, 0) => "the left operand",
        (Rule::Binary(_) | Rule::And | Rule::Or, _) => "the right operand",
        (Rule::App, 0) => "the function",
        (Rule::App, 1) => "the argument",
        (Rule::If0 | Rule::If, 0) => "the condition",
        (Rule::If0 | Rule::If, _) if matches!(rule, Rule::If0True | Rule::IfTrue) => "the true branch",
        (Rule::If0 | Rule::If, _) if matches!(rule, Rule::If0False | Rule::IfFalse) => "the false branch",
        (Rule::If0 | Rule::If, _) => "one branch",
        (Rule::Val, 0) => "the bound expression",
        (Rule::Letrec, 0) if semantics == Semantics::Env => "the right-hand side",
        (Rule::Tuple, _) => "a component",
        (Rule::Proj, _) => "the tuple",
        (Rule::Sumcase, 0) => "the alternative",
        (Rule::Sumcase, 1) if semantics == Semantics::Env => "the branch for its tag",
        (Rule::Sumcase, 1) => "the branch applied to the contents",
        (Rule::App | Rule::Val | Rule::Def | Rule::Letrec | Rule::Sumcase, _) => "the body",
        _ => "the operand",
    }
}
