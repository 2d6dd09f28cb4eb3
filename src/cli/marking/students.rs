//! Tells from the names of the files whose each is, as Moodle, Canvas and Gradescope name them.

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::uploads::{self, Upload};
use crate::cli::files;
use crate::cli::questions::{self, Question};
use crate::error::Error;
use crate::limits::Limits;

const GRADESCOPE_LIST: &str = "submission_metadata.yml";

/// One row of the report.
pub struct Student {
    pub identity: Identity,
    /// At least one, which may be an empty folder.
    pub files: Vec<Upload>,
}

#[derive(Clone, Default)]
pub struct Identity {
    /// `None` if no platform has named the file.
    pub platform: Option<Platform>,
    pub name: String,
    /// What a gradebook may know them by. There are several for a group.
    pub ids: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Platform {
    Moodle,
    Canvas,
    Gradescope,
}

impl Student {
    /// The place of the question that is listed under their name, a number of theirs, or the name of their file or folder.
    pub fn question_among(&self, all: &[Question]) -> Result<usize, Error> {
        let first = self.files[0].within.iter().next().map(Path::new).unwrap_or(&self.files[0].path);
        let file = uploads::without_extension(Path::new(first.file_name().unwrap_or_default()));
        let names = [self.identity.name.clone(), file.to_string_lossy().into_owned()];
        let (names, shown) = (|| names.iter().chain(&self.identity.ids), files::shown(&self.files[0].path));
        let keys = Vec::from_iter(names().map(|name| questions::key(name)));
        let is_exact = |&nth: &usize| keys.contains(&questions::key(&all[nth].student));
        let mut found = Vec::from_iter((0..all.len()).filter(is_exact));
        if found.is_empty() {
            found.extend((0..all.len()).filter(|&nth| names().any(|name| all[nth].is_near(name))));
        }
        match found[..] {
            [only] => Ok(only),
            [] => Err(Error::usage(format!("{shown} is not named after a student in the list of questions"))
                .suggest(&self.identity.name, all.iter().map(|question| question.student.as_str()))),
            [first, second, ..] => Err(Error::usage(format!(
                "{shown} could answer the question at {} or the one at {}",
                all[first].place, all[second].place
            ))),
        }
    }
}

/// The students whose files `all` are. Unless `lists_empty`, only a platform's empty folder is one.
pub fn group(all: Vec<Upload>, lists_empty: bool, limits: Limits) -> Vec<Student> {
    let is_list = |upload: &Upload| upload.within.ends_with(GRADESCOPE_LIST);
    // One that lies deeper is a student's own file.
    let list = all.iter().filter(|it| is_list(it)).min_by_key(|it| it.within.iter().count());
    let list = list.and_then(|list| list.read(&Cell::new(limits.output), limits).ok());
    let submitters = submitters(&String::from_utf8_lossy(&list.unwrap_or_default()));
    // A short name such as `hw_1_2_final` is Canvas's only if all are such, each with an attachment of its own.
    let attachments =
        all.iter().filter(|it| it.may_be_answer()).map(|it| canvas(&it.within).map(|(_, number)| number));
    let attachments =
        attachments.collect::<Option<Vec<_>>>().map(|all| Vec::from_iter(all.into_iter().flatten()));
    let is_canvas = attachments.is_some_and(|all| BTreeSet::from_iter(&all).len() == all.len());
    let holders =
        BTreeSet::from_iter(all.iter().flat_map(|it| it.within.ancestors().skip(1)).map(Path::to_owned));
    let stem = |upload: &Upload| uploads::without_extension(&upload.within);
    let answered = BTreeSet::from_iter(all.iter().filter(|it| it.may_be_answer()).map(stem));
    let (mut students, mut places, mut extras) = (Vec::<Student>::new(), BTreeMap::new(), Vec::new());
    for upload in
        all.into_iter().filter(|it| !(is_list(it) || it.is_folder() && holders.contains(&it.within)))
    {
        let by_canvas = || {
            canvas(&upload.within)
                .filter(|(_, number)| is_canvas || number.as_ref().is_none_or(|it| it.len() > 4))
        };
        let named = moodle(&upload.within)
            .or_else(|| gradescope(&upload, &submitters))
            .or_else(|| Some(by_canvas()?.0));
        let (key, identity) = match named {
            Some(identity) => (PathBuf::from(&identity.ids[0]), identity),
            None if upload.is_folder() && !(lists_empty && upload.within.iter().count() == 1) => continue,
            // `1.pdf` and `1.log` are made from `1.tex`.
            None if !upload.may_be_answer() && answered.contains(&stem(&upload)) => {
                extras.push(upload);
                continue;
            }
            None => {
                let name = stem(&upload).to_string_lossy().into_owned();
                let ids = stem(&upload).iter().map(|part| part.to_string_lossy().into_owned()).collect();
                (upload.within.clone(), Identity { platform: None, name, ids })
            }
        };
        let place = *places.entry((identity.platform, key)).or_insert(students.len());
        students.extend((place == students.len()).then_some(Student { identity, files: Vec::new() }));
        students[place].files.push(upload);
    }
    let owners =
        BTreeMap::from_iter(students.iter().enumerate().map(|(nth, student)| (stem(&student.files[0]), nth)));
    for extra in extras {
        owners.get(&stem(&extra)).into_iter().for_each(|&owner| students[owner].files.push(extra.clone()));
    }
    students
}

fn is_number(word: &str) -> bool {
    !word.is_empty() && word.bytes().all(|c| c.is_ascii_digit())
}

/// `Name_123_assignsubmission_file`, as a folder or at the start of a file's name.
fn moodle(path: &Path) -> Option<Identity> {
    path.iter().find_map(|part| {
        let part = part.to_string_lossy();
        let (name, id) = part.split_once("_assignsubmission_")?.0.rsplit_once('_')?;
        is_number(id).then(|| Identity {
            platform: Some(Platform::Moodle),
            name: name.to_owned(),
            ids: vec![id.to_owned()],
        })
    })
}

/// `name_123_456_file.tex` or `name_LATE_123_text.html`, with the number of the attachment if it is one.
pub fn canvas(path: &Path) -> Option<(Identity, Option<String>)> {
    let file = path.file_name()?.to_string_lossy();
    let words = Vec::from_iter(file.split('_'));
    // An anonymous identifier follows `anon`, and may have letters.
    let anonymous = words.iter().take(2).position(|word| *word == "anon").map(|place| place + 1);
    let place =
        anonymous.or_else(|| words.iter().position(|word| is_number(word)).filter(|place| *place > 0))?;
    let attachment = match words.get(place + 1..)? {
        ["text.html" | "link.html"] => None,
        [number, _, ..] if is_number(number) => Some((*number).to_owned()),
        _ => return None,
    };
    let name = Vec::from_iter(words[..place].iter().copied().filter(|word| *word != "LATE")).join("_");
    Some((
        Identity { platform: Some(Platform::Canvas), name, ids: vec![words[place].to_owned()] },
        attachment,
    ))
}

/// A folder `submission_123`. Its first identifier is that name.
fn gradescope(upload: &Upload, submitters: &BTreeMap<String, Identity>) -> Option<Identity> {
    let folders = if upload.is_folder() { &upload.within } else { upload.within.parent()? };
    let folder = folders
        .iter()
        .filter_map(|part| part.to_str())
        .find(|part| part.strip_prefix("submission_").is_some_and(is_number))?;
    let Identity { name, ids, .. } = submitters.get(folder).cloned().unwrap_or_default();
    Some(Identity {
        platform: Some(Platform::Gradescope),
        name,
        ids: [vec![folder.to_owned()], ids].concat(),
    })
}

/// Who has handed in each folder of Gradescope's export. Its list is YAML in one fixed shape.
fn submitters(list: &str) -> BTreeMap<String, Identity> {
    let (mut all, mut folder, mut is_among_submitters) = (BTreeMap::<_, Identity>::new(), "", false);
    for line in list.lines() {
        let field =
            line.strip_prefix("  - :").or(line.strip_prefix("    :")).and_then(|rest| rest.split_once(": "));
        match field
            .filter(|_| is_among_submitters)
            .map(|(key, value)| (key, value.trim().trim_matches(['\'', '"'])))
        {
            Some(("name", name)) => {
                let names = &mut all.entry(folder.to_owned()).or_default().name;
                names.extend([if names.is_empty() { "" } else { " and " }, name]);
            }
            Some(("sid" | "email", id)) if !id.is_empty() => {
                all.entry(folder.to_owned()).or_default().ids.push(id.to_owned())
            }
            _ if line.starts_with("  :") => is_among_submitters = line.trim() == ":submitters:",
            _ if !line.starts_with(' ') => folder = line.trim_end().trim_end_matches(':'),
            _ => {}
        }
    }
    all
}
