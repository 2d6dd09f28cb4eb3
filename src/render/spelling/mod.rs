//! How each markup language spells a token. Users' text is escaped here and nowhere else.

pub mod html;
pub mod tex;
pub mod typst;

use crate::notation::{Blank, glyphs};

/// The room on either side of a blank's answer, inside a frame that adds `frame` on each side.
fn padding(blank: &Blank, label_scale: f32, frame: f32) -> f32 {
    let answer: f32 =
        blank.answer.iter().filter(|_| blank.filled).map(|&token| glyphs::width(token, label_scale)).sum();
    ((glyphs::room(blank, label_scale) - answer) / 2.0 - frame).max(0.0)
}
