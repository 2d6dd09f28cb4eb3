//! Tells a rule's name from the side conditions that stand after it, beside the bar.

use crate::error::Error;
use crate::system::file::{Text, ends_in_gap};
use crate::system::grammar::{Doubt, Grammar, Meaning, Operation, SortId, metavariable, signs};
use crate::system::parser::Parser;
use crate::system::term::{Term, Terms};

const RELATIONS: [&str; 10] = ["=", "≠", "<", ">", "≤", "≥", "∈", "∉", "⊆", "≡"];
/// A name has no more places at which it could end, which keeps the work linear.
const MOST_CUTS: usize = 8;

/// What is written beside a bar.
pub struct Label<'a> {
    pub name: Text<'a>,
    pub lead: Lead<'a>,
    pub conditions: Vec<Text<'a>>,
}

/// What sets side conditions off from the name.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Lead<'a> {
    #[default]
    Space,
    /// `if`, `where` or `otherwise`
    Word(&'a str),
    Brackets(&'a str, &'a str),
}

pub struct Labels<'r, 'a> {
    pub terms: &'a Terms<'a>,
    pub parser: &'r Parser<'a>,
}

impl<'a> Labels<'_, 'a> {
    /// The name ends at the first place after which there are only side conditions.
    pub fn read(&self, whole: Text<'a>, doubts: &mut Vec<Doubt>) -> Result<Label<'a>, Error> {
        let text = bracketed(whole).unwrap_or(whole);
        let cuts = name_ends(text);
        if let Some(conditions) = self.conditions(text).filter(|_| self.has_relation(text)) {
            return Ok(Label { name: text.part(&text.text[..0]), lead: unled(whole).0, conditions });
        }
        let split = cuts.iter().find_map(|&(name, tail)| Some((name, unled(tail).0, self.conditions(tail)?)));
        let (name, lead, conditions) = split.unwrap_or((whole, Lead::Space, Vec::new()));

        self.check_name(name, doubts)?;
        let name = if conditions.is_empty() { name } else { bracketed(name).unwrap_or(name) };
        Ok(Label { name, lead, conditions })
    }

    /// A function's clause, parted into its equation and what ends it: `otherwise`, or side conditions.
    pub fn guarded(&self, clause: Text<'a>) -> Result<(Text<'a>, Lead<'a>, Vec<Text<'a>>), Error> {
        let reads = |text| {
            self.parser
                .tokens(&[text])
                .is_ok_and(|it| self.parser.read_quietly(&it, &[SortId::JUDGMENT]).is_some())
        };
        if let Some(before) = clause.text.strip_suffix("otherwise").filter(|_| !reads(clause)) {
            return Ok((
                clause.part(before.trim_end().trim_end_matches(',')),
                Lead::Word("otherwise"),
                Vec::new(),
            ));
        }
        // The equation may have an `if` of its own.
        let mut led = cuts(clause, |at, c| is_led(clause.text, at) && c.is_alphabetic())
            .into_iter()
            .filter(|&(before, _)| reads(before));
        match led.next_back().filter(|_| !reads(clause)) {
            Some((before, tail)) => Ok((
                before,
                unled(tail).0,
                self.conditions(tail).ok_or_else(|| self.unreadable(unled(tail).1))?,
            )),
            None => Ok((clause, Lead::Space, Vec::new())),
        }
    }

    /// Refuses a name with what must have been meant for a side condition, and doubts one with what may have been.
    fn check_name(&self, name: Text<'a>, doubts: &mut Vec<Doubt>) -> Result<(), Error> {
        let mut doubt = None;
        for (before, tail) in name_ends(bracketed(name).unwrap_or(name)) {
            let (lead, said) = unled(tail);
            let (has_metavariable, has_relation) = (self.has_metavariable(said), self.has_relation(said));
            match lead {
                Lead::Word(_) if before.text.is_empty() && !has_relation => {}
                Lead::Word(_) if has_metavariable || has_relation => return Err(self.unreadable(said)),
                _ if has_metavariable && has_relation => return Err(self.unreadable(said)),
                _ if has_relation || (has_metavariable && lead == Lead::Space) => {
                    doubt = doubt.or(Some(tail))
                }
                _ => {}
            }
        }
        // The `T` of `T-Eq` is no metavariable, whatever the sorts are called.
        let rest = match name.text.split_once(char::is_whitespace) {
            Some((first, rest)) if self.terms.grammar.metavariable(first).is_none() => name.part(rest),
            Some(_) => name,
            None => name.part(&name.text[..0]),
        };
        if self.has_metavariable(rest) && self.has_relation(rest) {
            let error =
                Error::syntax("this looks like a side condition, but it is a part of the rule's name");
            return Err(error
                .at(rest.span(), "")
                .help("put `if` or two spaces between the name and the condition"));
        }
        doubts.extend(doubt.map(|tail| {
            (tail.span(), format!("`{}` is no side condition, so it is a part of the rule's name", tail.text))
        }));
        Ok(())
    }

    fn unreadable(&self, said: Text<'a>) -> Error {
        const TITLE: &str = "this stands beside the bar, but is no side condition";
        let parts = gapped(said).into_iter().flat_map(|part| listed(unled(part).1));
        let wrong = parts.into_iter().find(|&part| self.condition(part).is_none()).unwrap_or(said);
        let read = self
            .parser
            .tokens(&[wrong])
            .and_then(|tokens| self.parser.read(&tokens, &[SortId::PREMISE], TITLE));
        match read.map(|term| self.terms.meaning(term)) {
            Ok(Some(Meaning::Form(_))) => Error::syntax(TITLE)
                .at(wrong.span(), "it is a judgment")
                .help("write it above the bar, or declare its form `quiet`"),
            Ok(_) => Error::syntax(TITLE).at(wrong.span(), "it has no metavariable"),
            Err(error) => error.note("what follows a rule's name is read as its side conditions"),
        }
    }

    /// The side conditions that `tail` consists of, if it does. Two spaces, commas or `and` part them.
    fn conditions(&self, tail: Text<'a>) -> Option<Vec<Text<'a>>> {
        // `While (b)` is the second of two rules.
        if bracketed(tail).is_some_and(|inside| self.terms.grammar.metavariable(inside.text).is_some()) {
            return None;
        }
        let read = |text: Text<'a>| {
            let (whole, items) = (self.condition(text), listed(text));
            // In `n = n₁ + n₂ and n > 0` the equation is to give `n` its value, which it could not within a test.
            let is_conjunction = |term: &Term| matches!(term.operands, [test] if self.terms.meaning(test) == Some(Meaning::Operation(Operation::And)));
            match whole.is_none_or(is_conjunction) && items.iter().all(|&item| self.condition(item).is_some())
            {
                true => Some(items),
                false => whole.map(|_| vec![text]),
            }
        };
        // A file's own `if` or brackets may be a part of the condition.
        let part = |part: Text<'a>| read(unled(part).1).or_else(|| read(part));
        let parts = |text| gapped(text).into_iter().map(part).collect::<Option<Vec<_>>>();
        let all = parts(unled(tail).1).or_else(|| parts(tail))?.concat();
        (!all.is_empty() && self.has_metavariable(tail)).then_some(all)
    }

    fn condition(&self, text: Text<'a>) -> Option<&'a Term<'a>> {
        let term = self.parser.read_quietly(&self.parser.tokens(&[text]).ok()?, &[SortId::PREMISE])?;
        match self.terms.meaning(term) {
            Some(Meaning::Form(form)) => self.terms.grammar[form].is_quiet().then_some(term),
            _ => Some(term),
        }
    }

    fn has_metavariable(&self, text: Text<'a>) -> bool {
        let mut words = text.text.split(|c| !metavariable::continues_word(c));
        words.any(|word| self.terms.grammar.metavariable(word).is_some())
    }

    /// Whether it has the sign of a comparison or of a judgment, with something on each side.
    fn has_relation(&self, text: Text) -> bool {
        let mut characters = text.text.chars();
        let inside = characters.next().and(characters.next_back()).map_or("", |_| characters.as_str());
        let is_inside = |sign: &str| {
            signs::spellings(sign)
                .into_iter()
                .filter(|typed| !typed.contains(char::is_alphanumeric))
                .any(|typed| inside.contains(&typed))
        };
        RELATIONS.into_iter().chain(signs_of_forms(self.terms.grammar)).any(is_inside)
    }
}

fn signs_of_forms<'a>(grammar: &Grammar<'a>) -> impl Iterator<Item = &'a str> {
    let terminals = grammar.judgments().flat_map(|form| grammar[form.constructor].shape().flatten());
    let is_relation = |sign: &&str| !crate::letters::is_bracket(sign) && !",.:;-".contains(sign);
    terminals.map(|terminal| grammar[terminal].text).filter(is_relation)
}

/// The ways to part `text` into a name and what follows it.
fn name_ends(text: Text<'_>) -> Vec<(Text<'_>, Text<'_>)> {
    cuts(text, |at, c| {
        is_led(text.text, at)
            || (at > 0 && matches!(c, '(' | '['))
            || (!c.is_whitespace() && ends_in_gap(&text.text[..at]))
    })
}

/// Whether `if` or `where` stands `at` that place.
fn is_led(text: &str, at: usize) -> bool {
    leading_word(&text[at..]).is_some() && (at == 0 || text[..at].ends_with(char::is_whitespace))
}

fn cuts(text: Text<'_>, is_cut: impl Fn(usize, char) -> bool) -> Vec<(Text<'_>, Text<'_>)> {
    let parted = |(at, _)| {
        let name = text.text[..at].trim_end().trim_end_matches([',', ':']);
        (text.part(name), text.part(&text.text[at..]))
    };
    text.outside_brackets().filter(|&(at, c)| is_cut(at, c)).take(MOST_CUTS).map(parted).collect()
}

fn leading_word(text: &str) -> Option<&str> {
    let is_it = |word: &&str| text.strip_prefix(word).is_some_and(|rest| rest.starts_with([' ', '\t', '(']));
    ["if", "where"].into_iter().find(is_it)
}

/// What is inside, if all of `text` is in one pair of round or square brackets.
fn bracketed(text: Text<'_>) -> Option<Text<'_>> {
    let inside = |(open, close)| text.text.strip_prefix(open)?.strip_suffix(close);
    let inside = [('(', ')'), ('[', ']')].into_iter().find_map(inside)?;
    text.outside_brackets().nth(1).is_none().then(|| text.part(inside).trim())
}

/// How `tail` is set off, and what it says.
fn unled(tail: Text<'_>) -> (Lead<'_>, Text<'_>) {
    let inside = bracketed(tail);
    let said = inside.unwrap_or(tail);
    match (leading_word(said.text), inside) {
        (Some(word), _) => {
            let said = said.part(&said.text[word.len()..]).trim();
            (Lead::Word(word), bracketed(said).unwrap_or(said))
        }
        (None, Some(_)) => (Lead::Brackets(&tail.text[..1], &tail.text[tail.text.len() - 1..]), said),
        (None, None) => (Lead::Space, said),
    }
}

/// The parts of `text` between wide gaps.
fn gapped(text: Text<'_>) -> Vec<Text<'_>> {
    let gaps = text.outside_brackets().filter(|&(at, c)| !c.is_whitespace() && ends_in_gap(&text.text[..at]));
    between(text, gaps.map(|(at, _)| (at, 0)))
}

/// The parts of `text` between commas and `and`s.
fn listed(text: Text<'_>) -> Vec<Text<'_>> {
    let separator = |(at, _)| {
        let separator =
            [",", " and "].into_iter().find(|separator| text.text[at..].starts_with(separator))?;
        Some((at, separator.trim_end().len()))
    };
    between(text, text.outside_brackets().filter_map(separator))
}

/// What the `separators`, each a start and a length, leave of `text`.
fn between(text: Text<'_>, separators: impl Iterator<Item = (usize, usize)>) -> Vec<Text<'_>> {
    let mut start = 0;
    let part = |(at, length): (usize, usize)| {
        let part = &text.text[std::mem::replace(&mut start, at + length)..at];
        text.part(part.trim().trim_end_matches(',').trim_start_matches("and "))
    };
    separators.chain([(text.text.len(), 0)]).map(part).filter(|part| !part.text.is_empty()).collect()
}
