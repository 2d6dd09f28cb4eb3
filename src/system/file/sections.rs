//! Splits a rule file into its declarations and rules. What they say is read once the grammar is known.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_till1, take_until, take_while_m_n};
use nom::character::complete::{char, satisfy, space0, space1};
use nom::combinator::{all_consuming, eof, not, rest, value};
use nom::sequence::{delimited, preceded, separated_pair, terminated};
use nom::{IResult, Parser};

use super::text::Text;
use crate::error::Error;
use crate::source::{Source, Span};
use crate::undecoded;

/// Something that is probably a slip, and where.
pub type Doubt = (Span, String);

#[derive(Default)]
pub struct Sections<'a> {
    pub imports: Vec<Import<'a>>,
    pub drops: Vec<Text<'a>>,
    pub sorts: Vec<SortText<'a>>,
    pub precedence: Vec<LevelText<'a>>,
    pub bindings: Vec<Text<'a>>,
    pub judgments: Vec<Text<'a>>,
    pub start: Option<Text<'a>>,
    pub finals: Vec<Text<'a>>,
    pub rules: Vec<RuleText<'a>>,
    pub functions: Vec<Block<'a>>,
    pub claims: Vec<Block<'a>>,
    pub definitions: Vec<Text<'a>>,
    /// Each comment that ends a line, after what the line says.
    pub comments: Vec<(Text<'a>, Text<'a>)>,
    pub doubts: Vec<Doubt>,
}

#[derive(Clone, Copy)]
pub enum Import<'a> {
    Shipped(Text<'a>),
    Path(Text<'a>),
}

/// `e ::= x | e e`
#[derive(Clone)]
pub struct SortText<'a> {
    pub names: Vec<Text<'a>>,
    pub alternatives: Vec<Text<'a>>,
}

/// `left e + e | e - e`
pub struct LevelText<'a> {
    pub associativity: Associativity,
    pub productions: Vec<Text<'a>>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Associativity {
    Left,
    Right,
    None,
}

pub struct RuleText<'a> {
    /// With any side conditions after it, which only the grammar can tell from it.
    pub name: Text<'a>,
    /// The lines above its bar, and those below.
    pub premises: Vec<Text<'a>>,
    pub conclusion: Vec<Text<'a>>,
}

/// A function or a claim: what follows its keyword, and the lines under that.
pub struct Block<'a> {
    pub head: Text<'a>,
    pub lines: Vec<Text<'a>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Heading {
    Syntax,
    Precedence,
    Binding,
    Judgment,
    Start,
    Final,
    Import,
    Drop,
    Define,
    Function,
    Claim,
}

impl Heading {
    /// Whether a language may well have it for a keyword, so that only indentation tells the two apart.
    fn is_common_word(self) -> bool {
        matches!(self, Self::Define | Self::Function | Self::Claim)
    }
}

/// The section that a line goes on with, and how far its heading is indented.
#[derive(Default)]
struct Open {
    heading: Option<Heading>,
    indent: usize,
}

const HEADINGS: [(&str, Heading); 12] = [
    ("syntax", Heading::Syntax),
    ("precedence", Heading::Precedence),
    ("binding", Heading::Binding),
    ("judgment", Heading::Judgment),
    ("judgement", Heading::Judgment),
    ("start", Heading::Start),
    ("final", Heading::Final),
    ("import", Heading::Import),
    ("drop", Heading::Drop),
    ("define", Heading::Define),
    ("function", Heading::Function),
    ("claim", Heading::Claim),
];

type Parsed<'a, T> = IResult<&'a str, T, ()>;

impl<'a> Sections<'a> {
    pub fn read(source: Source<'a>) -> Result<Self, Error> {
        let lines: Vec<_> = Text::of(source).lines().collect();
        lines.iter().try_for_each(|&line| check_decoded(line, source.name))?;
        let (mut sections, mut open) = (Self::default(), Open::default());
        sections.comments.extend(Text::of(source).comments());
        for paragraph in lines.split(|line| line.text.is_empty()) {
            let Some(bar_at) = paragraph.iter().position(|line| bar(line.text).is_ok()) else {
                if let (Some(Heading::Judgment), Some(&first)) = (open.heading, paragraph.first()) {
                    sections.doubts.extend(stray_form(first, sections.judgments.last(), source));
                }
                paragraph.iter().try_for_each(|&line| sections.declaration(line, source, &mut open))?;
                continue;
            };
            // Declarations may run on into a rule. But a premise may well start with `start` or `drop`.
            let declares = |(nth, line): &(usize, &Text)| match heading(line.text) {
                Ok((_, Heading::Start | Heading::Final | Heading::Import | Heading::Drop)) => *nth > 0,
                found => found.is_ok_and(|(_, found)| !found.is_common_word()) || line.text.contains("::="),
            };
            let declared = paragraph[..bar_at].iter().enumerate().take_while(declares).count();
            paragraph[..declared]
                .iter()
                .try_for_each(|&line| sections.declaration(line, source, &mut open))?;
            sections.rule(&paragraph[declared..bar_at], paragraph[bar_at], &paragraph[bar_at + 1..])?;
            open.heading = None;
        }
        sections.doubt_last_bars(&lines);
        Ok(sections)
    }

    /// Every line that is read by the grammar, but for those of `define`.
    pub fn stated(&self) -> impl Iterator<Item = Text<'a>> {
        let rules = self
            .rules
            .iter()
            .flat_map(|rule| rule.premises.iter().chain([&rule.name]).chain(&rule.conclusion));
        let blocks = self.functions.iter().chain(&self.claims).flat_map(|block| &block.lines);
        rules.chain(blocks).chain(&self.start).chain(&self.finals).copied()
    }

    /// `s ::= a s |` has no empty production, whatever was meant.
    fn doubt_last_bars(&mut self, lines: &[Text]) {
        let mut ends = Vec::from_iter(
            self.sorts.iter().filter_map(|sort| sort.alternatives.last()).map(|last| last.end().end),
        );
        ends.sort_unstable();
        for line in lines {
            let Some(before) = line.text.strip_suffix('|').map(|before| line.part(before.trim_end())) else {
                continue;
            };
            if ends.binary_search(&before.span().end).is_ok() {
                let doubt =
                    "no production follows this `|`; none can be empty, so give it a sign such as `ε`";
                self.doubts.push((line.part(&line.text[line.text.len() - 1..]).span(), doubt.to_owned()));
            }
        }
    }

    /// Reads a line that is no part of a rule.
    fn declaration(&mut self, line: Text<'a>, source: Source, open: &mut Open) -> Result<(), Error> {
        let is_sort = sort(line.text).is_ok_and(|(_, (names, _))| line.part(names).words().count() == 1);
        let indent = indentation(line, source).unwrap_or(0);
        let goes_on = |heading: Heading| match open.heading {
            Some(Heading::Binding) if heading.is_common_word() && line.text.contains(" binds ") => true,
            section => section
                .is_some_and(|it| indent > open.indent && (it.is_common_word() || heading.is_common_word())),
        };
        let said = match heading(line.text) {
            Ok((rest, heading)) if !is_sort && !goes_on(heading) => {
                *open = Open { heading: Some(heading), indent };
                if let Some(blocks) = self.blocks(heading).filter(|_| !rest.is_empty()) {
                    blocks.push(Block { head: line.part(rest), lines: Vec::new() });
                    return Ok(());
                }
                line.part(rest)
            }
            _ => line,
        };
        match open.heading {
            Some(
                Heading::Start
                | Heading::Final
                | Heading::Import
                | Heading::Drop
                | Heading::Function
                | Heading::Claim,
            ) if said.text.is_empty() => {
                return Err(
                    Error::syntax(format!("`{}` needs more on its line", line.text)).at(line.end(), "")
                );
            }
            _ if said.text.is_empty() => {}
            Some(Heading::Syntax) => self.sort(said)?,
            Some(Heading::Precedence) => self.level(said)?,
            Some(Heading::Binding) => self.bindings.push(said),
            Some(Heading::Judgment) => self.judgments.push(said),
            Some(Heading::Start) => self.start(said)?,
            Some(Heading::Final) => self.finals.extend(alternatives(said)?),
            Some(Heading::Import) => self.imports.push(import(said)?),
            Some(Heading::Drop) => self.drops.extend(said.words()),
            Some(Heading::Define) => self.definitions.push(said),
            Some(heading @ (Heading::Function | Heading::Claim)) => self
                .blocks(heading)
                .and_then(|all| all.last_mut())
                .ok_or_else(|| stray(line))?
                .lines
                .push(said),
            None => return Err(stray(line)),
        }
        open.heading.take_if(|open| {
            matches!(open, Heading::Start | Heading::Final | Heading::Import | Heading::Drop)
        });
        Ok(())
    }

    fn blocks(&mut self, heading: Heading) -> Option<&mut Vec<Block<'a>>> {
        match heading {
            Heading::Function => Some(&mut self.functions),
            Heading::Claim => Some(&mut self.claims),
            _ => None,
        }
    }

    fn start(&mut self, goal: Text<'a>) -> Result<(), Error> {
        let twice = |first: Text| {
            Error::syntax("a file has only one `start`").at(goal.span(), "").at(first.span(), "the first")
        };
        self.start.replace(goal).map(twice).map_or(Ok(()), Err)
    }

    fn sort(&mut self, line: Text<'a>) -> Result<(), Error> {
        match (line.text.strip_prefix('|'), self.sorts.last_mut(), sort(line.text)) {
            (Some(more), Some(sort), _) => sort.alternatives.extend(alternatives(line.part(more))?),
            (_, _, Ok((_, (names, body)))) if !names.trim().is_empty() => self.sorts.push(SortText {
                names: line.part(names).words().collect(),
                alternatives: alternatives(line.part(body))?,
            }),
            _ => return Err(stray(line).note("in `syntax`, a line has `::=` or starts with `|`")),
        }
        Ok(())
    }

    fn level(&mut self, line: Text<'a>) -> Result<(), Error> {
        match (line.text.strip_prefix('|'), self.precedence.last_mut(), associativity(line.text)) {
            (Some(more), Some(level), _) => level.productions.extend(alternatives(line.part(more))?),
            (_, _, Ok((body, associativity))) => {
                self.precedence.push(LevelText { associativity, productions: alternatives(line.part(body))? })
            }
            _ => {
                return Err(stray(line).note("in `precedence`, a line starts with `left`, `right` or `none`"));
            }
        }
        Ok(())
    }

    fn rule(&mut self, above: &[Text<'a>], line: Text<'a>, below: &[Text<'a>]) -> Result<(), Error> {
        let name = line.part(bar(line.text).map_or(line.text, |(_, name)| name)).trim();
        let is_beside = name.text.contains("---") || name.text.contains("───");
        if let Some(second) = below.iter().find(|line| bar(line.text).is_ok()).or(is_beside.then_some(&name))
        {
            let error = Error::syntax("this paragraph has a second rule").at(second.span(), "");
            return Err(error.help("write each rule under the last, with a blank line between them"));
        }
        if below.is_empty() {
            let error = Error::syntax(format!(
                "{} has no conclusion",
                if name.text.is_empty() { "this rule" } else { name.text }
            ));
            return Err(error.at(line.span(), "it goes on the line under this bar"));
        }
        self.rules.push(RuleText { name, premises: above.to_vec(), conclusion: below.to_vec() });
        Ok(())
    }
}

fn heading(line: &str) -> Parsed<'_, Heading> {
    let known = |word| HEADINGS.iter().find(|(spelling, _)| *spelling == word).map(|(_, heading)| *heading);
    terminated(take_till1(char::is_whitespace).map_opt(known), space0).parse(line)
}

/// The name beside a bar, without the brackets that it may stand in.
fn bar(line: &str) -> Parsed<'_, &str> {
    let dashes = take_while_m_n(3, usize::MAX, |c| matches!(c, '-' | '─' | '━' | '—' | '–'));
    let within =
        |open, close| terminated(delimited(char(open), take_till1(move |c| c == close), char(close)), eof);
    let name = alt((within('(', ')'), within('[', ']'), rest));
    preceded((dashes, not(satisfy(|c| c == '>')), space0), name).parse(line)
}

fn sort(line: &str) -> Parsed<'_, (&str, &str)> {
    separated_pair(take_until("::="), tag("::="), rest).parse(line)
}

fn associativity(line: &str) -> Parsed<'_, Associativity> {
    let words = (
        value(Associativity::Left, tag("left")),
        value(Associativity::Right, tag("right")),
        value(Associativity::None, tag("none")),
    );
    terminated(alt(words), space1).parse(line)
}

fn import(said: Text<'_>) -> Result<Import<'_>, Error> {
    let path =
        delimited(char('"'), take_till1(|c| c == '"'), char('"')).map(|path| Import::Path(said.part(path)));
    let name =
        take_till1(|c: char| !c.is_alphanumeric() && c != '-').map(|name| Import::Shipped(said.part(name)));
    let read: Parsed<Import> = all_consuming(alt((path, name))).parse(said.text);
    read.map(|(_, import)| import).map_err(|_| {
        Error::syntax("`import` takes a system's name, or a path in double quotes")
            .at(said.span(), "")
            .help(format!("for a file, write `import \"{}\"`", said.text.trim_matches('"')))
    })
}

/// The parts of `body` between bars that have a space on each side. The last may be left for the next line.
fn alternatives(body: Text<'_>) -> Result<Vec<Text<'_>>, Error> {
    let is_space = |c: Option<char>| c.is_none_or(char::is_whitespace);
    let parts_at = |&(at, c): &(usize, char)| {
        c == '|'
            && is_space(body.text[..at].chars().next_back())
            && is_space(body.text[at + 1..].chars().next())
    };
    let (mut found, mut start) = (Vec::new(), 0);
    for end in body.unquoted().filter(parts_at).map(|(at, _)| at).chain([body.text.len()]) {
        let alternative = body.part(&body.text[start..end]).trim();
        match alternative.text {
            "" if start == 0 || end == body.text.len() => {}
            "" => {
                return Err(
                    Error::syntax("a production is missing between two bars").at(alternative.span(), "")
                );
            }
            _ => found.push(alternative),
        }
        start = end + 1;
    }
    Ok(found)
}

/// A premise that a blank line parts from its bar, or a rule with no bar, would pass for one more judgment form.
/// `line` is surely meant for one only if it is indented, and the form `before` it has a line to itself too.
fn stray_form(line: Text, before: Option<&Text>, source: Source) -> Option<Doubt> {
    let is_indented = |text: &Text| indentation(*text, source).is_some_and(|indent| indent > 0);
    let is_meant =
        heading(line.text).is_ok() || before.is_none_or(|before| is_indented(before) && is_indented(&line));
    let doubt = "this line is read as one more judgment form; write `judgment` before it if that is meant, \
                 or else join it to its rule's bar with no blank line";
    (!is_meant).then(|| (line.span(), doubt.to_owned()))
}

/// How much white space stands before `text`, if nothing else does on its line.
fn indentation(text: Text, source: Source) -> Option<usize> {
    let start = source.text[..text.span().start - source.base].rsplit(['\n', '\r']).next().unwrap_or("");
    start.trim().is_empty().then_some(start.len())
}

fn stray(line: Text) -> Error {
    let error = Error::syntax("this line is neither a declaration nor a part of a rule").at(line.span(), "");
    let first = line.words().next().map_or("", |word| word.text);
    match first {
        _ if line.text.contains("::=") => error.help("a sort is declared under the heading `syntax`"),
        _ if first.starts_with('#') => error.help("a comment has a space after its `#`"),
        _ => error
            .suggest(first.trim_end_matches(':'), HEADINGS.map(|(word, _)| word))
            .help("a rule has a bar of three or more `-`, with no blank line above or below the bar"),
    }
}

/// Only a comment may hold bytes in an unknown encoding.
pub fn check_decoded(line: Text, name: &str) -> Result<(), Error> {
    let Some((at, byte)) =
        line.text.char_indices().find_map(|(at, c)| Some((at, undecoded::byte_behind(c)?)))
    else {
        return Ok(());
    };
    let why = format!("the byte 0x{byte:02X} is not UTF-8; it may be Latin-1 or Windows-1252");
    Err(undecoded::unknown_encoding(name, &why).at(line.part(&line.text[at..at]).span(), ""))
}
