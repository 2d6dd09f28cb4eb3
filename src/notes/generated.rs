//! Tells what `derive` wrote from what a person did, so that only the first is ever replaced.
//!
//! The markers record nothing of what stands between them, so the text must speak for itself: its
//! blocks are laid out as some release lays them out, and `vocabulary` accounts for each of its words.
//! A release that prints a new kind of line adds it here, and none is ever taken away.

use super::host::Host;
use super::vocabulary::{self, Expected, Markup, Numbered};
use crate::options::{Choice, Format};

/// In a pattern, `*` stands for any run with no space in it, and `…` for any text.
type Pattern = &'static str;

const FIGURES: [Pattern; 8] = [
    "![The derivations of …](*)",
    "![A derivation](*)",
    "![The derivation of …](*)",
    "![The reduction of …](*)",
    "![The inference rules](*)",
    "#align(center, image(\"*\"))",
    "#align(center, image(\"*\", alt: \"The …\"))",
    "[*](*)",
];

/// The lines that may start LaTeX output.
const LATEX_OPENINGS: [Pattern; 4] = [
    "% Needs \\usepackage{*}",
    "% Needs \\usepackage{*}, and xelatex or lualatex with a main font that has every letter of the names",
    "% Frames for \\documentclass[aspectratio=*]{beamer}. They look best with \\usefonttheme[onlymath]{serif}.",
    "\\documentclass[*]{*}",
];

/// The lines of a whole document that stand outside its displays.
const DOCUMENT_LINES: [Pattern; 17] = [
    "\\usepackage*",
    "\\usepackage[paperwidth=*, paperheight=*, margin=4em]{geometry}",
    "% Some letters are beyond Computer Modern: compile with xelatex or lualatex.",
    "\\IfFontExistsTF{…}{\\setmainfont{…}}{}",
    "\\tracinglostchars=3 % A letter that the font lacks is an error, not a gap.",
    "\\pagestyle{empty}",
    "\\usefonttheme[onlymath]{serif}",
    "\\setbeamertemplate{navigation symbols}{}",
    "\\title{…}",
    "\\author{…}",
    "\\author{}",
    "\\date{}",
    "\\begin{document}",
    "\\end{document}",
    "#set page(width: *, height: *, margin: 2.5cm)",
    "#set text(size: *)",
    "\\smallskip",
];

/// Those that stand between the displays of a fragment.
const FRAGMENT_LINES: [Pattern; 5] = [
    "\\smallskip",
    "\\begingroup\\small",
    "\\begingroup\\footnotesize",
    "\\begingroup\\scriptsize",
    "\\par\\endgroup",
];

/// The first and the last line of each kind of display.
const DISPLAYS: [(Markup, Pattern, &str); 10] = [
    (Markup::Latex, "\\begingroup\\allowdisplaybreaks", "\\end{align*}\\endgroup"),
    (Markup::Latex, "\\[", "\\]"),
    (Markup::Latex, "{\\allowdisplaybreaks", "\\end{align*}}%"),
    (Markup::Latex, "\\and{", "}\\and"),
    (Markup::Latex, "\\begin{frame}<1-*|handout:*>[t]", "\\end{frame}"),
    (Markup::Latex, "\\begin{frame}", "\\end{frame}"),
    (Markup::Markdown, "$$", "$$"),
    (Markup::Markdown, "```math", "```"),
    (Markup::Markdown, "~~~math", "~~~"),
    (Markup::Typst, "$", "$"),
];

const TITLE: Pattern = "  \\centering{\\usebeamerfont{title}\\usebeamercolor[fg]{title}…\\par}";
const AUTHOR: Pattern = "  \\bigskip …";

/// The index of the first line of a region's `body` that `derive` cannot have written.
pub fn foreign_line(body: &str, expected: Expected, host: Host) -> Option<usize> {
    let lines = crate::source::lines(body).map(|(_, line)| line.trim_end()).enumerate();
    let lines: Vec<_> = lines.filter(|(_, line)| !host.content(line).is_empty()).collect();
    let (_, first) = lines.first()?;
    let margin = &first[..first.len() - host.content(first).len()];
    let unindented =
        |&(index, line): &Numbered<'_>| (index, line.strip_prefix(margin).unwrap_or(line).to_owned());
    let owned: Vec<_> = lines.iter().map(unindented).collect();
    let lines: Vec<Numbered> = owned.iter().map(|(index, line)| (*index, line.as_str())).collect();

    let ((start, first), rest) = (lines[0], &lines[1..]);
    if is_figure(first) {
        return rest.first().map(|(index, _)| *index);
    }
    let language = first.trim_start_matches(['`', '~']);
    let closer = match first {
        "\\begin{verbatim}" => "\\end{verbatim}",
        _ if first.len() >= language.len() + 3 && Format::from_word(language).is_some() => {
            &first[..first.len() - language.len()]
        }
        _ if Markup::of(first).is_math() => return foreign_in(&lines, expected),
        _ => return Some(start),
    };
    let Some(end) = rest.iter().position(|(_, line)| *line == closer) else { return Some(start) };
    foreign_in(&rest[..end], expected).or(rest.get(end + 1).map(|(index, _)| *index))
}

/// The same for a whole file of output.
pub fn foreign_line_of_file(text: &str, expected: Expected) -> Option<usize> {
    let lines = crate::source::lines(text).map(|(_, line)| line.trim_end()).enumerate();
    foreign_in(&lines.filter(|(_, line)| !line.is_empty()).collect::<Vec<_>>(), expected)
}

fn is_figure(line: &str) -> bool {
    // A link of `derive`'s own shows its path.
    let is_authors_link =
        |link: &str| link.split_once("](").is_none_or(|(shown, path)| shown.replace('\\', "") + ")" != path);
    matches_any(&FIGURES, line) && !line.strip_prefix('[').is_some_and(is_authors_link)
}

fn foreign_in(lines: &[Numbered], expected: Expected) -> Option<usize> {
    let markup = Markup::of(lines.first()?.1);
    // A system's judgments may be plain words, and it may print several trees or a grammar.
    let is_by_rules = expected.rules.is_some();
    let (worded, misplaced) = if markup.is_math() {
        displays(lines, markup, is_by_rules)
    } else {
        (lines.to_vec(), plain(lines).filter(|_| !is_by_rules))
    };
    misplaced.into_iter().chain(vocabulary::foreign_line(&worded, expected, markup)).min()
}

impl Markup {
    fn of(first_line: &str) -> Self {
        let opened =
            DISPLAYS.iter().find(|(markup, opening, _)| *markup != Self::Latex && *opening == first_line);
        match opened {
            Some((markup, ..)) => *markup,
            None if matches_any(&LATEX_OPENINGS, first_line) => Self::Latex,
            None if first_line.starts_with("#set ") => Self::Typst,
            None if first_line == "{" || first_line.starts_with("{\"version\"") => Self::Json,
            None => Self::Plain,
        }
    }

    fn is_math(self) -> bool {
        matches!(self, Self::Latex | Self::Markdown | Self::Typst)
    }
}

/// The lines inside the displays, and the first line that is out of place.
fn displays<'t>(
    lines: &[Numbered<'t>],
    markup: Markup,
    is_by_rules: bool,
) -> (Vec<Numbered<'t>>, Option<usize>) {
    let is_document = lines[0].1.starts_with("\\documentclass") || lines[0].1.starts_with("#set ");
    let between: &[Pattern] = if is_document { &DOCUMENT_LINES } else { &FRAGMENT_LINES };
    let has = |lines: &[Numbered], marks: &[&str]| {
        lines.iter().any(|(_, line)| marks.iter().any(|mark| line.contains(mark)))
    };
    // A sheet of rules has any number of displays with no name. A derivation has one.
    let is_derivation = has(lines, &["emptyset", "∅", "cal{D}", "cal(D)", "= {}"]);
    let (mut inside, mut roots, mut rest) = (Vec::new(), 0, &lines[usize::from(markup == Markup::Latex)..]);
    while let [(start, line), after @ ..] = rest {
        rest = after;
        if matches_any(between, line) {
            continue;
        }
        let display = DISPLAYS.iter().find(|(own, opening, _)| *own == markup && matches(opening, line));
        let Some(end) = display.and_then(|(.., closing)| after.iter().position(|(_, line)| line == closing))
        else {
            return (inside, Some(*start));
        };
        let content;
        (content, rest) = (&after[..end], &after[end + 1..]);
        if *line == "\\begin{frame}" {
            let is_title = |nth, line| matches(["  \\titlepage", TITLE, AUTHOR][nth], line);
            match content {
                [(_, page)] if is_title(0, page) || is_title(1, page) => continue,
                [(_, title), (_, author)] if is_title(1, title) && is_title(2, author) => continue,
                _ => return (inside, Some(*start)),
            }
        }
        inside.extend(content);
        let is_table =
            content.last().is_some_and(|(_, last)| last.contains("end{aligned}") || last.contains("& "))
                && has(content, &["= {}", "= &", "arrow {}", "→ &"]);
        let is_root = !is_table
            && !line.contains("frame")
            && !has(&content[..content.len().min(1)], &["cal{D}", "cal(D)"]);
        roots += usize::from(is_root);
        let shows_something = has(
            content,
            &["frac", "infer", "hypo", "AxiomC", "\\put", "arrow", "vdash", "⊢", "⇒", "&", "text"],
        );
        if !is_by_rules && (!shows_something || (is_derivation && roots > 1)) {
            return (inside, Some(*start));
        }
        if let Some((index, _)) = content.iter().find(|(_, line)| !is_math(line, markup)) {
            return (inside, Some(*index));
        }
    }
    (inside, None)
}

/// Whether `line` is indented as the inside of a display is, and is neither bare words nor a comment.
fn is_math(line: &str, markup: Markup) -> bool {
    let is_indented = line.starts_with("  ")
        || ["begin{aligned}", "end{aligned}", "begin{align*}"].contains(&line.trim_start_matches('\\'));
    is_indented
        && match markup {
            Markup::Typst => {
                let is_spacing =
                    line.ends_with(';') || ["quad", "wide"].iter().any(|word| line.trim().starts_with(word));
                !line.contains("//") && (is_spacing || !is_prose(line))
            }
            _ => !is_prose(line) && !line.replace("\\%", "").trim_end_matches('%').contains('%'),
        }
}

/// The first line of plain text that is neither a part of a tree nor one that is wrapped.
fn plain(lines: &[Numbered]) -> Option<usize> {
    let is_own = |nth: usize, line: &str| {
        let is_wrapped =
            line.starts_with(' ') || lines.get(nth + 1).is_some_and(|(_, next)| next.starts_with(' '));
        let is_value = lines.len() == 1 && !line.contains(' ');
        let is_known = ["nodes: *", "stored: *", "depth: *", "environments: *", "*:", "---…", "!! …", "D*"];
        is_wrapped || is_value || !is_prose(line) || matches_any(&is_known, line)
    };
    lines.iter().enumerate().find(|(nth, (_, line))| !is_own(*nth, line)).map(|(_, (index, _))| *index)
}

/// Whether `line` has nothing but what a sentence has.
fn is_prose(line: &str) -> bool {
    line.chars().all(|c| c.is_ascii_alphanumeric() || " \t.,:;!?'-*".contains(c))
}

fn matches_any(patterns: &[Pattern], line: &str) -> bool {
    patterns.iter().any(|pattern| matches(pattern, line))
}

/// A wildcard ends at the first place where the text after it fits, or for the last one at the last.
fn matches(pattern: Pattern, line: &str) -> bool {
    let mut parts = pattern.split(['*', '…']);
    let Some(mut rest) = line.strip_prefix(parts.next().unwrap_or_default()) else { return false };
    let mut wildcards = pattern.matches(['*', '…']).zip(parts).peekable();
    while let Some((wildcard, part)) = wildcards.next() {
        let end =
            if wildcards.peek().is_some() { rest.find(part) } else { rest.strip_suffix(part).map(str::len) };
        let Some(end) = end.filter(|&end| wildcard == "…" || !rest[..end].contains(' ')) else {
            return false;
        };
        rest = &rest[end + part.len()..];
    }
    rest.is_empty()
}
