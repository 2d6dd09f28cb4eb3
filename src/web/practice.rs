//! An exercise that is filled in on the tree. Its answers are put into an outline, which `check` then marks.

use std::collections::BTreeMap;

use super::protocol::{Asked, Grade, Remark, Reply};
use crate::check::{self, Checker, Finding, Marks, Task};
use crate::derivation::Wanted;
use crate::document;
use crate::error::{Error, ErrorKind};
use crate::exercise::{self, Exercise};
use crate::layout::outline::Outline;
use crate::layout::{Composer, Measure};
use crate::notation::plain::Plain;
use crate::notation::{Line, Token};
use crate::options::{Choice, Options};
use crate::output::Output;
use crate::pipeline::{self, Arenas};
use crate::source::Input;

const SHEET: &str = "answers";
/// So many answers that cannot be read are set aside, so that the others are still marked.
const MOST_UNREADABLE: usize = 8;

/// In so many wrong steps, each answer is tried by itself.
const MOST_SIFTED: usize = 8;

/// What has been typed, by the name of each blank.
type Answers = BTreeMap<String, String>;

/// A line of the outline: its text, with a blank after each stretch but the last.
#[derive(Default)]
struct Row {
    texts: Vec<String>,
    blanks: Vec<String>,
    /// What the solution has in each blank.
    solutions: Vec<String>,
}

pub fn practise(
    input: Input,
    asked: &Asked,
    answers: &Answers,
    options: &Options,
) -> Result<(Output, Reply), Error> {
    let part = |word| {
        exercise::Asked::from_word(word).ok_or_else(|| Error::usage(format!("`{word}` cannot be left blank")))
    };
    let parts = asked.blank.split(',').map(part).collect::<Result<_, _>>()?;
    let exercise = Exercise {
        asked: parts,
        count: asked.count.filter(|count| *count > 0),
        seed: asked.seed,
        solution: false,
    };
    let arenas = Arenas::default();
    let run = pipeline::run(&arenas, input, options)?;
    let derived = run.derivations(Wanted { named_maps: true, ..Wanted::by(options) })?;
    derived.failure.map_or(Ok(()), Err)?;
    let (derivation, printer) = (&derived.derivations[0], run.printer());
    let (blanks, _) = exercise.blanks(derivation, options)?;
    let outline = Composer { printer, measure: &Measure::of(options)? }.outline(derivation, &blanks);
    let rows = rows(&outline.map_err(|limit| options.refusal(limit))?);
    let output = document::derivation(derivation, &blanks, printer)?;
    let labels = rows.iter().zip(1..).flat_map(|(row, number)| row.labels(number)).collect();
    Ok((output, Reply { remarks: marked(&rows, answers.clone(), options)?, labels, ..Reply::default() }))
}

fn rows(outline: &Outline) -> Vec<Row> {
    let mut rows = Vec::new();
    for piece in &outline.pieces {
        rows.extend(piece.label.map(|label| Row::of(0, &[&[Token::Label(label), Token::Text(":")]])));
        rows.extend(piece.entries.iter().map(|entry| match entry.by {
            Some(by) => Row::of(entry.level, &[entry.line, &[Token::Text("  by "), by]]),
            None => Row::of(entry.level, &[entry.line]),
        }));
    }
    rows.extend(
        outline
            .legend
            .iter()
            .map(|own| Row::of(0, &[&[Token::Label(own.label), Token::Text(" = ")], own.body])),
    );
    rows
}

fn marked(rows: &[Row], mut answers: Answers, options: &Options) -> Result<Vec<Remark>, Error> {
    let blanks: std::collections::BTreeSet<_> = rows.iter().flat_map(|row| &row.blanks).collect();
    answers.retain(|name, answer| blanks.contains(name) && !matches!(answer.trim(), "" | "?"));
    let (left, mut remarks) = (blanks.len() - answers.len(), Vec::new());
    let progress = Remark::new(Grade::Note, format!("{left} of {} blanks to fill in.", blanks.len()));
    if answers.is_empty() {
        return Ok(vec![progress]);
    }
    let arenas = check::Arenas::default();
    let checker = Checker::new(&arenas, Task::default(), options)?;
    let check = |answers: &Answers| {
        let text: String = rows.iter().map(|row| row.filled(answers) + "\n").collect();
        checker.check(Input { name: SHEET, text: &text })
    };
    let line_of = |error: &Error| error.places().find(|place| place.file == SHEET).map(|place| place.line);
    let marks = loop {
        let error = match check(&answers) {
            Ok(marks) => break marks,
            Err(error) => error,
        };
        let line =
            line_of(&error).filter(|_| error.kind() == ErrorKind::Syntax && remarks.len() < MOST_UNREADABLE);
        let is_unreadable = |answers: &Answers| check(answers).is_err_and(|error| line_of(&error) == line);
        let row =
            line.and_then(|line| rows.get(line - 1)).map(|row| (row, row.culprits(&answers, is_unreadable)));
        let Some((row, culprits)) = row.filter(|(_, culprits)| !culprits.is_empty()) else {
            remarks.push(Remark::new(Grade::Wrong, error.title()));
            return Ok(remarks);
        };
        remarks.push(row.remark(
            &answers,
            culprits.clone(),
            &format!("This cannot be read yet: {}", error.title()),
        ));
        answers.retain(|name, _| !culprits.contains(name));
    };
    for (nth, finding) in marks.findings().iter().filter(|finding| finding.is_wrong()).enumerate() {
        let Some(row) = rows.get(finding.line() - 1) else { continue };
        let faults_it =
            |marks: Marks| marks.findings().iter().any(|it| it.is_wrong() && it.line() == finding.line());
        let culprits =
            row.culprits(&answers, |answers| nth >= MOST_SIFTED || check(answers).is_ok_and(faults_it));
        remarks.push(row.remark(&answers, culprits, &explained(finding)));
    }
    remarks.extend(match (left, remarks.is_empty()) {
        (1.., _) => Some(progress),
        (0, true) if marks.is_correct() => Some(Remark::new(Grade::Right, "Every step is right.")),
        (0, true) => {
            Some(Remark::new(Grade::Note, "Nothing is wrong so far, but an answer leaves a part to fill in."))
        }
        (0, false) => None,
    });
    Ok(remarks)
}

/// The tree has no lines to speak of, and what was expected is the student's to find.
fn explained(finding: &Finding) -> String {
    let mut parts = finding.message.split(" in line ");
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |text, part| text + part.trim_start_matches(|c: char| c.is_ascii_digit()))
}

impl Row {
    fn of(level: usize, lines: &[Line]) -> Self {
        let (mut row, mut text) = (Self::default(), "  ".repeat(level));
        for token in lines.iter().copied().flatten() {
            match token {
                Token::Blank(blank) => {
                    row.texts.push(std::mem::take(&mut text));
                    row.blanks.push(blank.name.to_string());
                    row.solutions.push(Plain::UNICODE.line(blank.answer));
                }
                _ => _ = Plain::UNICODE.write(*token, &mut text),
            }
        }
        row.texts.push(text);
        row
    }

    /// An answer stays on its line, and cannot comment out the rest of it.
    fn filled(&self, answers: &Answers) -> String {
        let inert = |answer: &String| {
            answer.trim().replace(|c: char| c.is_control() || c == '#', "\u{FFFD}").replace("//", "/ /")
        };
        let answers = self.blanks.iter().map(|name| answers.get(name).map_or_else(|| "?".to_owned(), inert));
        self.texts
            .iter()
            .zip(answers.chain([String::new()]))
            .map(|(text, answer)| format!("{text}{answer}"))
            .collect()
    }

    /// The blanks to blame: those that differ from the solution, and leave it `is_faulty` when the others are put right.
    fn culprits(&self, answers: &Answers, is_faulty: impl Fn(&Answers) -> bool) -> Vec<String> {
        let differs = |(name, solution): &(&String, &String)| {
            answers.get(*name).is_some_and(|answer| answer.split_whitespace().ne(solution.split_whitespace()))
        };
        let suspects = Vec::from_iter(
            self.blanks.iter().zip(&self.solutions).filter(differs).map(|(name, _)| name.clone()),
        );
        let is_guilty = |suspect: &&String| {
            let others = self
                .blanks
                .iter()
                .zip(&self.solutions)
                .filter(|(name, _)| name != suspect && suspects.contains(name));
            let mut alone = answers.clone();
            alone.extend(others.map(|(name, solution)| (name.clone(), solution.clone())));
            suspects.len() == 1 || is_faulty(&alone)
        };
        let guilty = Vec::from_iter(suspects.iter().filter(is_guilty).cloned());
        if guilty.is_empty() { suspects } else { guilty }
    }

    /// For each blank, its line with the word `blank` in its place. A long line is cut to what is near that.
    fn labels(&self, number: usize) -> impl Iterator<Item = (String, String)> {
        const NEAR: usize = 80;
        self.blanks.iter().enumerate().map(move |(nth, name)| {
            let (before, after) = (self.texts[..=nth].join("?"), self.texts[nth + 1..].join("?"));
            let before = before[before.ceil_char_boundary(before.len().saturating_sub(NEAR))..].trim_start();
            (
                name.clone(),
                format!("Line {number}: {before}blank{}", &after[..after.floor_char_boundary(NEAR)]),
            )
        })
    }

    fn remark(&self, answers: &Answers, blanks: Vec<String>, message: &str) -> Remark {
        Remark { blanks, ..Remark::new(Grade::Wrong, format!("{}\n{message}", self.filled(answers).trim())) }
    }
}
