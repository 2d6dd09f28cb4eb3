//! The boxes of a drawn exercise, `[______]` and `[  2   ]`, whose brackets are no part of the answer.

use std::borrow::Cow;

use unicode_width::UnicodeWidthStr;

use crate::check::layouts::brackets;

/// A box that `derive` draws is so many columns wide, or a multiple of it.
const STEP: usize = 6;
/// So many pairs of brackets in a line are tried both as a box and not.
const MOST_DOUBTED: usize = 4;

/// What is known of the boxes in one derivation.
#[derive(Clone, Copy)]
pub enum Boxes {
    None,
    Possible,
    Seen,
}

/// The offsets of a `[` and its `]`.
type Pair = (usize, usize);

impl Boxes {
    /// For a drawn tree with these lines.
    pub fn among<'t>(mut lines: impl Iterator<Item = &'t str>) -> Self {
        let has_box = |text: &str| pairs(text).into_iter().any(|pair| is_box(text, pair));
        if lines.any(has_box) { Self::Seen } else { Self::Possible }
    }

    /// The ways to read `text`, the likeliest first. Each has every character at its old offset.
    pub fn variants(self, text: &str) -> Vec<Cow<'_, str>> {
        let (sure, mut doubted): (Vec<_>, Vec<_>) =
            pairs(text).into_iter().partition(|&pair| is_box(text, pair));
        doubted.truncate(if let Self::None = self { 0 } else { MOST_DOUBTED });
        let fits = |(nth, &(open, close)): (usize, &Pair)| {
            usize::from(text[open + 1..close].width().is_multiple_of(STEP)) << nth
        };
        let likeliest = if let Self::Seen = self { doubted.iter().enumerate().map(fits).sum() } else { 0 };
        let variant = |choice: usize| {
            let chosen = doubted.iter().enumerate().filter(|(nth, _)| (choice ^ likeliest) >> nth & 1 == 1);
            chosen
                .map(|(_, pair)| pair)
                .chain(&sure)
                .fold(Cow::Borrowed(text), |text, &pair| unboxed(text, pair))
        };
        (0..1 << doubted.len()).map(variant).collect()
    }
}

/// The brackets that do not follow what they could extend.
fn pairs(text: &str) -> Vec<Pair> {
    let mut pairs = brackets(text);
    let follows_term =
        |start: usize| text[..start].ends_with(|c: char| c.is_alphanumeric() || "])}'∅".contains(c));
    pairs.retain(|&(start, end)| end > start + 1 && !follows_term(start));
    pairs
}

fn is_box(text: &str, (open, close): Pair) -> bool {
    let inside = &text[open + 1..close];
    inside.ends_with("__")
        || inside.starts_with("__")
        || (inside.ends_with(' ') && inside.width().is_multiple_of(STEP))
}

fn unboxed(text: Cow<'_, str>, (open, close): Pair) -> Cow<'_, str> {
    let (mut text, is_padding) = (text.into_owned(), |c| matches!(c, '_' | ' '));
    let inside = &text[open + 1..close];
    let (start, answer) =
        (inside.len() - inside.trim_start_matches(is_padding).len(), inside.trim_matches(is_padding));
    let (start, answer) = if answer.is_empty() { (0, "?") } else { (start, answer) };
    let bare =
        [&" ".repeat(1 + start), answer, &" ".repeat(1 + inside.len() - start - answer.len())].concat();
    text.replace_range(open..=close, &bare);
    Cow::Owned(text)
}
