//! Makes terms of a chain. Each is put into a judgment with `?` for the rest, which is read as the lines of a tree are.

use rustc_hash::FxHashMap;

use crate::check::claim::Claim;
use crate::check::course::Course;
use crate::check::glossary::Glossary;
use crate::check::layouts::chain::{Arrows, Chain};
use crate::check::layouts::{Layout, Line, Lines, Passage, brackets};
use crate::check::marks::{Finding, Place};
use crate::check::survey::Survey;
use crate::check::unread;
use crate::error::{Error, ErrorKind};
use crate::source::Span;
use crate::system::grammar::{Meaning, Role, signs};
use crate::system::term::Term;
use crate::system::{SmallStep, State};

/// So many pairs of brackets in a term are each tried as the mark of a redex.
const MOST_BRACKETS: usize = 8;

pub struct Reduction<'a> {
    pub step: SmallStep,
    pub links: Vec<Link<'a>>,
    pub legend: Vec<(String, &'a Term<'a>)>,
    pub names_of_maps: FxHashMap<&'a Term<'a>, &'a Term<'a>>,
    /// What is wrong or blank outside its steps.
    pub findings: Vec<Finding>,
}

pub struct Link<'a> {
    pub place: Place,
    /// At least one. Brackets may be a part of a term, or mark its redex.
    pub readings: Vec<Reading<'a>>,
    pub by: Option<String>,
    /// Its text, if that cannot be read. It is then blank.
    pub unread: Option<String>,
    pub flaw: Option<Finding>,
}

#[derive(Clone)]
pub struct Reading<'a> {
    pub state: State<'a>,
    /// The same with the student's own names in it.
    pub written: State<'a>,
}

/// Where a term is put in its judgment.
#[derive(Clone, Copy, PartialEq)]
enum Side {
    Inputs,
    Outputs,
    /// Its parts between commas each take the place of an output.
    Listed,
}

struct Reader<'r, 'a> {
    course: &'r Course<'a>,
    step: &'r SmallStep,
    glossary: &'r Glossary<'a>,
}

/// The arrows of the steps in `text`. `None` if the course has no judgment that can be repeated.
pub fn arrows(course: &Course, text: &str, is_sure: bool) -> Option<Arrows> {
    let (book, mut spellings) = (&course.book, Vec::from(["→", "->", "⟶", "-->"].map(str::to_owned)));
    let mut are_in_terms = text.contains("fun ");
    if book.options.system.is_some() {
        let steps = Some(small_steps(course)).filter(|steps| !steps.is_empty())?;
        let meant = Vec::from_iter(steps.iter().filter(|step| is_sure || step.is_meant(book.loaded)));
        spellings.extend(
            meant.iter().filter_map(|step| step.arrow(book.grammar)).flat_map(|(_, it)| signs::spellings(it)),
        );
        let own = book.grammar.constructor_ids().filter(|&id| book.grammar[id].meaning == Meaning::Own);
        let mut signs = own
            .flat_map(|id| book.grammar[id].shape().flatten())
            .flat_map(|it| signs::spellings(book.grammar[it].text));
        are_in_terms = meant.is_empty() || signs.any(|sign| spellings.contains(&sign));
    }
    spellings.sort_by_key(|arrow| std::cmp::Reverse(arrow.len()));
    Some(Arrows { spellings, are_in_terms })
}

/// Those that a reduction may be by. A system's question settles it.
fn small_steps(Course { book, set, .. }: &Course) -> Vec<SmallStep> {
    let set = set.iter().flatten().find_map(|set| set.form).filter(|_| book.options.system.is_some());
    let forms = book.grammar.constructor_ids().filter_map(|id| match book.grammar[id].meaning {
        Meaning::Form(form) if matches!(book.grammar[form].role, Role::Shown | Role::Quiet) => Some(form),
        _ => None,
    });
    forms
        .filter(|&form| set.is_none_or(|set| set == form))
        .filter_map(|form| SmallStep::of(form, book.grammar))
        .collect()
}

impl<'a> Reduction<'a> {
    /// If it `is_lenient`, a later term that cannot be read is one wrong step. Otherwise it is an error.
    pub fn read(course: &Course<'a>, chain: &Chain, is_lenient: bool) -> Result<Self, Error> {
        let (book, mut steps) = (&course.book, small_steps(course));
        let legend = Lines { lines: chain.legend.clone(), is_lenient, ..Lines::new(Layout::Outline) };
        let glossary = &Survey::of(course, &legend)?.glossary;
        let arrow = chain.links.get(1).map(|link| &link.arrow);
        let has_arrow = |step: &SmallStep| {
            step.arrow(book.grammar)
                .zip(arrow)
                .is_some_and(|((_, own), it)| signs::spellings(own).contains(it))
        };
        steps.sort_by_key(|step| {
            (!has_arrow(step), !step.has_finals(book.loaded), !step.is_meant(book.loaded))
        });
        let mut refusal = None;
        let reads_first = |step: &SmallStep| {
            let read = Reader { course, step, glossary }.judgments(&chain.links[0].term, false);
            read.map_err(|error| _ = refusal.get_or_insert(error)).is_ok()
        };
        let Some(step) = steps.into_iter().find(reads_first) else {
            return Err(refusal.unwrap_or_else(|| {
                Error::usage("the system has no judgment that a reduction could repeat")
            }));
        };
        let (reader, mut lines, mut sides) =
            (Reader { course, step: &step, glossary }, Vec::new(), Vec::new());
        let mut links = Vec::new();
        for (nth, link) in chain.links.iter().enumerate() {
            let (mut flaw, line) = (None, Line { place: link.place, is_concluded: true, ..Line::default() });
            match reader.judgments(&link.term, nth + 1 == chain.links.len()) {
                Ok(all) => all.into_iter().for_each(|(passage, side)| {
                    lines.push(Line { passage, ..line.clone() });
                    sides.push((nth, side));
                }),
                Err(error) if is_lenient && error.kind() == ErrorKind::Syntax => {
                    flaw = Some(unread::finding(&Line { passage: link.term.clone(), ..line }, error.brief()));
                }
                Err(error) => return Err(error),
            }
            let unread = flaw.is_some().then(|| link.term.text.clone());
            links.push(Link { place: link.place, readings: Vec::new(), by: link.by.clone(), unread, flaw });
        }
        lines.extend(legend.lines.iter().cloned());
        let mut whole = course.read(&Lines { lines, is_lenient, ..Lines::new(Layout::Outline) }, &[])?;
        let holes =
            State::from_iter((0..book.grammar[step.form].slots.len()).map(|slot| book.terms.hole(slot)));
        let with_inputs = |state: &[&'a Term<'a>], slots: &[&'a Term<'a>]| {
            let mut state = state.to_vec();
            step.passed.iter().for_each(|&(_, input)| state[input] = slots[input]);
            state
        };
        // The inputs that no step changes are those of the question, or of the first line.
        let first =
            whole.steps.first().filter(|_| sides.first() == Some(&(0, Side::Inputs))).map(|it| it.claim);
        let given =
            course.set.iter().flatten().next().copied().or(first).filter(|it| it.slots.len() == holes.len());
        let blank = with_inputs(given.map_or(&holes[..], |it| it.slots), &holes);
        let is_kept =
            |slot: &usize| step.passed.iter().all(|&(output, input)| output != *slot && input != *slot);
        if (0..blank.len()).filter(is_kept).any(|slot| !blank[slot].is_ground) {
            return Err(Error::syntax(
                "the reduction does not show the inputs that its steps leave as they are",
            )
            .at(chain.links[0].term.span(), "")
            .help("write them in its first line, or give the goal with `--against`"));
        }
        for (read, &(nth, side)) in
            whole.steps.iter().zip(&sides).filter(|(read, _)| read.claim.form.is_some())
        {
            let state = |slots| {
                if side == Side::Inputs { with_inputs(&blank, slots) } else { step.after(&blank, slots) }
            };
            let link = &mut links[nth];
            link.readings
                .push(Reading { state: state(read.claim.slots), written: state(read.written.operands) });
            let undefined = read.gaps.undefined.map(|name| Finding::undefined(link.place, name));
            link.flaw = undefined.filter(|_| link.readings.len() == 1 || link.flaw.is_some());
        }
        for link in links.iter_mut().filter(|link| link.readings.is_empty()) {
            link.readings.push(Reading { state: blank.clone(), written: blank.clone() });
        }
        let stray = whole.steps.iter().skip(sides.len());
        whole.findings.extend(stray.map(|it| {
            Finding::wrong(it.place, "this is no step of the reduction: a step opens with its arrow")
        }));
        Ok(Self {
            step,
            links,
            legend: whole.legend,
            names_of_maps: whole.names_of_maps,
            findings: whole.findings,
        })
    }

    pub fn is_blank(&self, state: &[&'a Term<'a>]) -> bool {
        self.step.passed.iter().any(|&(_, input)| !state[input].is_ground)
    }

    /// The state that `question` asks the steps of.
    pub fn start(&self, question: Claim<'a>) -> Option<State<'a>> {
        Some(question.slots.to_vec()).filter(|slots| slots.len() == self.links[0].readings[0].state.len())
    }
}

impl<'a> Reader<'_, 'a> {
    /// A judgment for each way to read `term`, and none for a blank. The last term of a reduction has no redex.
    fn judgments(&self, term: &Passage, is_last: bool) -> Result<Vec<(Passage, Side)>, Error> {
        if term.text == "?" {
            return Ok(Vec::new());
        }
        let as_written = self.judgment(term);
        let are_its_own =
            is_last && as_written.is_ok() && self.course.book.idiom.vocabulary.terminals.contains(&"[");
        let pairs = brackets(&term.text)
            .into_iter()
            .filter(|&(open, close)| !are_its_own && !is_map(&term.text[open + 1..close]));
        let unmarked = |(open, close): (usize, usize)| {
            [["(", ")"], [" ", " "]].into_iter().find_map(|[left, right]| {
                let mut term = term.clone();
                term.text.replace_range(open..=open, left);
                term.text.replace_range(close..=close, right);
                self.judgment(&term).ok()
            })
        };
        let others = Vec::from_iter(pairs.take(MOST_BRACKETS).filter_map(unmarked));
        match as_written {
            Err(error) if others.is_empty() || error.kind() == ErrorKind::Limit => Err(error),
            as_written => Ok(as_written.into_iter().chain(others).collect()),
        }
    }

    fn judgment(&self, term: &Passage) -> Result<(Passage, Side), Error> {
        let (book, mut refusal) = (&self.course.book, None::<Error>);
        let is_built_in = book.options.system.is_none();
        // The built-in dialect would end the term at an arrow inside it.
        let is_own = |read: &'a Term<'a>| match is_built_in {
            true => self
                .course
                .dialect
                .phrase(&term.text, book.grammar[self.step.form].slots[0].0.sort, self.glossary)
                .is_some(),
            false => Claim::of(read, book.terms).form.is_none_or(|form| form == self.step.form),
        };
        book.check_line(&term.text)?;
        for side in
            [Side::Inputs, Side::Outputs, Side::Listed].into_iter().take(if is_built_in { 1 } else { 3 })
        {
            let Some(passage) = self.around(term, side) else { continue };
            let error = match self.course.dialect.statement(&passage.text, true, self.glossary) {
                Ok(read) if is_own(read) => return Ok((passage, side)),
                Ok(_) => Error::syntax("this is no term of the reduction").at(term.span(), ""),
                Err(error) => passage.located(error),
            };
            refusal.get_or_insert(error);
        }
        Err(refusal.unwrap_or_else(|| Error::syntax("this is no term of the reduction").at(term.span(), "")))
    }

    /// The judgment that has `term` on that `side`, unless the term has too few parts or the form no arrow.
    fn around(&self, term: &Passage, side: Side) -> Option<Passage> {
        let (grammar, mut whole) = (self.course.book.grammar, Passage::default());
        let form = &grammar[self.step.form];
        // The built-in dialect knows only the big step.
        let sign =
            |sign: &'_ str| if self.course.book.options.system.is_some() { sign } else { "⇒" }.to_owned();
        let items =
            Vec::from_iter(grammar[form.constructor].shape().map(|it| it.map(|it| sign(grammar[it].text))));
        let mut push = |range: std::ops::Range<usize>, sign: Option<&str>| {
            for (at, c) in term.text[range.clone()].char_indices() {
                whole.resume_at(term.origin(Span { start: range.start + at, end: range.start + at }).start);
                whole.text.push(c);
            }
            whole.resume_at(term.origin(Span { start: range.end, end: range.end }).start);
            whole.text.extend([sign.unwrap_or_default(), " "]);
        };
        let (all, end) = (0..term.text.len(), term.text.len()..term.text.len());
        let arrow = self.step.arrow(grammar).map(|(place, _)| place);
        match side {
            Side::Inputs => {
                push(all, None);
                items[arrow?..].iter().for_each(|item| push(end.clone(), item.as_deref().or(Some("?"))));
            }
            Side::Outputs => {
                items[..=arrow?].iter().for_each(|item| push(0..0, item.as_deref().or(Some("?"))));
                push(all, None);
            }
            Side::Listed => {
                let (mut parts, mut slots) = (parts(&term.text, self.step.passed.len()).into_iter(), 0..);
                for item in &items {
                    match item {
                        None if form.is_output(slots.next()?) => push(parts.next()?, None),
                        _ => push(0..0, item.as_deref().or(Some("?"))),
                    }
                }
            }
        }
        whole.text.pop();
        Some(whole)
    }
}

/// Each place in `text` that is outside all brackets.
fn outermost(text: &str) -> impl Iterator<Item = usize> {
    let mut depth = 0;
    text.char_indices().filter_map(move |(at, c)| {
        depth += i32::from("([{⟨".contains(c)) - i32::from(")]}⟩".contains(c));
        (depth == 0).then_some(at)
    })
}

/// `text` cut at its first commas, into no more than `most` parts.
fn parts(text: &str, most: usize) -> Vec<std::ops::Range<usize>> {
    let ends = outermost(text).filter(|&at| text[at..].starts_with(',')).take(most - 1).chain([text.len()]);
    ends.scan(0, |start, end| Some(std::mem::replace(start, end + 1)..end)).collect()
}

fn is_map(inside: &str) -> bool {
    !inside.starts_with('<')
        && outermost(inside).any(|at| ["↦", "|->"].iter().any(|sign| inside[at..].starts_with(sign)))
}
