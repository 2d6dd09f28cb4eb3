//! How each markup language spells a token. Users' text is escaped here and nowhere else.

pub mod html;
pub mod json;
pub mod tex;
pub mod typst;

use crate::letters;
use crate::notation::{Blank, Token, glyphs};

/// The room on either side of a blank's answer, inside a frame that adds `frame` on each side.
fn padding(blank: &Blank, label_scale: f32, frame: f32) -> f32 {
    let answer: f32 =
        blank.answer.iter().filter(|_| blank.filled).map(|&token| glyphs::width(token, label_scale)).sum();
    ((glyphs::room(blank, label_scale) - answer) / 2.0 - frame).max(0.0)
}

/// Whether the sign at `index`, which a gap follows, stands between two terms and is not the end of one.
fn is_infix(line: &[Token], index: usize) -> bool {
    let is_term = |sign: &str| {
        letters::is_bracket(sign) || matches!(sign, "⊤" | "∞") || letters::lone_letter(sign).is_some()
    };
    matches!(line[..=index], [Token::Symbol(sign)] | [.., Token::Gap(..), Token::Symbol(sign)] if !is_term(sign))
}
