//! The student's own tree with its wrong steps marked, as the plain data of the seam.

use std::rc::Rc;

use super::blame::Findings;
use super::marks::{Finding, Grade};
use super::quotes::Quotes;
use super::written::{By, Item, Written};
use crate::derivation::{
    Above, Comment, Condition, Derivation, Form, FormPart, Judgment, Marked, Part, Phrase, Rule, Step, StepId,
};
use crate::stack;

struct Builder<'b, 'a> {
    written: &'b Written<'a>,
    quotes: &'b Quotes<'b, 'a>,
    /// The mark of each step that has one.
    marks: &'b [Option<&'a str>],
    steps: Vec<Step<'a>>,
    /// The id of each written step in the tree that is being built.
    ids: rustc_hash::FxHashMap<usize, StepId>,
}

/// Adds `written` to `page`. Its wrong steps are numbered on from those that are there.
pub fn add<'a>(
    page: &mut Marked<'a>,
    written: &Written<'a>,
    findings: &Findings<'a>,
    quotes: &Quotes<'_, 'a>,
) {
    let (phrasing, mut marks) = (quotes.phrasing(), vec![None; written.steps.len()]);
    let of_steps = findings
        .of_steps
        .iter()
        .enumerate()
        .filter(|(_, of_one)| !of_one.is_empty())
        .map(|(step, of_one)| (Some(step), &of_one[..]));
    let mut all = Vec::from_iter(of_steps.chain(findings.others.chunks(1).map(|of_one| (None, of_one))));
    all.sort_by_key(|(_, of_one)| (of_one[0].grade == Grade::Blank, of_one[0].place));
    let mut number = page.comments.iter().filter(|comment| comment.mark.is_some()).count();
    for (step, of_one) in all {
        let mark = (of_one[0].grade == Grade::Wrong || of_one[0].cost.is_some()).then(|| {
            number += 1;
            phrasing.phrases.keep(&match of_one[0].cost {
                Some(cost) => format!("−{cost} ({number})"),
                None => format!("wrong ({number})"),
            })
        });
        step.into_iter().for_each(|step| marks[step] = mark);
        page.comments.extend(
            of_one
                .iter()
                .enumerate()
                .map(|(nth, finding)| comment(finding, mark.filter(|_| nth == 0), quotes)),
        );
    }
    let mut is_shown = vec![false; written.steps.len()];
    written.steps.iter().flat_map(|step| step.premises()).for_each(|premise| is_shown[premise] = true);
    let first = written.roots().next();
    for root in written.roots().filter(|&root| !is_shown[root] || Some(root) == first) {
        let mut builder =
            Builder { written, quotes, marks: &marks, steps: Vec::new(), ids: Default::default() };
        builder.step(root);
        page.derivations.push(Derivation::new(builder.steps, phrasing.term(written.steps[root].written)));
    }
    page.legend
        .extend(written.legend.iter().map(|(name, body)| (phrasing.phrases.keep(name), phrasing.term(body))));
}

pub fn comment<'a>(finding: &Finding, mark: Option<&'a str>, quotes: &Quotes<'_, 'a>) -> Comment<'a> {
    let stop = if finding.message.ends_with('.') { "" } else { "." };
    let grade = if finding.grade == Grade::Blank { " is unfinished" } else { "" };
    let words = quotes.typeset(&format!("Line {}{grade}: {}{stop}", finding.place.line, finding.message));
    let contrast =
        finding.contrast.as_ref().map(|(expected, found)| [expected, found].map(|side| quotes.typeset(side)));
    Comment { mark, words, contrast }
}

impl<'a> Builder<'_, 'a> {
    fn step(&mut self, index: usize) -> StepId {
        let (marked, phrasing) = (&self.written.steps[index], self.quotes.phrasing());
        if let Some(&id) = self.ids.get(&index) {
            self.steps[id.0 as usize].is_shared = true;
            return id;
        }
        // The layout cuts the tree anew, so a piece takes the place of a step that cites it rightly.
        if let (By::Piece(..), None, Some(root)) = (&marked.by, self.marks[index], marked.premises().next()) {
            return stack::grow(|| self.step(root));
        }
        let above = marked.above.iter().filter_map(|item| match *item {
            Item::Step(premise) => Some(Above::Premise(stack::grow(|| self.step(premise)))),
            Item::Condition(condition) => Some(Above::Condition(Condition::new(
                phrasing.term(self.written.conditions[condition].written),
            ))),
            Item::Omission | Item::Piece(_) => None,
        });
        let above = above.collect();
        let name = match &marked.by {
            By::Unsaid => "",
            By::Blank => "?",
            By::Rule(name) | By::Piece(name, _) => phrasing.phrases.keep(name),
        };
        let step =
            Step::new(Rule { key: name, name, is_decided_by_premise: false }, self.judgment(index), above);
        self.steps.push(Step { is_elided: marked.is_elided(), mark: self.marks[index], ..step });
        *self.ids.entry(index).or_insert(StepId(self.steps.len() as u32 - 1))
    }

    fn judgment(&self, index: usize) -> Judgment<'a> {
        let (marked, phrasing) = (&self.written.steps[index], self.quotes.phrasing());
        let Some(id) = marked.claim.form else {
            let parts = match &marked.unread {
                Some(text) => self.quotes.typeset(text).parts.iter().copied().map(FormPart::Part).collect(),
                None => vec![FormPart::Part(Part::symbol("?"))],
            };
            let form = Form { slots: Vec::new(), parts };
            return Judgment { form: Rc::new(form), phrases: Box::new([]) };
        };
        let form = phrasing.form(id, marked.written);
        let part = |part: &FormPart<'a>| {
            if let FormPart::Part(inner) = *part {
                FormPart::Part(self.quotes.in_course_sign(inner))
            } else {
                *part
            }
        };
        let phrases: Box<[Option<&Phrase>]> =
            marked.written.operands.iter().map(|slot| Some(phrasing.term(slot))).collect();
        Judgment {
            form: Rc::new(Form { slots: form.slots.clone(), parts: form.parts.iter().map(part).collect() }),
            phrases,
        }
    }
}
