//! Signs, letters and scripts in TeX's math mode.

use std::borrow::Cow;
use std::fmt::{self, Display, Formatter, Write};

use super::{Face, Tex};
use crate::letters::{self, Reading, Segment, Spacing};
use crate::notation::{Gap, Token};

impl Tex<'_> {
    /// TeX spaces a sign by its kind, and the layout by the gaps that a course wrote around it, which ask for `wanted`.
    pub(super) fn symbol(
        self,
        sign: &str,
        wanted: Spacing,
        next: Option<&Token>,
        out: &mut Formatter,
    ) -> fmt::Result {
        let (tex, spacing) = match sign.parse().ok().and_then(letters::sign).filter(|_| sign != "′") {
            Some(known) => (known.tex, known.spacing),
            None => self.compound(sign),
        };
        let is_tight =
            |next: &Token| !matches!(next, Token::Gap(Gap::Relation | Gap::Operator | Gap::Arrow, _));
        match (wanted, next) {
            (Spacing::Relation, _) if spacing != wanted => write!(out, "\\mathrel{{{tex}}}"),
            (Spacing::Operator, _) if spacing != wanted => write!(out, "\\mathbin{{{tex}}}"),
            // Under babel's Spanish, a bare dot before a digit is a decimal comma.
            (_, Some(Token::Digits(_))) if sign == "." => out.write_str("{.}"),
            (_, Some(next)) if spacing != Spacing::None && is_tight(next) => write!(out, "{{{tex}}}"),
            // An operator's sign may be a term too, as `·` is the empty context.
            (Spacing::None, _) if spacing == Spacing::Operator && !sign.is_ascii() => {
                write!(out, "{{{tex}}}")
            }
            // A command's name must not run into a letter.
            (_, Some(next)) if next.is_name() && tex.ends_with(char::is_alphabetic) => write!(out, "{tex} "),
            _ => out.write_str(&tex),
        }
    }

    /// A sign of several parts. Relations in a row are one relation to TeX, and scripts change nothing.
    fn compound(self, sign: &str) -> (Cow<'static, str>, Spacing) {
        let parts = letters::segments(sign, Reading::Sign);
        let relation = |part: &Segment| match part {
            Segment::Sign(c) => letters::sign(*c).filter(|sign| sign.spacing == Spacing::Relation),
            _ => None,
        };
        let (base, scripts) =
            parts.split_at(parts.iter().take_while(|part| relation(part).is_some()).count());
        if base.is_empty() || !scripts.iter().all(Segment::is_script) {
            return (self.segments(&parts, Face::Upright, false).to_string().into(), Spacing::None);
        }
        let base: String = base.iter().filter_map(relation).map(|sign| sign.tex).collect();
        (format!("{base}{}", self.segments(scripts, Face::Upright, true)).into(), Spacing::Relation)
    }

    /// `parts` with no white between them. If `has_base`, what was last written takes their first scripts.
    pub(super) fn segments(self, parts: &[Segment], face: Face, has_base: bool) -> impl Display {
        fmt::from_fn(move |out| {
            // One base takes one subscript, and one run of primes or one superscript.
            let (mut is_lowered, mut is_raised) = (!has_base, !has_base);
            for (nth, part) in parts.iter().enumerate() {
                let is_taken = match part {
                    Segment::Subscript(_) => is_lowered,
                    Segment::Prime if parts[..nth].last() == Some(part) => false,
                    _ => part.is_script() && is_raised,
                };
                if is_taken || !part.is_script() {
                    (is_lowered, is_raised) = (false, false);
                    out.write_str(if is_taken { "{}" } else { "" })?;
                }
                is_lowered |= matches!(part, Segment::Subscript(_));
                is_raised |= matches!(part, Segment::Superscript(_) | Segment::Prime);
                self.segment(part, face, out)?;
                let is_latin = |next: &Segment| matches!(next, Segment::Letter(c) if c.is_ascii());
                if matches!(part, Segment::Letter(_) | Segment::Sign(_))
                    && parts.get(nth + 1).is_some_and(is_latin)
                {
                    out.write_char(' ')?;
                }
            }
            Ok(())
        })
    }

    fn segment(self, part: &Segment, face: Face, out: &mut Formatter) -> fmt::Result {
        match part {
            Segment::Letter(c)
                if c.is_ascii()
                    && let Face::Own(command) = face =>
            {
                write!(out, "{command}{{{c}}}")
            }
            Segment::Letter(c) | Segment::Sign(c) => tight(*c).fmt(out),
            Segment::Accented(c, accent) => {
                write!(out, "\\{}{{{}}}", accent.math.unwrap_or_default(), tight(*c))
            }
            Segment::Word(word) => self.word(word, face, out),
            Segment::Foreign(word) => {
                self.word(word, if face == Face::Italic { Face::Upright } else { face }, out)
            }
            Segment::Subscript(index) => write!(out, "_{}", script(index)),
            Segment::Superscript(index) => write!(out, "^{}", script(index)),
            Segment::Prime => out.write_char('\''),
        }
    }
}

/// A letter, a digit or a sign, with no white around it.
pub(super) fn tight(c: char) -> impl Display {
    fmt::from_fn(move |out| match letters::sign(c) {
        Some(sign) if sign.spacing != Spacing::None || matches!(c, ',' | ';') => {
            write!(out, "{{{}}}", sign.tex)
        }
        Some(sign) => out.write_str(&sign.tex),
        None => out.write_char(c),
    })
}

/// What follows `_` or `^`.
fn script(index: &str) -> impl Display {
    let character = |c: char| match letters::sign(c).map(|sign| sign.tex) {
        Some(command) if command.ends_with(char::is_alphabetic) => format!("{command} "),
        other => other.map_or_else(|| c.into(), Cow::into_owned),
    };
    fmt::from_fn(move |out| match index.as_bytes() {
        [c] if c.is_ascii_alphanumeric() => out.write_str(index),
        _ if letters::is_word(index) => write!(out, "{{\\mathit{{{index}}}}}"),
        _ => write!(out, "{{{}}}", String::from_iter(index.chars().map(character)).trim_end()),
    })
}
