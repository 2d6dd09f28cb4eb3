//! How each markup language spells a token. Users' text is escaped here and nowhere else.

pub mod html;
pub mod json;
pub mod tex;
pub mod typst;

use crate::letters::{self, Spacing};
use crate::notation::{Gap, Token};

/// How the gaps around the sign at `index` space it, if it stands between two terms and is not one of them.
fn infix(line: &[Token], index: usize) -> Spacing {
    let is_operator = |sign: &str| {
        let is_spaced = |c| letters::sign(c).is_some_and(|sign| sign.spacing != Spacing::None);
        sign.starts_with(is_spaced) || letters::is_operator(sign) || sign.starts_with('|')
    };
    let is_relation = |sign: &str| {
        sign.chars().next().and_then(letters::sign).is_some_and(|sign| sign.spacing == Spacing::Relation)
    };
    match (line[..index].last(), &line[index..]) {
        (_, [Token::Symbol(sign), ..])
            if letters::is_bracket(sign) || letters::lone_letter(sign).is_some() =>
        {
            Spacing::None
        }
        // The gap after it is that of the next sign, as in `⊤ ∧ A`.
        (_, [Token::Symbol(sign), _, Token::Symbol(next), after @ ..])
            if !is_relation(sign) && is_operator(next) && matches!(after, [] | [Token::Gap(..), ..]) =>
        {
            Spacing::None
        }
        (None | Some(Token::Gap(..)), [_, Token::Gap(Gap::Relation, _), ..]) => Spacing::Relation,
        (None | Some(Token::Gap(..)), [_, Token::Gap(Gap::Operator, _), ..]) => Spacing::Operator,
        _ => Spacing::None,
    }
}
