//! The kinds of block that `derive` writes, for text that no digest vouches for, as in version 1 of the notes.
//!
//! Nothing inside a block is judged, so a text that passes may still hold a person's remark. It is saved
//! before it is replaced.

use crate::options::{Choice, Format};

/// In a pattern, `…` stands for any text.
type Pattern = &'static str;

/// What shows the file of an `-o`, other than a link to it.
const FIGURES: [Pattern; 5] = [
    "![A derivation](…)",
    "![The derivation…](…)",
    "![The reduction of …](…)",
    "![The inference rules](…)",
    "#align(center, image(\"…\"))",
];

/// The first and the last line of each kind of display.
const DISPLAYS: [(Pattern, &str); 11] = [
    ("\\[", "\\]"),
    ("\\begingroup\\allowdisplaybreaks", "\\end{align*}\\endgroup"),
    ("{\\allowdisplaybreaks", "\\end{align*}}%"),
    ("\\and{", "}\\and"),
    ("\\begin{frame}<1-…|handout:…>[t]", "\\end{frame}"),
    ("$$", "$$"),
    ("```math", "```"),
    ("~~~math", "~~~"),
    ("$", "$"),
    ("#[#set math.equation(alt: …", "]"),
    ("#align(center, grid(columns: 2, …", "))"),
];

/// What follows the `\begin{frame}` of a title.
const TITLES: [Pattern; 2] = ["\\titlepage", "\\centering{\\usebeamerfont{title}…"];

/// The lines that stand between displays.
const SETTINGS: [Pattern; 9] = [
    "% Needs \\usepackage{…",
    "% Frames for \\documentclass[…",
    "\\smallskip",
    "\\begingroup\\tracinglostchars=3 %…",
    "\\endgroup",
    "\\begingroup\\small",
    "\\begingroup\\footnotesize",
    "\\begingroup\\scriptsize",
    "\\par\\endgroup",
];

/// Those that only a whole document has.
const PREAMBLE: [Pattern; 16] = [
    "\\documentclass[…]{…}",
    "\\usepackage…}",
    "\\input{…}",
    "% Some letters are beyond Computer Modern…",
    "\\IfFontExistsTF{…}",
    "\\tracinglostchars=3 %…",
    "\\pagestyle{empty}",
    "\\usefonttheme[onlymath]{serif}",
    "\\setbeamertemplate{navigation symbols}{}",
    "\\title{…}",
    "\\author{…}",
    "\\date{}",
    "\\begin{document}",
    "\\end{document}",
    "#set page(width: …, margin: 2.5cm)",
    "#set text(size: …pt)",
];

/// The index of the first of `lines` that is neither blank nor in one of `derive`'s blocks.
pub fn stray_line<'t>(lines: impl Iterator<Item = &'t str>) -> Option<usize> {
    let lines: Vec<_> = lines.map(str::trim).enumerate().filter(|(_, line)| !line.is_empty()).collect();
    let (&(start, first), rest) = lines.split_first()?;
    // A figure or a listing has its region to itself.
    let shows_its_path =
        |link: &str| link.split_once("](").is_some_and(|(shown, path)| shown.replace('\\', "") + ")" == path);
    if is_among(&FIGURES, first) || first.strip_prefix('[').is_some_and(shows_its_path) {
        return rest.first().map(|(index, _)| *index);
    }
    if let Some(closer) = listing_closer(first) {
        return after(closer, rest).map_or(Some(start), |rest| rest.first().map(|(index, _)| *index));
    }
    let (is_document, mut rest) =
        (first.starts_with("\\documentclass") || first.starts_with("#set "), &lines[..]);
    while let [(index, line), later @ ..] = rest {
        rest = later;
        if is_among(&SETTINGS, line) || (is_document && is_among(&PREAMBLE, line)) {
            continue;
        }
        let is_title =
            *line == "\\begin{frame}" && later.first().is_some_and(|(_, next)| is_among(&TITLES, next));
        let display = DISPLAYS.iter().find(|(opening, _)| matches(opening, line));
        let closer = display.map(|(_, closer)| *closer).or(is_title.then_some("\\end{frame}"));
        let Some(later) = closer.and_then(|closer| after(closer, later)) else { return Some(*index) };
        rest = later;
    }
    None
}

/// The line that ends the listing that `line` opens.
fn listing_closer(line: &str) -> Option<&str> {
    let language = line.trim_start_matches(['`', '~']);
    let fence = &line[..line.len() - language.len()];
    match line {
        "\\begin{verbatim}" => Some("\\end{verbatim}"),
        _ => Format::from_word(language).and(Some(fence)).filter(|fence| fence.len() >= 3),
    }
}

fn after<'l, 't>(closer: &str, lines: &'l [(usize, &'t str)]) -> Option<&'l [(usize, &'t str)]> {
    lines.iter().position(|(_, line)| *line == closer).map(|end| &lines[end + 1..])
}

fn is_among(patterns: &[Pattern], line: &str) -> bool {
    patterns.iter().any(|pattern| matches(pattern, line))
}

fn matches(pattern: Pattern, line: &str) -> bool {
    let Some((first, others)) = pattern.split_once('…') else { return pattern == line };
    let (middle, last) = others.split_once('…').unwrap_or(("", others));
    line.strip_prefix(first)
        .and_then(|rest| rest.strip_suffix(last))
        .is_some_and(|rest| rest.contains(middle))
}
