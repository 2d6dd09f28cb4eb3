//! The student's own tree or reduction with its wrong steps marked, as the plain data of the seam.

use std::rc::Rc;

use super::blame::Findings;
use super::marks::{Finding, Grade};
use super::quotes::Quotes;
use super::reductions::{Marking, Reduction};
use super::written::{By, Item, Written};
use crate::derivation::{
    Above, Comment, Condition, Derivation, Form, FormPart, Judgment, Marked, Part, Phrase, Rewrite, Rule,
    Sequence, Step, StepId,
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
    let (phrasing, marks) = (
        quotes.phrasing(),
        marks(page, findings.of_steps.iter().map(Vec::as_slice).chain(findings.others.chunks(1)), quotes),
    );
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

/// Adds the comments on `reduction` and its legend to `page`, and gives it with the mark of each term.
pub fn add_reduction<'a>(
    page: &mut Marked<'a>,
    reduction: &Reduction<'a>,
    marking: &Marking<'a>,
    quotes: &Quotes<'_, 'a>,
) -> (Sequence<'a>, Vec<Option<&'a str>>) {
    let (phrasing, of_links) = (quotes.phrasing(), marking.outcomes.iter().map(|it| &it.findings[..]));
    let marks =
        marks(page, of_links.chain([marking.ending.as_slice()]).chain(reduction.findings.chunks(1)), quotes);
    let arrow = reduction.step.shown(&marking.outcomes[0].reading.written, phrasing).0;
    let mut rewrites =
        Vec::from_iter(reduction.links.iter().zip(&marking.outcomes).map(|(link, outcome)| {
            let name = link.by.iter().map(|name| phrasing.phrases.keep(name));
            Rewrite {
                result: match &link.unread {
                    Some(text) => quotes.typeset(text),
                    None => reduction.step.shown(&outcome.reading.written, phrasing).1,
                },
                rules: name.map(|name| Rule { key: name, name, is_decided_by_premise: false }).collect(),
                substitution: None,
            }
        }));
    page.legend.extend(
        reduction.legend.iter().map(|(name, body)| (phrasing.phrases.keep(name), phrasing.term(body))),
    );
    let start = rewrites.remove(0).result;
    let end = Ok(rewrites.last().map_or(start, |last| last.result));
    (Sequence { arrow, start, rewrites, end, definitions: Vec::new() }, marks)
}

/// Adds a comment to `page` for each finding, and gives the mark of each group of them that has one.
fn marks<'f, 'a>(
    page: &mut Marked<'a>,
    groups: impl Iterator<Item = &'f [Finding]>,
    quotes: &Quotes<'_, 'a>,
) -> Vec<Option<&'a str>> {
    let mut all = Vec::from_iter(groups.enumerate());
    let mut marks = vec![None; all.len()];
    all.retain(|(_, group)| !group.is_empty());
    all.sort_by_key(|(_, group)| (group[0].grade == Grade::Blank, group[0].place));
    let mut number = page.comments.iter().filter(|comment| comment.mark.is_some()).count();
    for (place, group) in all {
        marks[place] = (group[0].grade == Grade::Wrong || group[0].cost.is_some()).then(|| {
            number += 1;
            quotes.phrasing().phrases.keep(&match group[0].cost {
                Some(cost) => format!("−{cost} ({number})"),
                None => format!("wrong ({number})"),
            })
        });
        let comment = |(nth, finding)| comment(finding, marks[place].filter(|_| nth == 0), quotes);
        page.comments.extend(group.iter().enumerate().map(comment));
    }
    marks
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
