//! What the page shows of a system's files: where each rule stands, and which signs they use.

use super::protocol::{Imported, Listed, Sign, units};
use crate::letters;
use crate::options::{RuleFile, System};
use crate::source::Sources;
use crate::system::file::Sections;

const MOST_RULES: usize = 1000;
const MOST_SIGNS: usize = 60;
/// The built-in language reads terms, and no judgments.
const IN_BUILT_IN_TERMS: &str = "λμ×≠≤≥";

/// The rules of the file in the editor, and then those that it imports and does not replace.
pub fn rules(system: &System) -> Vec<Listed> {
    let mut all = Vec::<Listed>::new();
    for (nth, RuleFile { name: file, text }) in system.files.iter().rev().enumerate() {
        let (sections, later) = (Sections::read(Sources::default().add(file, text)), all.len());
        for rule in sections.iter().flat_map(|sections| &sections.rules).take(MOST_RULES) {
            let (name, bar) = (rule.name.text, rule.name.span().start);
            let start = text[..rule.premises.first().map_or(bar, |first| first.span().start)]
                .rfind('\n')
                .map_or(0, |end| end + 1);
            let end = rule.conclusion.last().map_or(bar, |last| last.span().end);
            if !name.is_empty() && all[..later].iter().all(|listed| listed.name != name) {
                let file = file.trim_matches(['<', '>']).to_owned();
                let imported = (nth > 0).then(|| Imported { file, text: text[start..end].to_owned() });
                let [from, at, to] = [start, bar, end].map(|offset| units(text, offset));
                all.push(Listed { name: name.to_owned(), from, at, to, imported });
            }
        }
    }
    all
}

/// The signs that are on no keyboard, in the order in which the files come to them.
pub fn signs(system: &System, is_built_in: bool) -> Vec<Sign> {
    let lines = system.files.iter().flat_map(|file| file.text.lines()).filter(|line| !line.starts_with('#'));
    let mut seen = rustc_hash::FxHashSet::default();
    let sign = |sign: char| {
        let command = letters::sign(sign)?.tex.strip_prefix('\\')?.to_owned();
        let is_in_programs = !is_built_in || IN_BUILT_IN_TERMS.contains(sign);
        command.chars().all(|c| c.is_ascii_alphabetic()).then_some(Sign { sign, command, is_in_programs })
    };
    lines
        .flat_map(str::chars)
        .filter(|&c| !c.is_ascii() && seen.insert(c))
        .filter_map(sign)
        .take(MOST_SIGNS)
        .collect()
}
