//! Errors in words that suit the page. They wrap as prose does, quote what they point at, and advise no flags.

use super::protocol::{Job, Place, Reply, Request, units};
use crate::error::{Error, ErrorKind};
use crate::options::System;

/// The page's editors. Messages call each text by these names.
pub const PROGRAM: &str = "program";
pub const RULES: &str = "rules";
pub const DERIVATION: &str = "derivation";
/// So many characters of a place are quoted.
const LONGEST_QUOTED: usize = 60;

/// `reply` with `error`. `system` is the one whose file is in the editor, if it could be read.
pub fn failed(reply: Reply, error: &Error, request: &Request, system: Option<&System>) -> Reply {
    let (mut lines, mut places) = (vec![format!("error: {}", error.title())], Vec::new());
    let files = system.map_or(&[][..], |system| &system.files);
    for place in error.places() {
        let (editor, text) = match (place.file, &request.job, &request.rules) {
            (PROGRAM | "--against", ..) => (Some(PROGRAM), &*request.program),
            (DERIVATION, Job::Check { derivation, .. }, _) => (Some(DERIVATION), &**derivation),
            (RULES, _, Some(rules)) => (Some(RULES), &**rules),
            (name, ..) => match files.iter().position(|file| file.name == name) {
                Some(nth) => ((nth + 1 == files.len()).then_some(RULES), &*files[nth].text),
                None => (None, ""),
            },
        };
        let mut quote =
            String::from_iter(text.get(place.range.clone()).unwrap_or("").chars().take(LONGEST_QUOTED));
        quote.extend((!quote.is_empty() && quote.len() < place.range.len()).then_some('…'));
        let whose = if editor == Some(PROGRAM) {
            "at"
        } else if editor == Some(DERIVATION) {
            "in the derivation at"
        } else {
            "in the rules at"
        };
        lines.extend(match (&*quote, place.label) {
            ("", "") => None,
            ("", label) => Some(label.to_owned()),
            (quote, "") => Some(format!("{whose} `{quote}`")),
            (quote, label) => Some(format!("{whose} `{quote}`: {label}")),
        });
        let message = if place.label.is_empty() { error.title() } else { place.label }.to_owned();
        let (from, to) = (units(text, place.range.start), units(text, place.range.end));
        places.extend(editor.map(|editor| Place { editor, from, to, message }));
    }
    lines.extend(error.footers().filter_map(|(kind, text)| Some(format!("{kind}: {}", reworded(text)?))));
    lines.extend(
        (error.kind() == ErrorKind::Limit)
            .then(|| "note: the command `derive` has higher limits than this page".to_owned()),
    );
    Reply { places, message: Some(lines.join("\n")), ..reply }
}

/// `text` without its flags and its places in files. `None` if it has nothing else.
pub fn reworded(text: &str) -> Option<String> {
    let text = text.replace("`--system ", "the system `");
    let has_flag = |clause: &&str| {
        clause.contains("`derive ")
            || clause.split("`--").skip(1).any(|rest| rest.starts_with(|c: char| c.is_ascii_lowercase()))
    };
    let kept = Vec::from_iter(text.split(", or ").filter(|clause| !has_flag(clause))).join(", or ");
    let mut words = Vec::new();
    for word in kept.split(' ') {
        match word.trim_end_matches([',', ':']).split(':').collect::<Vec<_>>()[..] {
            // The rules that a student has edited are in sight, with their line numbers.
            [RULES, line, _] => words.push(format!(
                "line {line} of the rules{}",
                &word[word.trim_end_matches([',', ':']).len()..]
            )),
            [file, _, _] if file == PROGRAM || (file.starts_with('<') && file.ends_with('>')) => {
                words.pop_if(|before| before == "at");
            }
            _ => words.push(word.to_owned()),
        }
    }
    Some(words.join(" ")).filter(|text| !text.is_empty())
}
