//! What a document must load to set its tokens.

use rustc_hash::FxHashSet;

use super::Tex;
use crate::letters::{self, Reading, Segment};
use crate::notation::Token;

#[derive(Default)]
pub struct Needs<'a> {
    pub amssymb: bool,
    /// The first letter that Computer Modern lacks, if there is one.
    pub foreign: Option<char>,
    seen: FxHashSet<(&'a str, Reading)>,
}

impl<'a> Needs<'a> {
    /// A sign that the course has a macro for is the course's to provide.
    pub fn add(&mut self, token: Token<'a>, tex: Tex) {
        if let Token::Run(line) | Token::Veiled(line) = token {
            return line.iter().for_each(|&token| self.add(token, tex));
        }
        if !token.text().is_some_and(|text| !text.0.is_ascii() && self.seen.insert(text)) {
            return;
        }
        let is_ams = |c| letters::sign(c).is_some_and(|sign| sign.needs_amssymb);
        for part in tex.own(token).map_or_else(|| token.segments(), |(_, scripts)| scripts) {
            match part {
                Segment::Sign(c) | Segment::Accented(c, _) => self.amssymb |= is_ams(c),
                Segment::Subscript(index) | Segment::Superscript(index) => {
                    self.amssymb |= index.contains(is_ams)
                }
                Segment::Foreign(word) => {
                    let first = word.chars().find(|&c| letters::is_foreign(c));
                    self.foreign = self.foreign.or(first).or(word.chars().find(|c| !c.is_ascii()));
                }
                Segment::Letter(_) | Segment::Word(_) | Segment::Prime => {}
            }
        }
    }

    /// What LaTeX with a letter beyond Computer Modern needs.
    pub fn warning(&self) -> Option<String> {
        self.foreign.map(|letter| {
            format!("pdflatex cannot set `{letter}`: compile with xelatex or lualatex, and a main font that has it")
        })
    }
}
