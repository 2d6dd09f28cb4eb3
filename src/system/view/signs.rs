//! Decides what kind of sign each terminal is, and what kind of gap each space.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::derivation::{Break, Gap, Part, Phrases, Sign};
use crate::letters::{self, Spacing};
use crate::options::Options;
use crate::system::grammar::{Grammar, TerminalId, signs};
use crate::system::writing::Piece;

pub struct Signs<'a> {
    grammar: &'a Grammar<'a>,
    phrases: &'a Phrases<'a>,
    /// Whether a sign that was declared in ASCII is set as the one that it stands for.
    is_typeset: bool,
    is_ascii: bool,
    known: RefCell<FxHashMap<Vec<Place>, Parts<'a>>>,
}

/// The part for each piece, unless that is an operand.
type Parts<'a> = Rc<[Option<Part<'a>>]>;

/// A piece, as far as the signs beside it care.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    Terminal(TerminalId),
    Space,
    Operand,
}

/// The pieces of one term or judgment, seen together.
struct Run<'r, 'a> {
    signs: &'r Signs<'a>,
    places: &'r [Place],
}

impl<'a> Signs<'a> {
    pub fn new(grammar: &'a Grammar<'a>, phrases: &'a Phrases<'a>, options: &Options) -> Self {
        let is_plain = options.format.is_plain();
        Self {
            grammar,
            phrases,
            is_typeset: !is_plain,
            is_ascii: options.ascii && is_plain,
            known: RefCell::default(),
        }
    }

    pub fn among(&self, pieces: &[Piece<'a>]) -> Parts<'a> {
        let places = pieces.iter().map(|piece| match *piece {
            Piece::Terminal(terminal) => Place::Terminal(terminal),
            Piece::Space => Place::Space,
            Piece::Operand(..) => Place::Operand,
        });
        let parts = |places: &Vec<Place>| {
            (0..places.len()).map(|nth| Run { signs: self, places }.part(nth)).collect()
        };
        Rc::clone(self.known.borrow_mut().entry(places.collect()).or_insert_with_key(parts))
    }
}

impl<'a> Run<'_, 'a> {
    fn part(&self, nth: usize) -> Option<Part<'a>> {
        match self.places[nth] {
            Place::Space => Some(self.gap(nth)),
            _ => self.text(nth).map(|text| Part::Sign(self.sign(nth, text))),
        }
    }

    fn text(&self, nth: usize) -> Option<&'a str> {
        if let Place::Terminal(terminal) = self.places.get(nth)? {
            Some(self.signs.grammar[*terminal].text)
        } else {
            None
        }
    }

    fn is_space(&self, nth: usize) -> bool {
        self.places.get(nth) == Some(&Place::Space)
    }

    /// The gap on either side of the piece at `nth`, if it is a sign that stands between spaces.
    fn infix(&self, nth: usize) -> Option<Gap> {
        let text = self.text(nth).filter(|text| {
            !text.starts_with(char::is_alphanumeric) && !letters::is_bracket(text) && *text != "…"
        })?;
        let gap = if letters::is_operator(&signs::typeset(text).unwrap_or_else(|| text.to_owned())) {
            Gap::Operator
        } else {
            Gap::Relation
        };
        let leads = nth == 0 && gap == Gap::Relation && !self.is_prefix(nth);
        (self.is_space(nth + 1) && (self.is_space(nth.wrapping_sub(1)) || leads)).then_some(gap)
    }

    /// Whether it starts its term, and is a sign such as `□` or `∀` that is no relation.
    fn is_prefix(&self, nth: usize) -> bool {
        let is_sign = |text: &&str| {
            !text.is_ascii() && !text.contains(char::is_alphabetic) && !letters::is_bracket(text)
        };
        let sign = self.text(nth).filter(is_sign).and_then(|text| letters::sign(text.parse().ok()?));
        nth == 0 && sign.is_some_and(|sign| sign.spacing == Spacing::None)
    }

    fn gap(&self, nth: usize) -> Part<'a> {
        let is_keyword =
            |nth| self.text(nth).is_some_and(|text| text.starts_with(char::is_alphabetic) && text.is_ascii());
        match (self.infix(nth - 1), self.infix(nth + 1)) {
            (Some(gap), _) => Part::Gap(gap, Break::Poor),
            (_, Some(gap)) => Part::gap(gap),
            _ if self.text(nth - 1) == Some(",") => Part::gap(Gap::Comma),
            _ if self.is_prefix(nth - 1) && self.text(nth + 1).is_none() => Part::gap(Gap::Comma),
            _ if is_keyword(nth - 1) => Part::TIE,
            _ if is_keyword(nth + 1) || self.text(nth - 1) == Some(";") => Part::Gap(Gap::Word, Break::Good),
            _ => Part::SPACE,
        }
    }

    fn sign(&self, nth: usize, text: &'a str) -> Sign<'a> {
        let is_infix = self.infix(nth).is_some();
        let has_tight = |sign| {
            (0..self.places.len()).any(|nth| self.text(nth) == Some(sign) && self.infix(nth).is_none())
        };
        let typeset = match text {
            "-" if !is_infix => Some("−"),
            // Its ASCII would be read as another of the file's signs. Brackets are told apart by their places.
            _ if self.signs.is_ascii
                && !text.is_ascii()
                && !letters::is_bracket(text)
                && text != "≡"
                && self.is_own(text)
                && self.is_own(letters::ascii_signs(text).trim()) =>
            {
                return Sign::Symbol(if text == "¬" {
                    "not "
                } else {
                    self.signs.phrases.keep(&letters::escaped(text))
                });
            }
            _ if !self.signs.is_typeset => None,
            "<" | ">" if !is_infix && has_tight("<") && has_tight(">") => {
                Some(if text == "<" { "⟨" } else { "⟩" })
            }
            // A star that ends its term is Kleene's.
            "*" if nth + 1 == self.places.len() && self.places[..nth].last() == Some(&Place::Operand) => {
                Some("^*")
            }
            "*" if !is_infix => None,
            "\\" if is_infix => None,
            _ => signs::typeset(text)
                .filter(|sign| !self.is_own(sign))
                .map(|sign| self.signs.phrases.keep(&sign)),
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
        self.signs.grammar.terminal(sign).is_some_and(|terminal| self.signs.grammar[terminal].is_own)
    }
}
