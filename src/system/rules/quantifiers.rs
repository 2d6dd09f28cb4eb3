//! Parts a line of premises, and reads the `∀i ∈ 1..n.`, `∃j ∈ 1..m.` and `for each i ∈ 1..n` among them.

use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::character::complete::{char, i32, one_of, satisfy, space0};
use nom::combinator::{not, opt, value};
use nom::sequence::{delimited, preceded, terminated};
use nom::{IResult, Parser};

use crate::error::Error;
use crate::system::file::Text;
use crate::system::grammar::Index;
use crate::system::term::Term;

/// A premise or a side condition, with the quantifiers that start at it. They reach to the end of its group.
#[derive(Clone)]
pub struct Stated<'a, Read = &'a Term<'a>> {
    pub quantifiers: Vec<Quantifier<'a>>,
    pub text: Text<'a>,
    pub term: Read,
}

#[derive(Clone, Copy)]
pub struct Quantifier<'a> {
    /// `∀`, `∃`, or words such as `for each`.
    pub word: &'a str,
    pub letter: char,
    pub from: Index<'a>,
    pub to: Index<'a>,
    /// Whether it is written after its premises.
    pub is_trailing: bool,
}

const WORDS: [&str; 4] = ["for each", "for all", "for every", "for some"];

type Parsed<'a, T> = IResult<&'a str, T, ()>;

impl Quantifier<'_> {
    pub fn is_universal(&self) -> bool {
        !matches!(self.word, "∃" | "for some")
    }
}

/// The groups of `line`. A part that `is_premise` as it stands has no quantifier, whatever it looks like.
pub fn groups<'a>(
    mut line: Text<'a>,
    is_premise: impl Fn(Text<'a>) -> bool,
) -> Result<Vec<Vec<Stated<'a, ()>>>, Error> {
    let (mut waiting, mut groups, whole) = (Vec::new(), Vec::<Vec<Stated<()>>>::new(), line);
    while let Some((before, last)) =
        trailing(line).filter(|_| !line.columns().last().is_some_and(&is_premise))
    {
        waiting.push(Quantifier { is_trailing: true, ..last });
        line = before;
    }
    for mut text in line.columns() {
        while let Ok((rest, first)) = terminated(quantifier, opt(one_of(".:,"))).parse(text.text)
            && !is_premise(text)
        {
            waiting.push(first);
            text = text.part(rest).trim();
        }
        if !text.text.is_empty() {
            let stated = Stated { quantifiers: std::mem::take(&mut waiting), text, term: () };
            match groups.last_mut().filter(|group| !group[0].quantifiers.is_empty()) {
                Some(group) => group.push(stated),
                None => groups.push(vec![stated]),
            }
        }
    }
    if waiting.is_empty() {
        return Ok(groups);
    }
    let error = Error::syntax("this quantifier has no premise on its line").at(whole.span(), "");
    Err(error.help("write it as in `∀i ∈ 1..n. eᵢ ⇓ vᵢ`"))
}

/// The quantifier that ends `line`, and what stands before it.
fn trailing(line: Text<'_>) -> Option<(Text<'_>, Quantifier<'_>)> {
    let at = WORDS.into_iter().chain(["∀"]).filter_map(|word| line.text.rfind(word)).max()?;
    let (rest, last) = quantifier(&line.text[at..]).ok()?;
    let before = match rest.trim() {
        "" => &line.text[..at],
        ")" => line.text[..at].strip_suffix('(')?,
        _ => return None,
    };
    Some((line.part(before.trim_end().trim_end_matches(',')), last))
}

fn quantifier(text: &str) -> Parsed<'_, Quantifier<'_>> {
    let signs = alt((value("∀", alt((tag("∀"), tag("forall")))), value("∃", alt((tag("∃"), tag("exists"))))));
    let word = alt((signs, tag(WORDS[0]), tag(WORDS[1]), tag(WORDS[2]), tag(WORDS[3])));
    let spaced = |sign| delimited(space0, tag(sign), space0);
    let dots = (opt(spaced(",")), alt((spaced("…"), spaced("..."), spaced(".."))), opt(spaced(",")));
    let within = alt((spaced("∈"), spaced("in"), spaced("=")));
    let (rest, (word, letter, _, brace, from, _, to)) =
        (word, preceded(space0, letter), within, opt(char('{')), bound, dots, bound).parse(text)?;
    let rest = if brace.is_some() { char('}').parse(rest)?.0 } else { rest };
    Ok((rest, Quantifier { word, letter, from, to, is_trailing: false }))
}

fn letter(text: &str) -> Parsed<'_, char> {
    terminated(satisfy(|c| c.is_ascii_alphabetic()), not(satisfy(char::is_alphanumeric))).parse(text)
}

/// `1`, `n` or `n-1`
fn bound(text: &str) -> Parsed<'_, Index<'_>> {
    let offset = (delimited(space0, one_of("+-−"), space0), i32)
        .map(|(sign, by)| if sign == '+' { by.into() } else { -i64::from(by) });
    let from_letter = (letter, opt(offset)).map(|(letter, by)| Index::Letter(letter, by.unwrap_or(0)));
    alt((i32.map(|number| Index::Number(number.into())), from_letter)).parse(text)
}
