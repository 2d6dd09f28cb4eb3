//! From a file to its marks: which layout it is in, which of its trees count, and by which course each is checked.

mod chains;

use std::cell::OnceCell;

use typed_arena::Arena;

use super::amendments::{self, Marking};
use super::claim::is_input;
use super::course::{Course, CourseArenas, Task};
use super::glossary::Glossary;
use super::guide::Guided;
use super::latex::{self, Folder};
use super::layouts::{self, Layout, Lines, chain};
use super::marks::{Finding, Marks, Tree};
use super::points::{Points, Score};
use super::quotes::Quotes;
use super::reductions::{self, Asked, Reduction};
use super::{asides, grading, handback, schemas};
use crate::derivation::Marked;
use crate::document;
use crate::error::{Error, ErrorKind};
use crate::notation::Printer;
use crate::options::{Options, Semantics};
use crate::output::Output;
use crate::quote::QuoteArenas;
use crate::respell;
use crate::source::{Input, Sources};
use crate::system::grammar::{Meaning, Role};
use crate::system::search::Guide;

/// One derivation may take so small a part of the limit's work, and so many units more for each of its bytes.
const SHARE_OF_WORK: usize = 4;
const WORK_PER_BYTE: usize = 64;

/// Owns all that a checker makes.
#[derive(Default)]
pub struct Arenas<'a> {
    course: CourseArenas<'a>,
    quotes: QuoteArenas<'a>,
    guides: Arena<Guide<'a>>,
}

/// Checks any number of derivations for one task, and reads the rules only once.
pub struct Checker<'a> {
    arenas: &'a Arenas<'a>,
    task: Task<'a>,
    options: &'a Options,
    /// A system's, or else the built-in one with environments. The one by substitution is read when it is needed.
    course: Course<'a>,
    by_substitution: OnceCell<Course<'a>>,
    in_small_steps: OnceCell<Course<'a>>,
    /// The blanks of the sheet, if that is a reduction.
    asked: Option<Vec<Asked>>,
}

/// One derivation of a file, with its findings.
struct Checked<'c, 'a> {
    course: &'c Course<'a>,
    quotes: Quotes<'c, 'a>,
    /// `None` if it is a reduction, or is so malformed that it has no steps.
    marking: Option<Marking<'a>>,
    reduction: Option<(Reduction<'a>, reductions::Marking<'a>)>,
    marks: Marks,
    layout: Layout,
    file: Option<String>,
    line: usize,
    /// Whether it only states a rule.
    is_rule: bool,
}

impl<'a> Checker<'a> {
    /// Refuses a task that no derivation could be checked against.
    pub fn new(arenas: &'a Arenas<'a>, task: Task<'a>, options: &'a Options) -> Result<Self, Error> {
        if options.all {
            return Err(Error::usage("`--all` means nothing for `check`"));
        }
        if task.points.is_some() && task.program.is_none() && task.sheet.is_none() {
            let error =
                Error::usage("`--points` needs the question, since only the work that it needs earns any");
            return Err(error.help("give it with `--against`, `-f` or `--sheet`"));
        }
        let unset = Task { points: None, ..task };
        let course = match &options.system {
            Some(system) => Course::of_system(&arenas.course, system, task, options)?,
            None => Course::built_in(&arenas.course, Semantics::Env, task, options)?,
        };
        let (by_substitution, in_small_steps, asked) = Default::default();
        let mut checker =
            Self { arenas, task: unset, options, course, by_substitution, in_small_steps, asked };
        match task.sheet {
            Some(sheet) => checker.set_sheet(sheet)?,
            None if task.points.is_some() && task.is_reduction != Some(true) => {
                checker.course.set_model(None)?
            }
            None => {}
        }
        checker.task.points = task.points;
        Ok(checker)
    }

    /// Of a sheet with several trees, the one that is asked is that of `--against`, or else the only one with blanks.
    fn set_sheet(&mut self, sheet: Input) -> Result<(), Error> {
        let mut all = self.checked(sheet, Folder::default())?;
        all.retain(|tree| !tree.is_rule && !tree.marks.is_correct());
        let refusal = |what: &str| Error::usage(format!("the sheet {} {what}", sheet.name));
        let (course, marking, reduction, marks) = match (all.pop(), all.is_empty()) {
            (Some(Checked { course, marking, reduction, marks, .. }), true) => {
                (course, marking, reduction, marks)
            }
            (Some(_), false) => {
                return Err(refusal("has several exercises").help("pick one with `--against`"));
            }
            (None, _) => return Err(refusal("has no blanks").help("`derive exercise` makes a sheet")),
        };
        // A premise may be left out of a sheet.
        let slip = marks.findings.iter().find(|it| it.is_wrong() && it.cause != super::marks::Cause::Missing);
        if let Some(slip) = slip.filter(|_| marks.is_answer) {
            return Err(refusal(&format!("is wrong in line {}", slip.place.line)).note(slip.message.clone()));
        }
        let (has_environments, written) = (std::ptr::eq(course, &self.course), marking.map(|it| it.written));
        drop(all);
        if let Some((reduction, _)) = reduction {
            return self.set_reduction(&reduction, marks.is_answer);
        }
        self.task.is_reduction = Some(false);
        if self.options.system.is_some() {
            return self.course.set_model(written.as_ref());
        }
        // The sheet settles the semantics.
        self.task.semantics = Some(if has_environments { Semantics::Env } else { Semantics::Subst });
        let other = if has_environments { Semantics::Subst } else { Semantics::Env };
        let mut other = Course::built_in(&self.arenas.course, other, self.task, self.options)?;
        other.set_model(None)?;
        if has_environments {
            self.by_substitution = other.into();
            return self.course.set_model(written.as_ref());
        }
        self.course = other;
        self.by_substitution.get_mut().map_or(Ok(()), |course| course.set_model(written.as_ref()))
    }

    pub fn check(&self, input: Input) -> Result<Marks, Error> {
        self.check_in(input, Folder::default())
    }

    /// The same for a file that may input others.
    pub fn check_in(&self, input: Input, folder: Folder) -> Result<Marks, Error> {
        Ok(Self::total(&self.checked(input, folder)?))
    }

    /// The marks, and the tree with its wrong steps marked and explained, in the format of the options.
    pub fn hand_back(&self, input: Input, folder: Folder) -> Result<(Marks, Output), Error> {
        let all = self.checked(input, folder)?;
        let marks = Self::total(&all);
        let mut page =
            Marked { heading: format!("{}: {}", input.name, marks.summary()), ..Marked::default() };
        let mut reductions = Vec::new();
        for Checked { marking, reduction, marks, quotes, .. } in
            all.iter().filter(|tree| !tree.is_rule || all.len() == 1)
        {
            match marking {
                Some(Marking { written, findings }) => handback::add(&mut page, written, findings, quotes),
                None if let Some((reduction, marking)) = reduction => {
                    reductions.push(handback::add_reduction(&mut page, reduction, marking, quotes))
                }
                None => {
                    page.comments.extend(marks.findings.iter().map(|it| handback::comment(it, None, quotes)))
                }
            }
        }
        Ok((
            marks,
            document::marked(&page, &reductions, &Printer::new(&self.arenas.quotes.tokens, self.options))?,
        ))
    }

    /// Each derivation of `input`, as a guide for the search. If any step is wrong, the error has `check`'s words for that.
    pub fn guides(&self, input: Input<'a>) -> Result<Vec<Guided<'a>>, Error> {
        let all = self.checked(input, Folder::default())?;
        let trees = || all.iter().filter(|tree| !tree.is_rule);
        let wrong = trees().flat_map(|tree| &tree.marks.findings).filter(|finding| finding.is_wrong());
        let wrong =
            Vec::from_iter(wrong.map(|finding| format!("{}:{}: {finding}", input.name, finding.place)));
        if !wrong.is_empty() {
            return Err(Error::new(ErrorKind::NoDerivation, wrong.join("\n")));
        }
        let mut guides = Vec::new();
        for (course, written) in
            trees().filter_map(|tree| Some((tree.course, &tree.marking.as_ref()?.written)))
        {
            let (book, semantics) = (
                &course.book,
                if std::ptr::eq(course, &self.course) { Semantics::Env } else { Semantics::Subst },
            );
            let is_conclusion = |&root: &usize| {
                written.steps[root].claim.form.is_some_and(|form| book.grammar[form].role != Role::Assumed)
            };
            let guide = written
                .roots()
                .find(is_conclusion)
                .map(|root| written.guide(root, book, &self.arenas.guides, &mut Default::default()));
            guides.extend(guide.map(|guide| Guided { loaded: book.loaded, guide, semantics }));
        }
        for Course { book, .. } in self.courses() {
            let steps = trees()
                .filter(|tree| std::ptr::eq(tree.course.book.terms, book.terms))
                .flat_map(|tree| &tree.marking)
                .flat_map(|it| &it.written.steps);
            book.terms.keep_names_of(steps.flat_map(|step| step.claim.slots).copied());
            book.loaded.note_definitions(input.text);
        }
        if guides.is_empty() { Err(asides::nothing_found()) } else { Ok(guides) }
    }

    /// Whether it holds so much that a new one should take its place.
    pub fn is_worn(&self) -> bool {
        const MOST_WORK: usize = 1 << 24;
        self.courses().any(|course| course.book.terms.work() > MOST_WORK)
    }

    fn courses(&self) -> impl Iterator<Item = &Course<'a>> {
        [&self.course].into_iter().chain(self.by_substitution.get()).chain(self.in_small_steps.get())
    }

    /// A built-in derivation with a `⊢` anywhere has environments.
    fn course(&self, has_turnstile: bool) -> Result<&Course<'a>, Error> {
        if self.options.system.is_some() || has_turnstile {
            return Ok(&self.course);
        }
        if let Some(known) = self.by_substitution.get() {
            return Ok(known);
        }
        let mut course = Course::built_in(&self.arenas.course, Semantics::Subst, self.task, self.options)?;
        course.book.allow(self.options.limits.work() / SHARE_OF_WORK);
        if self.course.is_scored {
            course.set_model(None)?;
        }
        Ok(self.by_substitution.get_or_init(|| course))
    }

    /// The derivations of `input` that count: all of them, or the one that answers the question.
    fn checked(&self, input: Input, folder: Folder) -> Result<Vec<Checked<'_, 'a>>, Error> {
        let vocabulary = &self.course.book.idiom.vocabulary;
        // The rows of an `align` also read as trees with no premises.
        let has_rows = input.text.contains(chain::ALIGN);
        let is_tree = |tree: &Lines| !has_rows || tree.lines.iter().any(|line| line.parent.is_some());
        let checked = match latex::read(input, folder, vocabulary, self.task, self.options.limits) {
            Ok(trees) if trees.iter().any(is_tree) && self.task.is_reduction != Some(true) => {
                self.in_latex(&trees)
            }
            Err(error) if error.kind() == ErrorKind::Limit => Err(error),
            read => self.reductions_or(input.text, || match &read?[..] {
                [] => self.in_plain_text(input.text),
                trees => self.in_latex(trees),
            }),
        };
        let mut all = checked.map_err(|error| match error.span() {
            Some(_) => error.locate(&Sources::of(input.name, input.text)),
            None => error.note(format!("this is in {}", input.name)),
        })?;
        if self.is_scored()
            || all.iter().any(|tree| {
                tree.course.is_scored || (tree.layout == Layout::Latex && tree.course.set.is_some())
            })
        {
            all =
                Vec::from_iter(all.into_iter().rev().max_by_key(|tree| (!tree.is_rule, tree.marks.merit())));
        }
        Ok(all)
    }

    fn allow(&self, course: &Course<'a>, bytes: usize) {
        let share = self.options.limits.work() / SHARE_OF_WORK;
        course.book.allow(share.saturating_add(bytes.saturating_mul(WORK_PER_BYTE)));
    }

    fn in_latex(&self, trees: &[Lines]) -> Result<Vec<Checked<'_, 'a>>, Error> {
        // A macro that cannot be expanded may hide the turnstile.
        let course = |tree: &Lines| {
            let has_turnstile = tree.lines.iter().any(|line| layouts::has_turnstile(&line.passage.text));
            self.course(has_turnstile || tree.lines.iter().all(|line| line.is_garbled))
        };
        let courses = trees.iter().map(course).collect::<Result<Vec<_>, _>>()?;
        let bytes = trees.iter().flat_map(|tree| &tree.lines).map(|line| line.passage.text.len()).sum();
        self.courses().for_each(|course| self.allow(course, bytes));
        let checked = |(lines, course): (&Lines, _)| {
            let mut tree = match self.mark(course, lines, true) {
                Err(error) if error.kind() == ErrorKind::Syntax => self.malformed(course, lines, &error),
                marked => marked?,
            };
            tree.is_rule =
                !tree.marks.is_correct() && course.set.is_none() && schemas::is_rule(&course.book, lines);
            Ok(tree)
        };
        let mut all = trees.iter().zip(courses).map(checked).collect::<Result<Vec<_>, Error>>()?;
        all.retain(|tree| tree.marks.right + tree.marks.wrong + tree.marks.blank > 0);
        match &all[..] {
            [] => Err(asides::nothing_found()),
            [_, _, ..] if all.iter().all(|tree| tree.is_rule) => {
                Err(asides::nothing_found().note("its trees only state rules"))
            }
            _ => Ok(all),
        }
    }

    /// For a score, a line that can be read in no dress costs only its step.
    fn in_plain_text(&self, typed: &str) -> Result<Vec<Checked<'_, 'a>>, Error> {
        let course = self.course(layouts::has_turnstile(typed))?;
        let (book, vocabulary) = (&course.book, &course.book.idiom.vocabulary);
        let is_condition = |text: &str| {
            let read =
                book.check_work().and_then(|()| course.dialect.statement(text, false, &Glossary::default()));
            let meaning = read.ok().and_then(|statement| book.terms.meaning(statement));
            meaning.is_some_and(|meaning| {
                if let Meaning::Form(form) = meaning { book.grammar[form].is_quiet() } else { true }
            })
        };
        let text = layouts::without_comments(typed, vocabulary);
        let read = |dress, is_lenient| {
            let mut all = Vec::<Checked>::new();
            for lines in layouts::read(typed, &text, vocabulary, dress, is_lenient, &is_condition)? {
                let tree = self.mark(course, &lines, all.is_empty() || course.is_scored)?;
                let steps = tree.marking.iter().flat_map(|marking| &marking.written.steps);
                // Prose is no derivation with every step wrong.
                let is_tree = steps
                    .into_iter()
                    .any(|step| step.unread.as_ref().is_none_or(|text| vocabulary.may_be_judgment(text)));
                all.extend(is_tree.then_some(tree));
            }
            if all.is_empty() { Err(asides::no_derivation(&text)) } else { Ok(all) }
        };
        self.allow(course, typed.len());
        let dresses = layouts::dresses(&text, vocabulary);
        respell::in_some_dress(&text, dresses, |dress| read(dress, false)).or_else(|error| {
            if !course.is_scored || error.kind() == ErrorKind::Limit {
                return Err(error);
            }
            let lenient = dresses.iter().rev().filter_map(|&dress| read(dress, true).ok());
            lenient.max_by_key(|all| all.iter().map(|tree| tree.marks.merit()).max()).ok_or(error)
        })
    }

    /// Unless it `is_asked`, its conclusion need not be the one that was set.
    fn mark<'c>(
        &self,
        course: &'c Course<'a>,
        lines: &Lines,
        is_asked: bool,
    ) -> Result<Checked<'c, 'a>, Error> {
        let (mut tree, set) = (self.unmarked(course, lines), course.set.as_ref().filter(|_| is_asked));
        let mut marking = amendments::mark(course, lines, set, &tree.quotes)?;
        let Some(root) = marking.written.roots().next().map(|root| marking.written.steps[root].claim) else {
            return Ok(tree);
        };
        tree.marks.is_answer =
            set.is_none_or(|set| set.as_ref().is_ok_and(|set| course.book.agree(root, *set, is_input)));
        tree.marks.assumes = marking.findings.standings.iter().any(|standing| standing.assumes);
        tree.marks.is_legible = marking.written.steps.iter().any(|step| step.unread.is_none());
        if course.is_scored {
            tree.marks.score = grading::grade(course, &mut marking, self.task.points)?;
        }
        let spelled =
            |finding: &Finding| Finding { file: lines.file.clone(), ..spelled(finding, &tree.quotes) };
        let all =
            marking.findings.of_steps.iter().map(Vec::as_slice).chain(marking.findings.others.chunks(1));
        all.for_each(|of_one| tree.marks.add(of_one.iter().map(spelled)));
        tree.marks.findings.sort_by_key(|finding| finding.place);
        Ok(Checked { marking: Some(marking), ..tree })
    }

    fn unmarked<'c>(&self, course: &'c Course<'a>, lines: &Lines) -> Checked<'c, 'a> {
        let quotes = Quotes::new(&course.book, &self.arenas.quotes.phrases, &self.arenas.quotes.tokens);
        let marks =
            Marks { score: self.task.points.map(|of| Score { earned: Points(0), of }), ..Marks::none() };
        let line = lines.lines.first().map_or(1, |line| line.place.line);
        Checked {
            course,
            quotes,
            marking: None,
            reduction: None,
            marks,
            layout: lines.layout,
            file: lines.file.clone(),
            line,
            is_rule: false,
        }
    }

    /// One tree that cannot be read does not keep the others of its file from being checked.
    fn malformed<'c>(&self, course: &'c Course<'a>, lines: &Lines, error: &Error) -> Checked<'c, 'a> {
        let mut tree = self.unmarked(course, lines);
        let place = lines.lines.first().map(|line| line.place).unwrap_or_default();
        tree.marks.add([Finding {
            file: lines.file.clone(),
            cost: self.task.points,
            ..Finding::wrong(place, error.brief())
        }]);
        tree
    }

    fn total(all: &[Checked]) -> Marks {
        let [only] = all else {
            let mut marks = Marks::none();
            all.iter().filter(|tree| !tree.is_rule).for_each(|tree| marks.join(&tree.marks));
            let each = |tree: &Checked| Tree {
                file: tree.file.clone(),
                line: tree.line,
                marks: (!tree.is_rule).then(|| tree.marks.clone()),
            };
            marks.trees = all.iter().filter(|tree| tree.layout == Layout::Latex).map(each).collect();
            return marks;
        };
        only.marks.clone()
    }
}

/// `finding`, with its quotes as text.
fn spelled(finding: &Finding, quotes: &Quotes) -> Finding {
    let contrast =
        finding.contrast.as_ref().map(|(expected, found)| (quotes.spelled(expected), quotes.spelled(found)));
    Finding { message: quotes.spelled(&finding.message), contrast, file: None, ..*finding }
}
