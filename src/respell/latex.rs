//! What LaTeX prints for its markup.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_while_m_n};
use nom::character::complete::{alpha1, anychar, char, digit1, one_of};
use nom::combinator::{map, map_opt, not, opt, recognize, value, verify};
use nom::sequence::{delimited, preceded, terminated};
use nom::{IResult, Parser};

use crate::error::nearest;
use crate::letters::{self, continues_name};

type Read<'s, T> = IResult<&'s str, T, ()>;

/// The commands that stand between two operands.
const OPERATORS: [&str; 18] = [
    "times", "cdot", "ast", "div", "bmod", "le", "leq", "ge", "geq", "ne", "neq", "lt", "gt", "land", "lor",
    "wedge", "vee", "equiv",
];

/// The markup that `input` starts with, as it prints.
pub fn markup(input: &str) -> Read<'_, String> {
    let braced = || delimited(char('{'), take_while_m_n(0, 80, |c| !matches!(c, '{' | '}')), char('}'));
    let index = map(preceded(char('_'), braced()), |index| format!("_{index}"));
    let star = value("*".to_owned(), alt((tag("^*"), tag("^{*}"))));
    let tight = map(delimited(char('{'), one_of(":.,=-+<>!@"), char('}')), String::from);
    let tie = value(" ".to_owned(), terminated(char('~'), not(char('>'))));
    let command = map_opt(preceded(char('\\'), alt((tag("not="), alpha1, recognize(anychar)))), printed);
    alt((value(String::new(), char('$')), letter, command, index, star, tight, tie)).parse(input)
}

/// A Greek letter or `\ell`, with the number that is its subscript: `\sigma_{12}` is `σ₁₂`.
pub fn letter(input: &str) -> Read<'_, String> {
    let named = |name| if name == "ell" { Some('ℓ') } else { letters::greek_letter(name) };
    let number = alt((terminated(digit1, not(alpha1)), delimited(char('{'), digit1, char('}'))));
    let (rest, (letter, index)) =
        (map_opt(preceded(char('\\'), alpha1), named), opt(preceded(char('_'), number))).parse(input)?;
    let index = index.unwrap_or_default().chars().filter_map(letters::subscript);
    Ok((rest, [letter].into_iter().chain(index).collect()))
}

/// `\textsf{` or the like, which prints as what stands before its `}` does.
pub fn font(input: &str) -> Read<'_, &str> {
    const MATH: [&str; 10] = ["it", "sf", "rm", "tt", "bf", "cal", "bin", "rel", "op", "ord"];
    let is_font = |name: &str| {
        name.starts_with("text")
            || matches!(name, "operatorname" | "mbox")
            || name.strip_prefix("math").is_some_and(|font| MATH.contains(&font))
    };
    delimited(char('\\'), verify(alpha1, is_font), char('{')).parse(input)
}

/// What LaTeX prints for `\name`.
pub fn printed(name: &str) -> Option<String> {
    let text = match name {
        "," | ";" | ":" | "!" | " " | "\n" | "\r" | "\t" | "\\" | "quad" | "qquad" => " ",
        "left" | "right" | "big" | "Big" | "bigl" | "bigr" | "Bigl" | "Bigr" => "",
        "(" | ")" | "displaystyle" | "mathstrut" => "",
        "{" | "}" | "_" | "%" | "&" => name,
        "bmod" => "%",
        "not=" => "≠",
        _ => return letters::printed_by(name),
    };
    Some(text.to_owned())
}

/// The name after each `\` in `text`, with what stands before and after that command.
pub fn commands(text: &str) -> impl Iterator<Item = (&str, &str, &str)> {
    text.match_indices('\\').filter_map(|(at, _)| {
        let read: Read<_> = alpha1(&text[at + 1..]);
        read.ok().map(|(after, name)| (&text[..at], name, after))
    })
}

/// The commands in `text` that are a slip away from `\lambda`, each with its offset.
pub fn near_lambda(text: &str) -> impl Iterator<Item = (usize, &str)> {
    const MOST_SLIPS: usize = 2;
    let is_near = |name| nearest(name, ["lambda"]).is_some_and(|(slips, _)| slips <= MOST_SLIPS);
    let near = commands(text).filter(move |&(_, name, _)| name != "lambda" && is_near(name));
    near.map(|(before, name, _)| (before.len(), name))
}

/// Whether `text` has an operator as `p.0 \times p.1` does, which would also read as a function of `times` and `p`.
pub fn has_operator(text: &str) -> bool {
    let is_infix = |&(before, name, after): &(&str, &str, &str)| {
        OPERATORS.contains(&name)
            && after.starts_with(' ')
            && before.trim_end().ends_with(|c| c == ')' || continues_name(c))
    };
    let words = || text.split(|c| c != '\\' && !continues_name(c));
    let mut infix = Vec::from_iter(commands(text).filter(is_infix).map(|(_, name, _)| name));
    infix.sort_unstable();
    infix.dedup();
    infix.into_iter().any(|name| words().all(|word| word != name))
}

/// Whether what stands in this environment is not LaTeX.
pub fn is_verbatim(environment: &str) -> bool {
    let name = environment.trim_end_matches('*').to_lowercase();
    name.contains("verbatim")
        || (name.ends_with("listing") && name != "listing")
        || ["minted", "comment", "alltt", "filecontents", "code", "spec"].contains(&&*name)
}
