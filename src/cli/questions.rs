//! A question for each student: the list that `generate` writes, and that `exercise` and `check` read.

use std::path::{Path, PathBuf};

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::files;
use crate::error::Error;
use crate::limits::Limit;
use crate::options::Options;
use crate::output::Output;
use crate::pipeline::generation::{self, Order};
use crate::source;

/// In `-o`, it stands for each student's name.
pub const NAME: &str = "{name}";

pub enum Class {
    Count(usize),
    /// A file with a name on each line.
    Students(PathBuf),
}

/// A line `Name: goal`, and where it stands.
pub struct Question {
    pub student: String,
    pub goal: String,
    pub place: String,
}

pub fn generate(class: &Class, order: &Order, options: &Options) -> Result<Output, Error> {
    let (heads, count) = match class {
        Class::Count(count) => (Vec::new(), *count),
        Class::Students(path) => {
            let question = |(student, place): (String, String)| match student.contains(':') {
                true => Err(Error::usage(format!("{place}: a student's name cannot have a `:`"))),
                false => Ok(Question { student, goal: String::new(), place }),
            };
            let all = distinct(lines(path, options)?.into_iter().map(question).collect::<Result<_, _>>()?)?;
            (Vec::from_iter(all.iter().map(|question| format!("{}: ", question.student))), all.len())
        }
    };
    let goals = generation::goals(order, count, options)?;
    let line = |(nth, goal)| format!("{}{goal}\n", heads.get(nth).map_or("", String::as_str));
    Ok(Output::new(String::from_iter(goals.into_iter().enumerate().map(line)).into_bytes()))
}

pub fn read(path: &Path, options: &Options) -> Result<Vec<Question>, Error> {
    let question = |(line, place): (String, String)| {
        let parts = line.split_once(':').filter(|(_, goal)| !goal.trim().is_empty());
        let (student, goal) = parts.ok_or_else(|| {
            Error::usage(format!("{place}: this line has no question"))
                .help("write `Name: goal`, as `derive generate --students` does")
        })?;
        Ok(Question { student: student.trim().to_owned(), goal: goal.trim().to_owned(), place })
    };
    distinct(lines(path, options)?.into_iter().map(question).collect::<Result<_, Error>>()?)
}

/// The lines that say something, each with its place.
fn lines(path: &Path, options: &Options) -> Result<Vec<(String, String)>, Error> {
    let text = files::read_text(path, options.limits.input, || options.limits.passed(Limit::Input))?;
    let all = source::lines(&text).zip(1..).map(|((_, line), nth)| (line.trim(), nth));
    let said = all.filter(|(line, _)| !line.is_empty() && !line.starts_with('#'));
    let said =
        Vec::from_iter(said.map(|(line, nth)| (line.to_owned(), format!("{}:{nth}", files::shown(path)))));
    if said.is_empty() {
        Err(Error::usage(format!("{} lists no student", files::shown(path))))
    } else {
        Ok(said)
    }
}

/// Refuses two students whose files could not be told apart.
fn distinct(all: Vec<Question>) -> Result<Vec<Question>, Error> {
    let mut places = std::collections::BTreeMap::new();
    for Question { student, place, .. } in &all {
        if key(student).is_empty() {
            return Err(Error::usage(format!("{place}: a student's name needs a letter or a digit")));
        }
        if let Some(first) = places.insert(key(student), place) {
            return Err(Error::usage(format!("{place}: {student} is listed already, at {first}"))
                .help("list students by a number of theirs if two have one name"));
        }
    }
    Ok(all)
}

/// What counts of a name. Platforms drop its spaces and punctuation, and change its case.
pub fn key(name: &str) -> String {
    name.nfc().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

impl Question {
    /// Whether `name` is the student's but for its accents, or with the family name at the other end.
    pub fn is_near(&self, name: &str) -> bool {
        // Unicode does not count a stroke as an accent.
        let unstruck = |c| "łđøı".chars().zip("ldoi".chars()).find(|it| it.0 == c).map_or(c, |it| it.1);
        let bare =
            |name: &str| String::from_iter(key(name).nfd().filter(|&c| !is_combining_mark(c)).map(unstruck));
        let (words, name) = (Vec::from_iter(self.student.split([' ', ',', '_']).map(bare)), bare(name));
        (0..words.len()).any(|first| [&words[first..], &words[..first]].concat().concat() == name)
    }

    /// `pattern` with the student's name, which cannot lead out of its folder.
    pub fn path(&self, pattern: &Path) -> PathBuf {
        let name =
            String::from_iter(self.student.nfc()).replace(|c: char| !c.is_alphanumeric() && c != '-', "_");
        pattern.to_string_lossy().replace(NAME, &name).into()
    }
}
