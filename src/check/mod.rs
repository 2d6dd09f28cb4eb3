//! Checks a derivation that a person wrote, one step at a time, against the rules of a rule file.
//!
//! `layouts` finds its lines, `dialects` reads each as a term, and `reading` makes steps of them with the `legend`
//! put in. `diagnosis` holds one step against the rules, `blame` decides whose fault a mismatch is, and `words` says it.
//! `amendments` does all of that again where a line of the legend may be the slip.

mod amendments;
mod asides;
mod assembly;
mod blame;
mod choices;
mod claim;
mod conditions;
mod course;
mod diagnosis;
mod dialects;
mod early_reads;
mod freshness;
mod glossary;
mod handback;
mod hypothesis;
mod idiom;
mod layouts;
mod legend;
mod marks;
mod mistakes;
mod names;
mod order;
mod premises;
mod quotes;
mod reading;
mod rule_names;
mod rulebook;
mod survey;
mod suspects;
mod unmade;
mod verdict;
mod words;
mod written;

use std::cell::OnceCell;

use amendments::Marking;
pub use course::Task;
use course::{Course, CourseArenas};
use glossary::Glossary;
pub use marks::{Finding, Marks};
use quotes::Quotes;

use crate::derivation::Marked;
use crate::document;
use crate::error::Error;
use crate::options::{Options, Semantics};
use crate::output::Output;
use crate::quote::QuoteArenas;
use crate::respell::{self, Dress};
use crate::source::{Input, Sources};
use crate::system::grammar::Meaning;

/// One derivation may take so small a part of the limit's work, and so many units more for each of its bytes.
const SHARE_OF_WORK: usize = 4;
const WORK_PER_BYTE: usize = 64;

/// Owns all that a checker makes.
#[derive(Default)]
pub struct Arenas<'a> {
    course: CourseArenas<'a>,
    quotes: QuoteArenas<'a>,
}

/// Checks any number of derivations for one task, and reads the rules only once.
pub struct Checker<'a> {
    arenas: &'a Arenas<'a>,
    task: Task<'a>,
    options: &'a Options,
    /// A system's, or else the built-in one with environments. The one by substitution is read when it is needed.
    course: Course<'a>,
    by_substitution: OnceCell<Course<'a>>,
}

impl<'a> Checker<'a> {
    /// Refuses a task that no derivation could be checked against.
    pub fn new(arenas: &'a Arenas<'a>, task: Task<'a>, options: &'a Options) -> Result<Self, Error> {
        if options.all {
            return Err(Error::usage("`--all` means nothing for `check`"));
        }
        let course = match &options.system {
            Some(system) => Course::of_system(&arenas.course, system, task, options)?,
            None => Course::built_in(&arenas.course, Semantics::Env, task, options)?,
        };
        Ok(Self { arenas, task, options, course, by_substitution: OnceCell::new() })
    }

    pub fn check(&self, input: Input) -> Result<Marks, Error> {
        self.marks(input, None).map(|(marks, _)| marks)
    }

    /// The marks, and the tree with its wrong steps marked and explained, in the format of the options.
    pub fn hand_back(&self, input: Input) -> Result<(Marks, Output), Error> {
        let mut page = Marked::default();
        let (marks, quotes) = self.marks(input, Some(&mut page))?;
        page.heading = format!("{}: {}", input.name, marks.summary());
        Ok((marks, document::marked(&page, &quotes.printer)?))
    }

    /// Whether it holds so much that a new one should take its place.
    pub fn is_worn(&self) -> bool {
        const MOST_WORK: usize = 1 << 24;
        [&self.course]
            .into_iter()
            .chain(self.by_substitution.get())
            .any(|course| course.book.terms.work() > MOST_WORK)
    }

    /// A built-in derivation with a `⊢` anywhere has environments.
    fn course(&self, text: &str) -> Result<&Course<'a>, Error> {
        if self.options.system.is_some() || layouts::has_turnstile(text) {
            return Ok(&self.course);
        }
        if let Some(known) = self.by_substitution.get() {
            return Ok(known);
        }
        let course = Course::built_in(&self.arenas.course, Semantics::Subst, self.task, self.options)?;
        Ok(self.by_substitution.get_or_init(|| course))
    }

    fn marks(
        &self,
        input: Input,
        mut page: Option<&mut Marked<'a>>,
    ) -> Result<(Marks, Quotes<'_, 'a>), Error> {
        let course = self.course(input.text)?;
        let quotes = Quotes::new(&course.book, &self.arenas.quotes.phrases, &self.arenas.quotes.tokens);
        course.book.allow(
            (self.options.limits.work() / SHARE_OF_WORK)
                .saturating_add(input.text.len().saturating_mul(WORK_PER_BYTE)),
        );
        let text = layouts::without_comments(input.text, &course.book.idiom.vocabulary);
        let read = |dress| {
            page.iter_mut().for_each(|page| **page = Marked::default());
            mark(course, (input.text, &text), dress, &quotes, page.as_deref_mut())
        };
        match respell::in_some_dress(&text, layouts::dresses(&text, &course.book.idiom.vocabulary), read) {
            Ok(marks) => Ok((marks, quotes)),
            Err(error) if error.span().is_none() => Err(error.note(format!("this is in {}", input.name))),
            Err(error) => Err(error.locate(&Sources::of(input.name, input.text))),
        }
    }
}

fn mark<'a>(
    course: &Course<'a>,
    (typed, text): (&str, &str),
    dress: Dress,
    quotes: &Quotes<'_, 'a>,
    mut page: Option<&mut Marked<'a>>,
) -> Result<Marks, Error> {
    let (book, dialect, mut marks) = (&course.book, &*course.dialect, Marks::none());
    let is_condition = |text: &str| {
        let meaning = book
            .check_work()
            .and_then(|()| dialect.statement(text, false, &Glossary::default()))
            .ok()
            .and_then(|statement| book.terms.meaning(statement));
        meaning.is_some_and(|meaning| {
            if let Meaning::Form(form) = meaning { book.grammar[form].is_quiet } else { true }
        })
    };
    let mut set = course.set.as_ref();
    for lines in layouts::read(typed, text, &book.idiom.vocabulary, dress, &is_condition)? {
        let Marking { written, findings } = amendments::mark(course, &lines, set, quotes)?;
        if written.steps.is_empty() {
            continue;
        }
        set = None;
        page.iter_mut().for_each(|page| handback::add(page, &written, &findings, quotes));
        let spelled = |finding: Finding| Finding {
            message: quotes.spelled(&finding.message),
            contrast: finding
                .contrast
                .map(|(expected, found)| (quotes.spelled(&expected), quotes.spelled(&found))),
            ..finding
        };
        let all =
            findings.of_steps.into_iter().chain(findings.others.into_iter().map(|finding| vec![finding]));
        all.for_each(|of_one| marks.add(of_one.into_iter().map(spelled)));
    }
    if marks.right + marks.wrong + marks.blank == 0 {
        return Err(asides::no_derivation(text));
    }
    marks.findings.sort_by_key(|finding| finding.place);
    Ok(marks)
}
