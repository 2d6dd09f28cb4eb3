//! Text pasted from a PDF or from LaTeX source, respelled in the mathematical syntax.
//!
//! Each replacement is padded with spaces to the length of what it replaces, so a span in the
//! respelled text is also a span in the text that the user typed.

use std::borrow::Cow;

use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_until};
use nom::character::complete::{alpha1, anychar, char, one_of, space0};
use nom::combinator::{map, map_opt, recognize, value, verify};
use nom::multi::{many0, many1};
use nom::sequence::{delimited, preceded};
use nom::{IResult, Parser};

use super::lexer::{self, Lexeme};
use crate::respell::{escape, latex, upright};

type Respelled<'s> = IResult<&'s str, String, ()>;

/// `text` with plain letters for mathematical italics, ligatures, the micro sign and `\u{3b1}`.
pub fn plain_letters(text: &str) -> Cow<'_, str> {
    if text.is_ascii() && !text.contains("\\u{") {
        return Cow::Borrowed(text);
    }
    Cow::Owned(respell(text, |input| map(many1(letter), |letters| letters.concat()).parse(input)))
}

/// Whether `text` shows a sign of LaTeX. Without one, a stray `$`, `&` or brace is a slip, not markup.
pub fn is_latex(text: &str) -> bool {
    let is_command = |at: usize| alt((environment, word, command)).parse(&text[at..]).is_ok();
    lexer::skip(text).starts_with('$') || text.match_indices('\\').any(|(at, _)| is_command(at))
}

/// `text` with LaTeX's commands replaced by what they print.
pub fn from_latex(text: &str) -> String {
    respell(text, |input| alt((comment, environment, word, command, grouping)).parse(input))
}

fn respell(text: &str, replacement: impl Fn(&str) -> Respelled) -> String {
    let mut result = String::with_capacity(text.len());
    let mut input = text;
    while let Some(first) = input.chars().next() {
        match replacement(input) {
            Ok((rest, new)) if new.len() <= input.len() - rest.len() => {
                result.push_str(&new);
                result.extend(std::iter::repeat_n(' ', input.len() - rest.len() - new.len()));
                input = rest;
            }
            _ => {
                result.push(first);
                input = &input[first.len_utf8()..];
            }
        }
    }
    result
}

/// One character of a word, in its plain form.
fn letter(input: &str) -> Respelled<'_> {
    let typed = map_opt(anychar, |c| match c {
        '′' | '’' => Some("'".to_owned()),
        '″' => Some("''".to_owned()),
        '‴' => Some("'''".to_owned()),
        _ => upright(c).or_else(|| lexer::continues_name(c).then(|| c.to_string())),
    });
    alt((map(escape, String::from), typed)).parse(input)
}

fn comment(input: &str) -> Respelled<'_> {
    value(String::new(), (char('%'), take_till(|c| c == '\n'))).parse(input)
}

fn environment(input: &str) -> Respelled<'_> {
    value(String::new(), (alt((tag("\\begin{"), tag("\\end{"))), take_until("}"), char('}'))).parse(input)
}

/// A name or keyword in a font, with its subscript and primes: `\mathit{my\_sum}_{1}'`.
fn word(input: &str) -> Respelled<'_> {
    let letters = |input| {
        let plain = verify(anychar, |&c| lexer::continues_name(c) && c != '_');
        many1(alt((value('_', tag("\\_")), plain))).map(String::from_iter).parse(input)
    };
    let in_font = delimited((latex::font, space0), letters, (space0, char('}')));
    let greek = verify(latex::letter, |letter: &str| !matches!(letter, "λ" | "μ"));
    let subscript = preceded(char('_'), alt((delimited(char('{'), letters, char('}')), letters)));
    let suffix = alt((map(subscript, |text| format!("_{text}")), map(char('\''), String::from)));
    map((alt((in_font, greek, letters)), many0(suffix)), |(stem, suffixes)| stem + &suffixes.concat())
        .parse(input)
}

fn command(input: &str) -> Respelled<'_> {
    let name = alt((tag("not="), alpha1, recognize(anychar)));
    map_opt(preceded(char('\\'), name), |name: &str| {
        let printed = match name {
            "mod" => "%",
            "equiv" => "=",
            "[" | "]" | "text" | "textsf" | "mathsf" | "mathrm" | "mathbin" | "mathrel" => "",
            "{" | "}" | "_" => return None,
            // The language has no `∑`, so `\sum.sum` is a function.
            _ => return latex::printed(name).filter(|sign| !matches!(lexer::next(sign).1, Lexeme::Other(_))),
        };
        Some(printed.to_owned())
    })
    .parse(input)
}

fn grouping(input: &str) -> Respelled<'_> {
    value(String::new(), one_of("{}$~&")).parse(input)
}
