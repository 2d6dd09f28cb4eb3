//! A block in plain words, for a reader who cannot see it.

use std::collections::VecDeque;
use std::fmt::Write;

use crate::layout::{Block, Tree};
use crate::notation::plain::Plain;
use crate::notation::{Line, Token};

/// `(1) ∅ ⊢ -1 ⇒ -1, by Neg, from (2). (2) ∅ ⊢ 1 ⇒ 1, by Num.` The conclusion comes first.
pub fn block(block: &Block) -> String {
    let piece = match block {
        Block::Piece(piece) => piece,
        Block::Table(table) => {
            let mut text = String::new();
            for cell in table.rows.iter().flatten() {
                text += if text.is_empty() {
                    ""
                } else if cell.continues {
                    " "
                } else {
                    "; "
                };
                text += &lines(&[cell.head, cell.body]);
            }
            return text;
        }
    };
    let mut text = piece.heading.map(|heading| line(heading) + " ").unwrap_or_default();
    let (mut waiting, mut number) = (VecDeque::from_iter(&piece.trees), 0);
    while let Some(tree) = waiting.pop_front() {
        number += 1;
        _ = write!(
            text,
            "({number}) {}",
            if tree.lines.is_empty() { "Premises".to_owned() } else { lines(&tree.lines) }
        );
        label(tree).into_iter().for_each(|label| _ = write!(text, ", by {label}"));
        for (nth, premise) in tree.premises().enumerate() {
            waiting.push_back(premise);
            _ = write!(text, "{} ({})", if nth == 0 { ", from" } else { " and" }, number + waiting.len());
        }
        text += if waiting.is_empty() { "." } else { ". " };
    }
    text
}

/// As the text format writes it, but that a blank does not tell how long its answer is.
pub fn line(line: &[Token]) -> String {
    let mut text = String::new();
    for token in line.iter().flat_map(Token::parts) {
        match *token {
            Token::Blank(blank) if blank.filled => text += &Plain::UNICODE.line(blank.answer),
            Token::Blank(_) => text += "[blank]",
            token => _ = Plain::UNICODE.write(token, &mut text),
        }
    }
    text
}

fn lines(all: &[Line]) -> String {
    let all = Vec::from_iter(all.iter().map(|tokens| line(tokens)));
    Vec::from_iter(all.iter().map(|text| text.trim()).filter(|text| !text.is_empty())).join(" ")
}

fn label(tree: &Tree) -> Option<String> {
    let labels = [tree.left_label.as_slice(), tree.label.as_slice()];
    Some(lines(&labels)).filter(|text| !text.is_empty())
}
