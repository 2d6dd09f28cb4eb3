//! Decides what kind of sign each terminal is, and what kind of gap each space.

use crate::derivation::{Break, Gap, Part, Phrases, Sign};
use crate::letters;
use crate::system::grammar::{Grammar, signs};
use crate::system::writing::Piece;

/// The pieces of one term or judgment, seen together.
pub struct Signs<'p, 'a> {
    pub pieces: &'p [Piece<'a>],
    pub grammar: &'a Grammar<'a>,
    pub phrases: &'a Phrases<'a>,
    /// Whether a sign that was declared in ASCII is set as the one that it stands for.
    pub is_typeset: bool,
    pub is_ascii: bool,
}

impl<'a> Signs<'_, 'a> {
    /// The part for the piece at `nth`, unless that is an operand.
    pub fn part(&self, nth: usize) -> Option<Part<'a>> {
        match self.pieces[nth] {
            Piece::Operand(..) => None,
            Piece::Terminal(terminal) => Some(Part::Sign(self.sign(nth, self.grammar[terminal].text))),
            Piece::Space => Some(self.gap(nth)),
        }
    }

    fn text(&self, nth: usize) -> Option<&'a str> {
        if let Piece::Terminal(terminal) = self.pieces.get(nth)? {
            Some(self.grammar[*terminal].text)
        } else {
            None
        }
    }

    fn is_space(&self, nth: usize) -> bool {
        self.pieces.get(nth) == Some(&Piece::Space)
    }

    /// The gap on either side of the piece at `nth`, if it is a sign that stands between spaces.
    fn infix(&self, nth: usize) -> Option<Gap> {
        let text = self.text(nth).filter(|text| {
            !text.starts_with(char::is_alphanumeric) && !letters::is_bracket(text) && *text != "…"
        })?;
        let gap = if letters::is_operator(text) { Gap::Operator } else { Gap::Relation };
        (self.is_space(nth + 1) && (self.is_space(nth.wrapping_sub(1)) || nth == 0 && gap == Gap::Relation))
            .then_some(gap)
    }

    fn gap(&self, nth: usize) -> Part<'a> {
        let is_keyword =
            |nth| self.text(nth).is_some_and(|text| text.starts_with(char::is_alphabetic) && text.is_ascii());
        match (self.infix(nth - 1), self.infix(nth + 1)) {
            (Some(gap), _) => Part::Gap(gap, Break::Poor),
            (_, Some(gap)) => Part::gap(gap),
            _ if self.text(nth - 1) == Some(",") => Part::gap(Gap::Comma),
            _ if is_keyword(nth - 1) => Part::TIE,
            _ if is_keyword(nth + 1) || self.text(nth - 1) == Some(";") => Part::Gap(Gap::Word, Break::Good),
            _ => Part::SPACE,
        }
    }

    fn sign(&self, nth: usize, text: &'a str) -> Sign<'a> {
        let is_infix = self.infix(nth).is_some();
        let has_tight = |sign| {
            (0..self.pieces.len()).any(|nth| self.text(nth) == Some(sign) && self.infix(nth).is_none())
        };
        let typeset = match text {
            "-" if !is_infix => Some("−"),
            // Its ASCII would be read as another of the file's signs. Brackets are told apart by their places.
            _ if self.is_ascii
                && !text.is_ascii()
                && !letters::is_bracket(text)
                && text != "≡"
                && self.is_own(text)
                && self.is_own(letters::ascii_signs(text).trim()) =>
            {
                return Sign::Symbol(if text == "¬" {
                    "not "
                } else {
                    self.phrases.keep(&letters::escaped(text))
                });
            }
            _ if !self.is_typeset => None,
            "<" | ">" if !is_infix && has_tight("<") && has_tight(">") => {
                Some(if text == "<" { "⟨" } else { "⟩" })
            }
            "*" if !is_infix => None,
            "\\" if is_infix => None,
            _ => signs::typeset(text).filter(|sign| !self.is_own(sign)).map(|sign| self.phrases.keep(&sign)),
        };
        match typeset.unwrap_or(text) {
            digits if digits.bytes().all(|c| c.is_ascii_digit()) => Sign::Digits(digits),
            word if word.starts_with(|c: char| c.is_alphanumeric() && letters::greek_name(c).is_none()) => {
                Sign::Keyword(word)
            }
            symbol => Sign::Symbol(symbol),
        }
    }

    fn is_own(&self, sign: &str) -> bool {
        self.grammar.terminal(sign).is_some_and(|terminal| self.grammar[terminal].is_own)
    }
}
