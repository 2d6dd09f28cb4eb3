//! An exercise that is filled in on the tree. Its answers are put into an outline, which `check` then marks.

use std::collections::BTreeMap;

use super::protocol::{Asked, Grade, Remark, Reply};
use crate::check::{self, Checker, Finding, Task};
use crate::derivation::Wanted;
use crate::document;
use crate::error::{Error, ErrorKind};
use crate::exercise::{self, Exercise};
use crate::layout::outline::Outline;
use crate::layout::{Composer, Measure};
use crate::notation::plain::Plain;
use crate::notation::{Line, Token};
use crate::options::{Choice, Options};
use crate::pipeline::{self, Arenas};
use crate::source::Input;

const SHEET: &str = "answers";
/// So many answers that cannot be read are set aside, so that the others are still marked.
const MOST_UNREADABLE: usize = 8;

/// A line of the outline: its text, with the name of a blank after each stretch but the last.
#[derive(Default)]
struct Row {
    texts: Vec<String>,
    blanks: Vec<String>,
}

pub fn practise(
    input: Input,
    asked: &Asked,
    answers: &BTreeMap<String, String>,
    options: &Options,
) -> Result<Reply, Error> {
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
    // With no abbreviations, an answer means the same at every width.
    let (options, arenas) = (&Options { names: false, ..options.clone() }, Arenas::default());
    let run = pipeline::run(&arenas, input, options)?;
    let derived = run.derivations(Wanted { named_maps: true, ..Wanted::by(options) })?;
    derived.failure.map_or(Ok(()), Err)?;
    let (derivation, printer) = (&derived.derivations[0], run.printer());
    let (blanks, _) = exercise.blanks(derivation, options)?;
    let outline = Composer { printer, measure: &Measure::of(options)? }.outline(derivation, &blanks);
    let rows = rows(&outline.map_err(|limit| options.refusal(limit))?);
    let html = document::derivation(derivation, &blanks, printer)?.text().map(str::to_owned);
    Ok(Reply { html, remarks: marked(&rows, answers.clone(), options)?, ..Reply::default() })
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

fn marked(
    rows: &[Row],
    mut answers: BTreeMap<String, String>,
    options: &Options,
) -> Result<Vec<Remark>, Error> {
    let blanks: std::collections::BTreeSet<_> = rows.iter().flat_map(|row| &row.blanks).collect();
    answers.retain(|name, answer| blanks.contains(name) && !answer.trim().is_empty());
    let (left, mut remarks) = (blanks.len() - answers.len(), Vec::new());
    let progress = Remark::new(Grade::Note, format!("{left} of {} blanks to fill in.", blanks.len()));
    if answers.is_empty() {
        return Ok(vec![progress]);
    }
    let arenas = check::Arenas::default();
    let checker = Checker::new(&arenas, Task::default(), options)?;
    let marks = loop {
        let text: String = rows.iter().map(|row| row.filled(&answers) + "\n").collect();
        let error = match checker.check(Input { name: SHEET, text: &text }) {
            Ok(marks) => break marks,
            Err(error) => error,
        };
        let line = error.places().find(|place| place.file == SHEET).map(|place| place.line);
        let row = line
            .and_then(|line| rows.get(line - 1))
            .filter(|row| row.blanks.iter().any(|name| answers.contains_key(name)));
        let Some(row) = row.filter(|_| error.kind() == ErrorKind::Syntax && remarks.len() < MOST_UNREADABLE)
        else {
            remarks.push(Remark::new(Grade::Wrong, error.title()));
            return Ok(remarks);
        };
        remarks.push(row.remark(&answers, &format!("This cannot be read yet: {}", error.title())));
        answers.retain(|name, _| !row.blanks.contains(name));
    };
    let wrong = marks.findings().iter().filter(|finding| finding.is_wrong());
    remarks.extend(
        wrong.filter_map(|finding| Some(rows.get(finding.line() - 1)?.remark(&answers, &explained(finding)))),
    );
    remarks.extend(match remarks.is_empty() && marks.is_correct() && left == 0 {
        true => Some(Remark::new(Grade::Right, "Every step is right.")),
        false => (left > 0).then_some(progress),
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
                }
                _ => _ = Plain::UNICODE.write(*token, &mut text),
            }
        }
        row.texts.push(text);
        row
    }

    /// An answer stays on its line, and cannot comment out the rest of it.
    fn filled(&self, answers: &BTreeMap<String, String>) -> String {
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

    fn remark(&self, answers: &BTreeMap<String, String>, message: &str) -> Remark {
        let blanks = self.blanks.iter().filter(|name| answers.contains_key(*name)).cloned().collect();
        Remark { blanks, ..Remark::new(Grade::Wrong, format!("{}\n{message}", self.filled(answers).trim())) }
    }
}
