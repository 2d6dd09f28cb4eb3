//! What a slide says of a step: which rule is tried, and what that needs, in the rule's own words.

use super::phrasing::Phrasing;
use super::uses::Use;
use crate::derivation::{Narration, Part, Saying};

use crate::system::rules::{Kind, Line, Rule, are_rivals};

impl<'a> Phrasing<'_, 'a> {
    pub fn narration(&self, used: &Use<'a>, rule: &'a Rule<'a>) -> Narration<'a> {
        let (grammar, name) =
            (self.terms.grammar, if rule.name.is_empty() { "this rule" } else { rule.name });
        let sentence = if rule.name.is_empty() { "This rule" } else { name };
        // Until its first premise is derived, the rule's name would give that premise's result away.
        let tried = match self.rule(rule).is_decided_by_premise && !rule.name.is_empty() {
            true => {
                let rivals = self
                    .loaded
                    .rules
                    .iter()
                    .filter(|other| other.id == rule.id || are_rivals(rule, other, grammar));
                self.phrases.keep(&Vec::from_iter(rivals.map(|rival| rival.title)).join(" or "))
            }
            false => name,
        };
        let shown = used.premises().filter(|line| !line.form.is_some_and(|form| grammar[form].is_quiet()));
        let purpose = |(nth, line): (usize, &Line<'a>)| match nth == 0 && tried != name {
            true => self.saying(
                [
                    "This premise decides the rule",
                    "This premise decides the rule",
                    self.phrases.keep(&format!("{tried}: this premise decides")),
                ],
                &[],
            ),
            false => self.said(sentence, "needs", "this premise", &[line]),
        };
        let conditions: Vec<_> = rule.above().filter(|line| line.form.is_none()).collect();
        let closing = match used.premises().next() {
            _ if matches!(rule.kind, Kind::Given) => {
                self.saying(["Given", "This is given", "This is given"], &[])
            }
            _ if matches!(rule.kind, Kind::Assumption) => self.saying(
                [
                    "Still to be shown",
                    "Assumed, and still to be shown",
                    "This is assumed, and is still to be shown",
                ],
                &[],
            ),
            None if !conditions.is_empty() => {
                self.said(sentence, "holds, since", "its side condition does", &conditions)
            }
            _ => self.said(sentence, "concludes", "this judgment", &[rule.conclusion]),
        };
        let opening = self.phrases.keep(&format!("The goal. Try {tried}"));
        Narration {
            opening: self.saying(["The goal", opening, opening], &[]),
            purposes: shown.enumerate().map(purpose).collect(),
            closing,
            moments: used.moments,
        }
    }

    /// `App needs σ ⊢ e₂ ⇒ v′`, or with `otherwise` for the `lines` where there is no room for them.
    fn said(&self, name: &str, verb: &str, otherwise: &str, lines: &[&Line<'a>]) -> Saying<'a> {
        let [short, long] = [otherwise, ""].map(|rest| self.phrases.keep(&format!("{name} {verb} {rest}")));
        self.saying([short, short, long], lines)
    }

    fn saying(&self, [least, some, full]: [&'a str; 3], lines: &[&Line<'a>]) -> Saying<'a> {
        let lines =
            lines.iter().flat_map(|line| [Part::text(" and "), Part::sub(self.term(line.written))]).skip(1);
        let full: Vec<_> = [Part::text(full)].into_iter().chain(lines).collect();
        [&[Part::text(least)][..], &[Part::text(some)], &full].map(|parts| self.phrases.words(parts))
    }
}
