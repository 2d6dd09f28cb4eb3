//! Metavariables: a sort's name, with an optional index and primes.

use std::fmt::{self, Display, Formatter};

use nom::branch::alt;
use nom::bytes::complete::{take_while, take_while1};
use nom::character::complete::{char, digit1, one_of, satisfy};
use nom::combinator::{all_consuming, opt, peek, success};
use nom::sequence::{delimited, preceded};
use nom::{IResult, Parser};

use super::sets::SortId;
use crate::letters::{lowered, subscript};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Metavariable<'a> {
    pub sort: SortId,
    pub name: &'a str,
    pub index: Index<'a>,
    pub primes: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Index<'a> {
    None,
    Number(i64),
    /// An integer metavariable, and what is added to it: `ₙ₋₁`.
    Letter(char, i64),
    /// Any other, as it was written: `_body`.
    Label(&'a str),
}

type Parsed<'a, T> = IResult<&'a str, T, ()>;

pub fn continues_word(c: char) -> bool {
    c.is_alphanumeric()
        || matches!(c, '_' | '\'' | '′' | '″')
        || lowered(c).is_some()
        || unicode_ident::is_xid_continue(c) && c != '·'
}

/// The word that `text` starts with, which ends before any character that `stands_alone`.
pub fn word(text: &str, stands_alone: impl Fn(char) -> bool) -> Option<&str> {
    let continues = |c| continues_word(c) && !stands_alone(c);
    let start = (satisfy(|c| c.is_alphabetic() && continues(c)), take_while(continues));
    let read: Parsed<_> = { start }.parse(text);
    let (rest, (_, letters)) = read.ok()?;
    let braced: Parsed<_> = (delimited(char('{'), take_while1(is_in_index), char('}')), primes).parse(rest);
    let rest = braced.ok().filter(|_| letters.ends_with('_')).map_or(rest, |(rest, _)| rest);
    Some(&text[..text.len() - rest.len()])
}

impl<'a> Metavariable<'a> {
    /// What `word` is, given the sort that each name has. The longest name wins.
    pub fn read(word: &'a str, sort_of: impl Fn(&str) -> Option<SortId>) -> Option<Self> {
        const LONGEST_NAME: usize = 64;
        let ends = (1..=word.len().min(LONGEST_NAME)).rev().filter(|&end| word.is_char_boundary(end));
        ends.map(|end| word.split_at(end)).find_map(|(name, suffix)| {
            let sort = sort_of(name)?;
            let (_, (before, index, after)) = all_consuming((primes, index, primes)).parse(suffix).ok()?;
            Some(Self { sort, name, index, primes: before + after })
        })
    }

    /// What `e₁`, `eₖ` and `eₙ` have in common.
    pub fn family(self) -> Self {
        Self { index: Index::None, ..self }
    }
}

fn primes(text: &str) -> Parsed<'_, usize> {
    let (rest, marks) = take_while(|c| "'′″".contains(c)).parse(text)?;
    Ok((rest, marks.chars().map(|c| if c == '″' { 2 } else { 1 }).sum()))
}

fn is_in_index(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '+' | '-')
}

fn index(text: &str) -> Parsed<'_, Index<'_>> {
    let braced = delimited(char('{'), take_while1(is_in_index), char('}'));
    let underscored = preceded(char('_'), alt((braced, take_while1(char::is_alphanumeric))));
    let written = alt((digit1, take_while1(|c| lowered(c).is_some()), underscored));
    let (rest, Some(written)) = opt(written).parse(text)? else { return Ok((text, Index::None)) };
    let plain: String = written.chars().map(|c| lowered(c).unwrap_or(c)).collect();
    let number = || nom::character::complete::i32.map(i64::from);
    let letter =
        (satisfy(|c| c.is_ascii_alphabetic()), alt((preceded(peek(one_of("+-")), number()), success(0))));
    let read: Parsed<Index> =
        all_consuming(alt((number().map(Index::Number), letter.map(|(c, by)| Index::Letter(c, by)))))
            .parse(&plain);
    let index = match read {
        Ok((_, Index::Number(number))) => Index::Number(number),
        Ok((_, Index::Letter(letter, offset))) => Index::Letter(letter, offset),
        _ => Index::Label(written),
    };
    Ok((rest, index))
}

/// With subscripts, where Unicode has them.
impl Display for Metavariable<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let index = match self.index {
            Index::None => String::new(),
            Index::Number(number) => number.to_string(),
            Index::Letter(letter, 0) => letter.to_string(),
            Index::Letter(letter, offset) => format!("{letter}{offset:+}"),
            Index::Label(label) => label.to_owned(),
        };
        let lowered: Option<String> = index.chars().map(|c| subscript(c).or(lowered(c).map(|_| c))).collect();
        write!(
            out,
            "{}{}{}",
            self.name,
            lowered.unwrap_or_else(|| format!("_{index}")),
            "′".repeat(self.primes)
        )
    }
}
