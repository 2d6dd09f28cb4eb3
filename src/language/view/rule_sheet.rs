//! The inference rules themselves, written as they print.

use rustc_hash::FxHashSet;

use super::phrasing::Phrasing;
use super::terms::symbol;
use crate::derivation::{Condition, Gap, Part, Phrase, Schema, Sign};
use crate::language::semantics::Rule;
use crate::language::syntax::{Level, Operator, lexer};
use crate::options::Semantics;

/// A rule as `premise; premise / conclusion`: under environments, then under substitution.
/// Where the second is `SAME`, it is the first without `σ ⊢` and with `z` for `v`.
type Row = (Rule, &'static str, &'static str);
const SAME: &str = "same";
const NONE: &str = "";

#[rustfmt::skip]
const BEFORE_OPERATORS: [Row; 5] = [
    (Rule::Num, "/ σ ⊢ n ⇒ n", SAME),
    (Rule::Bool, "/ σ ⊢ b ⇒ b", SAME),
    (Rule::Id, "x ∈ Domain(σ) / σ ⊢ x ⇒ σ(x)", NONE),
    (Rule::Fun, "/ σ ⊢ λx.e ⇒ ⟨λx.e, σ⟩", "/ λx.e ⇒ λx.e"),
    (Rule::Canon, NONE, "/ z ⇒ z"),
];

const OPERATORS: [Operator; 11] = {
    use Operator::{Add, Div, Eq, Ge, Gt, Le, Lt, Mod, Mul, Ne, Sub};
    [Add, Sub, Mul, Div, Mod, Eq, Ne, Lt, Le, Gt, Ge]
};

#[rustfmt::skip]
const AFTER_OPERATORS: [Row; 19] = [
    (Rule::Neg, "σ ⊢ e ⇒ n / σ ⊢ −e ⇒ −n", SAME),
    (Rule::Not, "σ ⊢ e ⇒ b / σ ⊢ !e ⇒ !b", SAME),
    (Rule::App, "σ ⊢ e₁ ⇒ ⟨λx.e, σ′⟩; σ ⊢ e₂ ⇒ v′; σ′[x ↦ v′] ⊢ e ⇒ v / σ ⊢ e₁ e₂ ⇒ v",
        "e₁ ⇒ λx.e; e₂ ⇒ z′; e[x := z′] ⇒ z / e₁ e₂ ⇒ z"),
    (Rule::If0True, "σ ⊢ e₁ ⇒ 0; σ ⊢ e₂ ⇒ v / σ ⊢ if0 e₁ e₂ e₃ ⇒ v", SAME),
    (Rule::If0False, "σ ⊢ e₁ ⇒ v′; v′ ≠ 0; σ ⊢ e₃ ⇒ v / σ ⊢ if0 e₁ e₂ e₃ ⇒ v", SAME),
    (Rule::Rec, "σ′ = σ[f ↦ ⟨λx.e, σ′⟩] / σ ⊢ μf.λx.e ⇒ ⟨λx.e, σ′⟩", "/ μf.λx.e ⇒ (λx.e)[f := μf.λx.e]"),
    (Rule::Val, "σ ⊢ e₁ ⇒ v₁; σ[x ↦ v₁] ⊢ e₂ ⇒ v / σ ⊢ val x = e₁ in e₂ ⇒ v",
        "e₁ ⇒ z₁; e₂[x := z₁] ⇒ z / val x = e₁ in e₂ ⇒ z"),
    (Rule::Def, "σ′ = σ[f ↦ ⟨λx.e₁, σ′⟩]; σ′ ⊢ e₂ ⇒ v / σ ⊢ def f(x) = e₁ in e₂ ⇒ v",
        "e₂[f := (λx.e₁)[f := def f(x) = e₁ in f]] ⇒ z / def f(x) = e₁ in e₂ ⇒ z"),
    (Rule::Letrec, "σ′ ⊢ e₁ ⇒ v₁; σ′ = σ[x ↦ v₁]; σ′ ⊢ e₂ ⇒ v / σ ⊢ letrec x = e₁ in e₂ ⇒ v",
        "e′[v := (λw.e)[v := letrec v ≡ λw.e in v]] ⇒ z / letrec v ≡ λw.e in e′ ⇒ z"),
    (Rule::IfTrue, "σ ⊢ e₁ ⇒ true; σ ⊢ e₂ ⇒ v / σ ⊢ if e₁ then e₂ else e₃ ⇒ v", SAME),
    (Rule::IfFalse, "σ ⊢ e₁ ⇒ false; σ ⊢ e₃ ⇒ v / σ ⊢ if e₁ then e₂ else e₃ ⇒ v", SAME),
    (Rule::AndTrue, "σ ⊢ e₁ ⇒ true; σ ⊢ e₂ ⇒ b / σ ⊢ e₁ && e₂ ⇒ b", SAME),
    (Rule::AndFalse, "σ ⊢ e₁ ⇒ false / σ ⊢ e₁ && e₂ ⇒ false", SAME),
    (Rule::OrTrue, "σ ⊢ e₁ ⇒ true / σ ⊢ e₁ || e₂ ⇒ true", SAME),
    (Rule::OrFalse, "σ ⊢ e₁ ⇒ false; σ ⊢ e₂ ⇒ b / σ ⊢ e₁ || e₂ ⇒ b", SAME),
    (Rule::Tuple, "σ ⊢ e₁ ⇒ v₁; …; σ ⊢ eₙ ⇒ vₙ / σ ⊢ (e₁, …, eₙ) ⇒ (v₁, …, vₙ)", SAME),
    (Rule::Proj, "σ ⊢ e ⇒ (v₀, …, vₙ₋₁); k < n / σ ⊢ e.k ⇒ vₖ", SAME),
    (Rule::Alt, "σ ⊢ e ⇒ v / σ ⊢ @k e ⇒ @k v", SAME),
    (Rule::Sumcase,
        "σ ⊢ e ⇒ @k v′; k < n; σ ⊢ eₖ ⇒ ⟨λx.e′, σ′⟩; σ′[x ↦ v′] ⊢ e′ ⇒ v / σ ⊢ sumcase e of (e₀, …, eₙ₋₁) ⇒ v",
        "e ⇒ @k z; k < n; eₖ z ⇒ z′ / sumcase e of (e₀, …, eₙ₋₁) ⇒ z′"),
];

const OPERATOR_SYMBOLS: [&str; 7] = ["+", "-", "×", "/", "%", "&&", "||"];
const RELATIONS: [&str; 11] = ["⊢", "∈", "↦", ":=", "≡", "=", "≠", "<", "≤", ">", "≥"];
const MARKS: [&str; 14] = ["(", ")", "[", "]", "⟨", "⟩", "λ", "μ", ".", ",", "@", "!", "−", "…"];

/// Every rule of either semantics.
pub fn rules() -> impl Iterator<Item = Rule> {
    let named = |rows: &'static [Row]| rows.iter().map(|(rule, ..)| *rule);
    named(&BEFORE_OPERATORS).chain(OPERATORS.map(Rule::Binary)).chain(named(&AFTER_OPERATORS))
}

impl<'a> Phrasing<'a> {
    /// The rules of the semantics that the options choose, in the course's notation.
    pub fn schemas(&self) -> Vec<Schema<'a>> {
        rules().filter_map(|rule| self.schema(rule)).collect()
    }

    /// The schemas of `used`. A rule that is still undecided stands for both that it could have been.
    pub fn schemas_of(&self, used: &FxHashSet<Rule>) -> Vec<Schema<'a>> {
        let is_used = |rule: &Rule| used.contains(rule) || used.contains(&rule.undecided());
        rules().filter(is_used).filter_map(|rule| self.schema(rule)).collect()
    }

    fn schema(&self, rule: Rule) -> Option<Schema<'a>> {
        let written = written(rule, self.options.semantics);
        let (above, conclusion) = written.split_once("/ ")?;
        let above = above.split(';').map(str::trim).filter(|text| !text.is_empty()).map(|text| Condition {
            phrase: self.line(text),
            is_implied: rule == Rule::If0False && text.contains('≠'),
            idle_unless_named: None,
        });
        Some(Schema {
            rule: self.rule(rule),
            above: above.collect(),
            beside: None,
            conclusion: self.line(conclusion),
        })
    }

    fn line(&self, text: &str) -> &'a Phrase<'a> {
        let (mut parts, mut gap) = (Vec::new(), None);
        for word in text.split(' ') {
            let infix = |symbols: &[&'static str]| symbols.iter().copied().find(|symbol| *symbol == word);
            let before = gap.take();
            match (infix(&OPERATOR_SYMBOLS), infix(&RELATIONS)) {
                _ if word == "⇒" => parts.extend(self.arrow()),
                (Some(operator), _) => parts.extend(Part::infix(Gap::Operator, operator)),
                (_, Some(relation)) => parts.extend(Part::infix(Gap::Relation, relation)),
                _ => {
                    parts.extend(before.map(Part::gap));
                    self.operand(word, &mut parts);
                    gap = Some(if word.ends_with(',') { Gap::Comma } else { Gap::Word });
                }
            }
        }
        self.phrases.words(&parts)
    }

    /// Adds the signs of `text` to `parts`. What a bracket closes becomes a phrase of its own.
    fn operand(&self, mut text: &str, parts: &mut Vec<Part<'a>>) {
        while !text.is_empty() {
            let mark = MARKS.into_iter().find(|mark| text.starts_with(mark));
            let length = mark.map(str::len).or_else(|| MARKS.iter().filter_map(|mark| text.find(mark)).min());
            let word;
            (word, text) = text.split_at(length.unwrap_or(text.len()));
            parts.push(match mark {
                Some(mark) => Part::symbol(mark),
                None if word == "0" => Part::Sign(Sign::Digits("0")),
                None if lexer::keyword(word).is_some() => self.keyword(self.phrases.keep(word)),
                None => Part::Sign(Sign::Meta(self.phrases.keep(&word.replace('σ', self.env_sort.letter)))),
            });
            let opens = |part: &Part| matches!(part, Part::Sign(Sign::Symbol("(" | "[" | "⟨")));
            if let Some(start) = parts.iter().rposition(opens).filter(|_| matches!(word, ")" | "]" | "⟩")) {
                let inside = self.phrases.words(&parts.split_off(start));
                parts.push(Part::sub(inside));
            }
        }
    }
}

fn written(rule: Rule, semantics: Semantics) -> String {
    let (with_environments, with_substitution) = match rule {
        Rule::Binary(operator) => {
            let (sign, divides) = (symbol(operator), matches!(operator, Operator::Div | Operator::Mod));
            let condition = if divides { "; n₂ ≠ 0" } else { "" };
            let result = match operator.level() {
                Level::Comparison => format!("(n₁ {sign} n₂)"),
                _ => format!("n₁ {sign} n₂"),
            };
            (format!("σ ⊢ e₁ ⇒ n₁; σ ⊢ e₂ ⇒ n₂{condition} / σ ⊢ e₁ {sign} e₂ ⇒ {result}"), SAME)
        }
        _ => (BEFORE_OPERATORS.iter().chain(&AFTER_OPERATORS).find(|(known, ..)| *known == rule))
            .map_or((String::new(), NONE), |&(_, env, subst)| (env.to_owned(), subst)),
    };
    match (semantics, with_substitution) {
        (Semantics::Env, _) => with_environments,
        (Semantics::Subst, SAME) => with_environments.replace("σ ⊢ ", "").replace('v', "z"),
        (Semantics::Subst, _) => with_substitution.to_owned(),
    }
}
