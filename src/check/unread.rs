//! Lines that cannot be read, where each is to cost no more than its own step.

use super::claim::Claim;
use super::layouts::{Line, Vocabulary};
use super::marks::Finding;
use super::written::{By, Step};
use crate::system::term::Terms;

/// So many bytes of such a line are quoted.
const LONGEST_QUOTE: usize = 200;

/// What `text` was before someone deleted the `?` for its last part or for its rule, if that is what happened.
pub fn with_blanks(text: &str, vocabulary: &Vocabulary) -> Vec<String> {
    let judgment = text.strip_suffix(" by").map(str::trim_end);
    let is_cut = |text: &&str| {
        text.ends_with(',') || vocabulary.judgment_signs.iter().any(|sign| text.ends_with(sign))
    };
    let filled = judgment.or(Some(text)).filter(is_cut).map(|text| format!("{text} ?"));
    judgment.map(str::to_owned).into_iter().chain(filled).collect()
}

pub fn finding(line: &Line, why: &str) -> Finding {
    let (text, why) = (quoted(line), why.replace("`,`", "a comma"));
    let flaw = line.flaw.clone().filter(|_| line.is_garbled);
    flaw.unwrap_or_else(|| Finding::wrong(line.place, format!("`{text}` cannot be read: {why}")))
}

/// The step for `line`. It claims nothing, so it is at odds with no neighbour.
pub fn step<'a>(line: &Line, why: &str, terms: &Terms<'a>) -> Step<'a> {
    let (above, unmade, gaps, is_doubtful) = Default::default();
    Step {
        place: line.place,
        written: terms.hole(0),
        claim: Claim::BLANK,
        by: line.by.clone().map_or(By::Unsaid, By::Rule),
        above,
        unmade,
        gaps,
        flaws: vec![finding(line, why)],
        unread: Some(quoted(line)),
        is_doubtful,
    }
}

fn quoted(line: &Line) -> String {
    let text = &line.passage.text;
    let end = text.floor_char_boundary(LONGEST_QUOTE);
    let shown = |c| if crate::undecoded::byte_behind(c).is_some() { char::REPLACEMENT_CHARACTER } else { c };
    text[..end].chars().map(shown).chain((end < text.len()).then_some('…')).collect()
}
