//! The reductions of a file, from its text to their marks.

use super::{Checked, Checker};
use crate::check::claim::Claim;
use crate::check::course::Course;
use crate::check::layouts::chain::{self, Chain};
use crate::check::layouts::{self, Copier, Layout, Lines};
use crate::check::marks::Finding;
use crate::check::reductions::{self, Asked, Marker, Reduction};
use crate::error::{Error, ErrorKind};
use crate::respell;

impl<'a> Checker<'a> {
    /// The reductions in `typed` if it has any, or else its `trees`.
    pub(super) fn reductions_or<'c>(
        &'c self,
        typed: &str,
        trees: impl FnOnce() -> Result<Vec<Checked<'c, 'a>>, Error>,
    ) -> Result<Vec<Checked<'c, 'a>>, Error> {
        let mut may_be_judgment = false;
        let read = self.reductions(typed, &mut may_be_judgment);
        match read {
            Ok(all) if all.is_empty() && self.task.is_reduction == Some(true) => {
                Err(Error::syntax("there is no reduction here").help("`derive reduce EXPR` shows the form"))
            }
            _ if self.task.is_reduction == Some(true) => read,
            Ok(all) if all.is_empty() => trees(),
            Ok(all) if may_be_judgment => Ok(trees()
                .ok()
                .filter(|trees| trees.iter().all(|tree| tree.marks.is_correct()))
                .unwrap_or(all)),
            Err(error) if error.kind() == ErrorKind::Syntax && may_be_judgment => trees().map_err(|_| error),
            read => read,
        }
    }

    fn reductions(&self, typed: &str, may_be_judgment: &mut bool) -> Result<Vec<Checked<'_, 'a>>, Error> {
        let (is_built_in, vocabulary) = (self.options.system.is_none(), &self.course.book.idiom.vocabulary);
        let is_sure = self.task.is_reduction == Some(true);
        // A sheet shows by itself what it asks for.
        let is_set = self.task.program.is_some() && self.task.sheet.is_none();
        let is_tree = self.task.is_guide
            || self.task.semantics.is_some()
            || (is_built_in && (is_set || layouts::has_turnstile(typed)));
        let arrows = reductions::arrows(&self.course, typed, is_sure);
        let Some(arrows) = arrows.filter(|_| self.task.is_reduction.unwrap_or(!is_tree)) else {
            return Ok(Vec::new());
        };
        let cells = chain::without_alignment(typed);
        let text = &layouts::without_comments(cells.as_deref().unwrap_or(typed), vocabulary);
        let mut read = |dress, is_lenient| {
            let chains = chain::read(&Copier { text, vocabulary, dress }, &arrows, is_sure);
            *may_be_judgment = matches!(&chains[..], [only] if only.may_be_judgment);
            let marked = |(nth, chain)| {
                let course = if is_built_in { self.in_small_steps()? } else { &self.course };
                self.allow(course, typed.len());
                self.mark_reduction(course, chain, nth == 0 || self.is_scored(), is_lenient)
            };
            chains.iter().enumerate().map(marked).collect::<Result<Vec<_>, Error>>()
        };
        let dresses = layouts::dresses(text, vocabulary);
        respell::in_some_dress(text, dresses, |dress| read(dress, false)).or_else(|error| {
            let is_lenient = self.is_scored() && error.kind() == ErrorKind::Syntax;
            is_lenient.then(|| read(dresses[0], true).ok()).flatten().ok_or(error)
        })
    }

    pub(super) fn is_scored(&self) -> bool {
        self.task.points.is_some() || self.asked.is_some()
    }

    fn in_small_steps(&self) -> Result<&Course<'a>, Error> {
        if let Some(known) = self.in_small_steps.get() {
            return Ok(known);
        }
        let course = Course::in_small_steps(&self.arenas.course, self.task, self.options)?;
        Ok(self.in_small_steps.get_or_init(|| course))
    }

    /// Unless it `is_asked`, it need not start from the term that was set.
    fn mark_reduction<'c>(
        &self,
        course: &'c Course<'a>,
        chain: &Chain,
        is_asked: bool,
        is_lenient: bool,
    ) -> Result<Checked<'c, 'a>, Error> {
        let mut checked = self.unmarked(course, &Lines::new(Layout::Outline));
        let mut reduction = Reduction::read(course, chain, is_lenient)?;
        let set = course.set.iter().flatten().find_map(|&set| reduction.start(set)).filter(|_| is_asked);
        let marker = Marker::new(&course.book, &reduction, &checked.quotes);
        let (mut marking, marks) = (marker.mark(set.as_ref())?, &mut checked.marks);
        let asked = match (&self.asked, &set) {
            (None, Some(set)) if self.is_scored() => Some(vec![Asked::TERM; marker.length(set)?]),
            (asked, _) => asked.clone(),
        };
        marks.score =
            asked.and_then(|asked| reductions::grade(&mut reduction, &mut marking, &asked, self.task.points));
        (marks.is_answer, marks.is_legible) = (marking.outcomes[0].has_term, true);
        let spelled = |finding: &Finding| super::spelled(finding, &checked.quotes);
        let (start, steps) =
            (&marking.outcomes[0].findings, marking.outcomes[1..].iter().map(|it| &it.findings[..]));
        let others = start.iter().chain(&marking.ending).chain(&reduction.findings).map(std::slice::from_ref);
        steps.chain(others).for_each(|of_one| marks.add(of_one.iter().map(spelled)));
        marks.findings.sort_by_key(|finding| finding.place);
        Ok(Checked { reduction: Some((reduction, marking)), ..checked })
    }

    /// From now on, the answer is the reduction of `sheet`, and only its blanks earn points. Its first term is the question.
    pub(super) fn set_reduction(&mut self, sheet: &Reduction<'a>, is_answer: bool) -> Result<(), Error> {
        let course = self.in_small_steps.get_mut().unwrap_or(&mut self.course);
        let (asked, first) = (Asked::of_sheet(sheet), &sheet.links[0].readings[0].state);
        match () {
            () if sheet.is_blank(first) => {
                return Err(Error::usage("the sheet has a blank in its first term"));
            }
            () if !is_answer => {
                return Err(Error::usage("the sheet is not about the program of `--against`"));
            }
            () if !asked.iter().any(|it| it.is_any()) => {
                return Err(Error::usage("the sheet has no blanks").help("`derive exercise` makes a sheet"));
            }
            () => {}
        }
        course.set = Some(Ok(Claim { form: Some(sheet.step.form), slots: course.book.terms.list(first) }));
        (self.asked, self.task.is_reduction) = (Some(asked), Some(true));
        Ok(())
    }
}
