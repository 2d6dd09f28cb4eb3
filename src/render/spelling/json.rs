//! Phrases as the strings of JSON, which are plain text.

use serde::{Serialize, Serializer, ser};

use crate::derivation::{Judgment, Phrase};
use crate::notation::Printer;
use crate::notation::plain::Plain;

/// A string that is spelled only as it is written.
pub enum Spelled<'r, 'a> {
    Phrase(&'r Printer<'a>, &'a Phrase<'a>),
    /// What a name stands for.
    Meaning(&'r Printer<'a>, &'a Phrase<'a>),
    Judgment(&'r Printer<'a>, &'r Judgment<'a>),
}

impl Serialize for Spelled<'_, '_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (Self::Phrase(printer, _) | Self::Meaning(printer, _) | Self::Judgment(printer, _)) = *self;
        let text = Plain::of(printer.options).text(printer.options.limits.output, |out| match *self {
            Self::Phrase(_, phrase) => printer.phrase(phrase, out),
            Self::Meaning(_, phrase) => printer.meaning(phrase, out),
            Self::Judgment(_, judgment) => {
                printer.judgment(judgment, out, |index, out| printer.slot(judgment, index, out))
            }
        });
        serializer.serialize_str(&text.map_err(|_| ser::Error::custom("too long"))?)
    }
}
