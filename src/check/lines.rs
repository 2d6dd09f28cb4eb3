//! Sorts the lines of an outline, and splits each judgment into its parts. The parts stay text.

use crate::error::Error;
use crate::language::syntax::lexer;
use crate::language::syntax::reader::Reader;
use crate::language::view::rule_sheet;
use crate::letters;
use crate::letters::{ascii_letters, ascii_symbol};
use crate::options::{Notation, Semantics};
use crate::source;

const TAB: usize = 8;
/// `fun x -> e` holds an arrow too. A line with more of them than this must write `λ` or `\`.
const MOST_ARROWS_TRIED: usize = 32;

pub struct Line<'s> {
    /// Counting from 1.
    pub number: usize,
    pub indent: usize,
    pub text: &'s str,
    pub kind: LineKind<'s>,
}

pub enum LineKind<'s> {
    Judgment(Judgment<'s>),
    /// `𝒟₁:`
    Heading(&'s str),
    /// `σ₁ = …`, in the legend or as a side condition.
    Definition(&'s str, &'s str),
    Condition,
    /// `⋮`, `?` or the mark of a failure.
    Omission,
    /// `where`, or a line such as `Name: …`. It claims nothing, and ends the tree above it.
    Aside,
}

#[derive(Clone, Copy)]
pub struct Judgment<'s> {
    pub env: Option<&'s str>,
    pub term: &'s str,
    pub value: &'s str,
    /// The name of a rule or of a piece.
    pub by: Option<&'s str>,
}

pub struct Splitter<'r, 'a, 's> {
    reader: &'r Reader<'a, 's>,
    pub semantics: Semantics,
    /// Longest first.
    arrows: Vec<String>,
    /// Those of the course's rule names that `by` alone would not find.
    odd_names: Vec<String>,
    notation: &'r Notation,
}

impl<'r, 'a, 's> Splitter<'r, 'a, 's> {
    /// A derivation with a `⊢` anywhere has environments.
    pub fn new(reader: &'r Reader<'a, 's>, text: &str, notation: &'r Notation) -> Self {
        let has_turnstile = source::lines(text).any(|(_, line)| turnstile(uncommented(line)).is_some());
        let standard = letters::ARROWS.into_iter().filter(|arrow| *arrow != "↦");
        let arrows = standard.chain(notation.arrow.as_deref());
        let mut arrows: Vec<_> =
            arrows.flat_map(|arrow| [arrow.to_owned(), ascii_letters(ascii_symbol(arrow))]).collect();
        arrows.sort_by_key(|arrow| std::cmp::Reverse(arrow.len()));
        let is_odd =
            |name: &&String| uncommented(name) != name.as_str() || last_by(&format!(" {name} ")).is_some();
        let odd_names = notation.rules.values().filter(is_odd).cloned().collect();
        Self {
            reader,
            semantics: if has_turnstile { Semantics::Env } else { Semantics::Subst },
            arrows,
            odd_names,
            notation,
        }
    }

    pub fn lines(&self, text: &'s str) -> Result<Vec<Line<'s>>, Error> {
        let mut lines = Vec::new();
        for (index, (_, line)) in source::lines(text).enumerate() {
            let text = line.trim_matches(lexer::is_blank);
            // A fence, from a derivation that was kept in Markdown.
            if uncommented(text).is_empty() || text.starts_with("```") {
                continue;
            }
            let margin = line.chars().take_while(|&c| lexer::is_blank(c));
            let indent =
                margin.fold(0, |column, c| if c == '\t' { column / TAB * TAB + TAB } else { column + 1 });
            lines.push(Line { number: index + 1, indent, text: uncommented(text), kind: self.kind(text)? });
        }
        Ok(lines)
    }

    fn kind(&self, line: &'s str) -> Result<LineKind<'s>, Error> {
        let text = uncommented(line);
        if matches!(text, "?" | "⋮" | ":" | "…" | "...") || text.starts_with('✗') || text.starts_with("!! ")
        {
            return Ok(LineKind::Omission);
        }
        if matches!(text.trim_end_matches(':'), "where" | "Where") {
            return Ok(LineKind::Aside);
        }
        if ["───", "---"].iter().any(|bar| text.starts_with(bar)) && !text.contains(['⇒', '>']) {
            let error = Error::syntax("a drawn tree cannot be checked").at(self.reader.span_of(text), "");
            return Err(error.help("write one judgment a line, as `derive --format outline EXPR` does"));
        }
        let named = lexer::word(text.strip_prefix("where ").unwrap_or(text).trim_start()).ok();
        let named = named.map(|(rest, name)| (name, rest.trim_start()));
        let definition =
            named.and_then(|(name, rest)| Some((name, rest.strip_prefix(":=").or(rest.strip_prefix('='))?)));
        let definition = definition
            .filter(|(name, body)| !body.starts_with(['>', '=']) && !matches!(*name, "true" | "false"));
        if let (Some((name, ":")), _) | (_, Some((name, ""))) = (named, definition) {
            return Ok(LineKind::Heading(name));
        }
        let (env, rest) = match (self.semantics, turnstile(text)) {
            (Semantics::Env, Some((start, end))) => (Some(text[..start].trim_end()), Some(&line[end..])),
            (Semantics::Env, None) => (None, None),
            (Semantics::Subst, _) => (None, Some(line)),
        };
        match (rest.and_then(|rest| self.judgment(env, rest, definition.is_some())), definition) {
            (Some(judgment), _) => Ok(LineKind::Judgment(judgment)),
            (None, _) if env.is_some() => {
                Err(self.unreadable(text, &format!("this judgment has no `{}`", self.notation.arrow())))
            }
            (None, Some((name, body))) => Ok(LineKind::Definition(name, body.trim_start())),
            (None, None) if text.contains('⇒') => Err(self.unreadable(text, "this judgment has no `⊢`")),
            (None, None) if named.is_some_and(|(_, rest)| rest.starts_with(": ")) => Ok(LineKind::Aside),
            (None, None) => Ok(LineKind::Condition),
        }
    }

    /// `e ⇒ v by Rule`. If `may_be_other`, it is a judgment only if a whole term comes first.
    fn judgment(&self, env: Option<&'s str>, text: &'s str, may_be_other: bool) -> Option<Judgment<'s>> {
        let (text, by) = self.justified(text);
        let mut splits = text.char_indices().filter_map(|(at, _)| {
            let arrow = self.arrows.iter().find(|arrow| text[at..].starts_with(*arrow))?;
            let (term, value) = (&text[..at], &text[at + arrow.len()..]);
            let is_inside_word =
                arrow.contains(lexer::continues_name) && !(term.ends_with(' ') && value.starts_with(' '));
            (!is_inside_word).then(|| Judgment { env, term: term.trim(), value: value.trim(), by })
        });
        let (first, is_term) =
            (splits.next()?, |split: &Judgment<'s>| self.reader.whole_term(split.term).is_ok());
        let is_plain = !may_be_other
            && !first.term.contains(['λ', '\\'])
            && !first.term.contains("fun")
            && !first.term.contains("lambda");
        if is_plain || first.value.is_empty() {
            return Some(first);
        }
        let mut splits = std::iter::once(first).chain(splits).take(MOST_ARROWS_TRIED).peekable();
        let is_only =
            |split: &Judgment| !self.arrows.iter().any(|arrow| split.value.contains(arrow.as_str()));
        if !may_be_other && splits.peek().is_some_and(is_only) {
            return Some(first);
        }
        splits.find(is_term).or((!may_be_other || env.is_some()).then_some(first))
    }

    /// `text` without its `by Rule`, `[Rule]`, `(Rule)` or a `Rule` that stands apart, and that name.
    fn justified(&self, text: &'s str) -> (&'s str, Option<&'s str>) {
        for name in &self.odd_names {
            if let Some(before) =
                text.strip_suffix(name.as_str()).and_then(|rest| rest.trim_end().strip_suffix(" by"))
            {
                return (before, Some(&text[text.len() - name.len()..]));
            }
        }
        let text = uncommented(text);
        let is_variable = ["λby", "\\by"].iter().any(|binder| text.contains(binder));
        match (last_by(text), text.rsplit_once(lexer::is_blank)) {
            (Some((before, name)), _)
                if !is_variable || self.is_rule(name) || before.ends_with("  ") || name == "?" =>
            {
                (before, Some(name))
            }
            (_, Some((before, last))) => {
                let bracketed = last.strip_prefix(['[', '(']).and_then(|last| last.strip_suffix([']', ')']));
                let is_apart = before.ends_with(lexer::is_blank) || text[before.len()..].starts_with('\t');
                // A name in a term might be spelled like a rule's, but seldom with its capital.
                let name = bracketed.or(is_apart.then_some(last));
                let name = name.filter(|name| name.starts_with(char::is_uppercase) && self.is_rule(name));
                (if name.is_some() { before } else { text }, name)
            }
            _ => (text, None),
        }
    }

    fn is_rule(&self, name: &str) -> bool {
        let standard = rule_sheet::rules().map(|rule| -> &str { rule.name() });
        standard
            .chain(self.notation.rules.values().map(String::as_str))
            .any(|rule| rule.eq_ignore_ascii_case(name))
    }

    fn unreadable(&self, text: &str, title: &str) -> Error {
        Error::syntax(title)
            .at(self.reader.span_of(text), "")
            .help(judgment_form(self.semantics, self.notation))
    }
}

pub fn judgment_form(semantics: Semantics, notation: &Notation) -> String {
    let (arrow, env) = (notation.arrow(), notation.environment());
    match semantics {
        Semantics::Env => format!("a judgment is `{env} ⊢ e {arrow} v`, or in ASCII `s |- e => v`"),
        Semantics::Subst => format!("a judgment is `e {arrow} z`, or in ASCII `e => z`"),
    }
}

/// What stands before and after the last word `by`.
fn last_by(text: &str) -> Option<(&str, &str)> {
    let is_word =
        |&at: &usize| text[..at].ends_with(lexer::is_blank) && text[at + 2..].starts_with(lexer::is_blank);
    let at = ["by", "By", "BY"]
        .iter()
        .filter_map(|by| text.rmatch_indices(by).map(|(at, _)| at).find(is_word))
        .max()?;
    Some((&text[..at], text[at + 2..].trim()))
}

fn turnstile(text: &str) -> Option<(usize, usize)> {
    let is_turnstile = |&at: &usize| !text[..at].ends_with('|') && !text[at + 2..].starts_with('>');
    let ascii = || text.match_indices("|-").map(|(at, _)| at).find(is_turnstile).map(|at| (at, at + 2));
    text.find('⊢').map(|at| (at, at + '⊢'.len_utf8())).or_else(ascii)
}

/// `text` without a comment, or a full stop that ends it as a sentence.
fn uncommented(text: &str) -> &str {
    let end = text.find('#').into_iter().chain(text.find("//")).min().unwrap_or(text.len());
    let text = text[..end].trim_end_matches(lexer::is_blank);
    text.strip_suffix('.').filter(|rest| !rest.ends_with('.')).unwrap_or(text)
}
