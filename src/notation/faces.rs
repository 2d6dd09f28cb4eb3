//! How wide a token may be that a course's macros set. No TeX is run, so it is taken in the widest of the usual faces.

use ratex_font::FontId;

use super::glyphs;
use super::token::{Label, Token};
use crate::letters::Segment;
use crate::options::Macros;

/// Of a letter of Courier, the widest typewriter face, in ems.
const TYPEWRITER: f32 = 0.6;
/// Of the capitals and the small letters of a face of small capitals, against a roman's capitals.
const SMALL_CAPITALS: (f32, f32) = (1.09, 0.82);

/// How much wider than Computer Modern's the signs of Palatino are, as a share. Its `∅` is round, and so wider still.
const SIGNS: (f32, f32) = (0.1, 0.55);
/// How much wider a Greek or a script letter is in Times, in ems.
const LETTER: f32 = 0.1;

/// Which kinds of token are in a face that is not known.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Faces {
    keywords: bool,
    names: bool,
    rules: bool,
    /// A course with faces of its own may well have another font for its math.
    signs: bool,
}

impl Faces {
    pub const KNOWN: Self = Self { keywords: false, names: false, rules: false, signs: false };

    pub fn of(macros: &Macros) -> Self {
        let is_keyword =
            |sign: &String| sign.len() > 1 && sign.starts_with(|c: char| c.is_ascii_alphabetic());
        Self {
            keywords: macros.keyword.is_some() || macros.signs.keys().any(is_keyword),
            names: macros.name.is_some(),
            rules: macros.rule.is_some(),
            signs: macros.preamble.is_some()
                || [&macros.keyword, &macros.name, &macros.rule].into_iter().any(Option::is_some),
        }
    }

    /// How many ems wider than in its usual face `token` may be.
    pub fn excess(self, token: Token, rule_size: f32) -> f32 {
        let (size, usual): (_, fn(&str) -> Token) = match token {
            Token::Keyword(_) if self.keywords => (1.0, |word| Token::Keyword(word)),
            Token::Name(_) if self.names => (1.0, |word| Token::Name(word)),
            Token::Rule(_) if self.rules => (rule_size, |word| Token::Text(word)),
            Token::Symbol(sign) if self.signs => {
                return glyphs::width(token, 1.0) * if sign == "∅" { SIGNS.1 } else { SIGNS.0 };
            }
            Token::Meta(name) | Token::Label(Label { letter: name, .. })
                if self.signs && !name.starts_with(|c: char| c.is_ascii()) =>
            {
                return LETTER;
            }
            Token::Run(line) => return line.iter().map(|&token| self.excess(token, rule_size)).sum(),
            Token::Blank(blank) => {
                let room = glyphs::room(blank, rule_size);
                let spare =
                    room - glyphs::width(Token::Run(blank.answer), rule_size) - 2.0 * glyphs::BLANK_PADDING;
                return (self.excess(Token::Run(blank.answer), rule_size) - spare).max(0.0);
            }
            Token::Veiled(line) => return self.excess(Token::Run(&line[1..]), rule_size),
            _ => return 0.0,
        };
        let excess = |word: &str| (widest(word) - glyphs::width(usual(word), 1.0)).max(0.0);
        let parts = token.segments().into_iter().map(|part| match part {
            Segment::Word(word) => excess(word),
            Segment::Letter(c) if c.is_ascii() => excess(c.encode_utf8(&mut [0; 4])),
            _ => 0.0,
        });
        parts.sum::<f32>() * size
    }
}

fn widest(word: &str) -> f32 {
    let width =
        |font, c: char| ratex_font::get_char_metrics(font, c.into()).map_or(TYPEWRITER, |it| it.width as f32);
    let small_capital = |c: char| {
        let scale = if c.is_lowercase() { SMALL_CAPITALS.1 } else { SMALL_CAPITALS.0 };
        scale * width(FontId::MainRegular, c.to_ascii_uppercase())
    };
    let faces: [&dyn Fn(char) -> f32; 3] = [&|_| TYPEWRITER, &|c| width(FontId::MainBold, c), &small_capital];
    faces.into_iter().map(|face| word.chars().map(face).sum()).fold(0.0, f32::max)
}
