//! Fills the scores into Moodle's grading worksheet or Canvas's exported gradebook.

use std::collections::BTreeMap;
use std::path::Path;

use super::report::Submission;
use super::students::{Identity, Platform};
use super::table::{self, Cell};
use crate::check::Points;
use crate::cli::encoding::{self, Encoding};
use crate::cli::files;
use crate::error::Error;
use crate::limits::{Limit, Limits};
use crate::source::{Sources, Span};

/// The columns by which a student is found, if their files are not from the gradebook's own platform.
const KEYS: [&str; 5] = ["SIS User ID", "SIS Login ID", "Email address", "ID number", "Username"];

pub struct Gradebook {
    name: String,
    text: String,
    encoding: Encoding,
    separator: char,
    platform: Platform,
    header: Vec<Cell>,
    rows: Vec<Vec<Cell>>,
    /// The columns of the identifiers and of the grades.
    id: usize,
    grade: usize,
    has_decimal_comma: bool,
}

fn column(header: &[Cell], title: &str) -> Option<usize> {
    header.iter().position(|cell| cell.text.eq_ignore_ascii_case(title))
}

fn text(row: &[Cell], column: usize) -> &str {
    row.get(column).map_or("", |cell| &cell.text)
}

/// The 123 of `Participant 123`.
fn participant(cell: &str) -> Option<&str> {
    let word = cell.trim_end_matches(|c: char| c.is_ascii_digit());
    (word.contains(char::is_alphabetic) && word.len() < cell.len()).then(|| &cell[word.len()..])
}

/// The title in `Homework 3 (4711)`.
fn assignment(cell: &str) -> Option<&str> {
    let (title, id) = cell.strip_suffix(')')?.rsplit_once(" (")?;
    id.bytes().all(|c| c.is_ascii_digit()).then_some(title)
}

fn number(cell: &str) -> Option<f64> {
    cell.replace(',', ".").parse().ok()
}

/// The place of the header among `rows`, whose it is, and its column of identifiers.
/// Moodle translates its headings, so in another language the `wanted` one tells.
fn find_header(rows: &[Vec<Cell>], wanted: Option<&str>) -> Option<(usize, Platform, usize)> {
    rows.iter().enumerate().find_map(|(nth, row)| {
        let is_canvas = ["Student", "LastName"].iter().any(|title| column(row, title).is_some());
        let canvas = column(row, "ID").filter(|_| is_canvas).map(|id| (nth, Platform::Canvas, id));
        let translated = || column(row, wanted?).and(participant(text(rows.get(nth + 1)?, 0))).map(|_| 0);
        canvas.or_else(|| column(row, "Identifier").or_else(translated).map(|id| (nth, Platform::Moodle, id)))
    })
}

impl Gradebook {
    /// Refuses a file that cannot take scores out of `points` in the `wanted` column.
    pub fn read(path: &Path, wanted: Option<&str>, points: Points, limits: Limits) -> Result<Self, Error> {
        let name = files::shown(path);
        let bytes = files::read(path, limits.output, || limits.passed(Limit::Document))?;
        let (text, encoding) = encoding::decode_or_keep(bytes, &name)?;
        let at =
            |error: Error, start| error.at(Span { start, end: start }, "").locate(&Sources::of(&name, &text));
        let tables = [',', ';', '\t'].map(|separator| (separator, table::rows(&text, separator)));
        let broken = tables.iter().filter_map(|(_, rows)| rows.as_ref().err().copied()).max();
        let headed = tables.into_iter().find_map(|(separator, rows)| {
            let rows = rows.ok()?;
            Some((separator, find_header(&rows, wanted)?, rows))
        });
        let Some((separator, (first, platform, id), mut rows)) = headed else {
            let error =
                Error::syntax(format!("{name} is neither Moodle's grading worksheet nor Canvas's gradebook"))
                    .note("the first has the column `Identifier`, and the second has `Student` and `ID`")
                    .help("for a worksheet in another language, name its column of grades with `--column`");
            return Err(broken
                .into_iter()
                .fold(error, |error, start| at(error.note("or a quote is not closed"), start)));
        };
        let header = rows.drain(..=first).next_back().unwrap_or_default();
        let grade =
            grade_column(&header, platform, wanted).map_err(|error| at(error, header[0].range.start))?;
        // A separator inside a name that has no quotes would shift the grade into another cell.
        let is_student = |row: &&Vec<Cell>| !self::text(row, id).is_empty();
        if let Some(row) = rows
            .iter()
            .filter(is_student)
            .find(|row| row.iter().skip(header.len()).any(|it| !it.text.is_empty()))
        {
            return Err(at(Error::syntax("this row has more cells than the header"), row[0].range.start));
        }
        let most = match platform {
            Platform::Canvas => {
                rows.iter().find(|row| self::text(row, 0) == "Points Possible").and_then(|row| row.get(grade))
            }
            // In any language it follows the grade.
            _ => rows.iter().filter(is_student).find_map(|row| {
                row.get(
                    column(&header, "Maximum Grade")
                        .or(column(&header, "Scale"))
                        .or(wanted.map(|_| grade + 1))?,
                )
            }),
        };
        if let Some(most) =
            most.filter(|most| !most.text.is_empty() && number(&most.text) != Some(points.number()))
        {
            let error = Error::usage(format!(
                "`{}` is out of {}, and `--points` is {points}",
                header[grade].text, most.text
            ));
            return Err(at(error, most.range.start));
        }
        let has_decimal_comma = most.is_some_and(|most| most.text.contains(','));
        Ok(Self { name, text, encoding, separator, platform, header, rows, id, grade, has_decimal_comma })
    }

    /// The places of the rows that are `student`'s. A group has several.
    fn rows_of(&self, student: &Identity) -> Vec<usize> {
        let rows_where = |is_it: &dyn Fn(&[Cell]) -> bool| {
            Vec::from_iter((0..self.rows.len()).filter(|&nth| is_it(&self.rows[nth])))
        };
        if student.platform != Some(self.platform) {
            let keys = Vec::from_iter(KEYS.iter().filter_map(|title| column(&self.header, title)));
            let ids = if matches!(student.platform, Some(Platform::Moodle | Platform::Canvas)) {
                &[][..]
            } else {
                &student.ids
            };
            return rows_where(&|row| {
                keys.iter().any(|&key| ids.iter().any(|id| text(row, key).eq_ignore_ascii_case(id)))
            });
        }
        let id = |row| {
            if self.platform == Platform::Moodle {
                participant(text(row, self.id))
            } else {
                Some(text(row, self.id).trim_end_matches(".0"))
            }
        };
        let by_id =
            Vec::from_iter((0..self.rows.len()).filter(|&nth| id(&self.rows[nth]) == Some(&student.ids[0])));
        // The number in the name of a group's folder is the group's, and may be some participant's too.
        let letters = |name: &str| String::from_iter(name.chars().filter(|c| c.is_alphanumeric()));
        let name = Some(letters(&student.name)).filter(|_| self.platform == Platform::Moodle);
        let group = column(&self.header, "Group")
            .or(column(&self.header, "Identifier").is_none().then_some(usize::MAX));
        let by_name = rows_where(&|row| match group {
            Some(usize::MAX) => row.iter().skip(2).any(|cell| Some(letters(&cell.text)) == name),
            group => group.is_some_and(|group| Some(letters(text(row, group))) == name),
        });
        if by_name.is_empty() { by_id } else { by_name }
    }

    /// The file with the scores in it, and a warning for each that was not filled in or replaces another.
    pub fn filled(&self, submissions: &[Submission]) -> Result<(Vec<u8>, Vec<String>), Error> {
        let (mut scores, mut warnings, mut has_row) = (BTreeMap::new(), Vec::new(), false);
        for Submission { name, identity, marks, .. } in submissions {
            let rows = self.rows_of(identity);
            has_row |= !rows.is_empty();
            match marks.as_ref().ok().filter(|marks| marks.is_legible).and_then(|marks| marks.score) {
                _ if rows.is_empty() => warnings.push(format!("{name} has no row in {}", self.name)),
                None => warnings.push(format!("{name} cannot be read, so its grade is left for you to give")),
                Some(score) => {
                    let assumes = marks.as_ref().is_ok_and(|marks| marks.assumes);
                    warnings.extend(
                        assumes
                            .then(|| format!("{name} earns {} if its assumed premises hold", score.earned)),
                    );
                    for row in rows {
                        let best = scores.entry(row).or_insert((score.earned, name));
                        warnings.extend((best.1 != name).then(|| {
                            format!("{name} and {} are by one student, who gets the better score", best.1)
                        }));
                        *best = (score.earned, name).max(*best);
                    }
                }
            }
        }
        if !has_row {
            let error = Error::usage(format!("no submission has a row in {}", self.name));
            return Err(error.help(
                "take the files and the gradebook from the same assignment, and keep the files' names",
            ));
        }
        let (mut filled, mut done) = (String::new(), 0);
        for (row, (score, name)) in scores.into_iter().map(|(row, score)| (&self.rows[row], score)) {
            let (old, may_change) = (text(row, self.grade), column(&self.header, "Grade can be changed"));
            if old.eq_ignore_ascii_case("EX") || may_change.is_some_and(|column| text(row, column) == "No") {
                warnings
                    .push(format!("{name} earns {score}, but the student is excused or the grade is locked"));
                continue;
            }
            let is_replaced = number(old).is_some_and(|old| old != score.number());
            warnings.extend(is_replaced.then(|| format!("{name} earns {score}, which replaces {old}")));
            let end = row[row.len() - 1].range.end;
            let range = row.get(self.grade).map_or(end..end, |cell| cell.range.clone());
            let padding = String::from(self.separator).repeat((self.grade + 1).saturating_sub(row.len()));
            let score = score.to_string().replace('.', if self.has_decimal_comma { "," } else { "." });
            let quote = if score.contains(self.separator) || self.text[range.clone()].contains('"') {
                "\""
            } else {
                ""
            };
            filled.extend([&self.text[done..range.start], &padding, quote, &score, quote]);
            done = range.end;
        }
        Ok((self.encoding.encode(&(filled + &self.text[done..])), warnings))
    }
}

fn grade_column(header: &[Cell], platform: Platform, wanted: Option<&str>) -> Result<usize, Error> {
    let titles = || header.iter().map(|cell| cell.text.as_str());
    let is_it = |title: &str| match wanted.or((platform == Platform::Moodle).then_some("Grade")) {
        Some(wanted) => {
            [Some(title), assignment(title)].iter().flatten().any(|it| it.eq_ignore_ascii_case(wanted))
        }
        None => assignment(title).is_some(),
    };
    let title = match (&Vec::from_iter((0..header.len()).filter(|&nth| is_it(&header[nth].text)))[..], wanted)
    {
        (&[only], _) => return Ok(only),
        ([], Some(wanted)) => format!("there is no column `{wanted}`"),
        ([], None) => "there is no column for the grades".to_owned(),
        _ => "several columns could take the grades".to_owned(),
    };
    let offered =
        Vec::from_iter(titles().filter(|title| platform == Platform::Moodle || assignment(title).is_some()));
    Err(Error::usage(title).help(format!("pick one with `--column`: {}", offered.join(", "))))
}
