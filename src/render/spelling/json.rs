//! Phrases as the strings of JSON, which are plain text.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use serde::{Serialize, Serializer, ser};

use crate::derivation::{Class, Phrase, PhraseId};
use crate::notation::Printer;
use crate::notation::plain::{Plain, Text};

/// Spells the strings of one document, whose nodes repeat much of each other.
pub struct Speller<'r, 'a> {
    pub printer: &'r Printer<'a>,
    text: RefCell<Text>,
    /// Each term of a judgment is spelled once, since a recursion is about the same few throughout.
    terms: RefCell<FxHashMap<PhraseId, Rc<String>>>,
}

/// A string that is spelled only as it is written.
pub enum Spelled<'r, 'a> {
    Phrase(&'r Speller<'r, 'a>, &'a Phrase<'a>),
    /// What a name stands for.
    Meaning(&'r Speller<'r, 'a>, &'a Phrase<'a>),
}

impl<'r, 'a> Speller<'r, 'a> {
    pub fn new(printer: &'r Printer<'a>) -> Self {
        let text = Text::new(Plain::of(printer.options), printer.options.limits.output);
        Self { printer, text: RefCell::new(text), terms: RefCell::default() }
    }

    pub fn phrase(&'r self, phrase: &'a Phrase<'a>) -> Spelled<'r, 'a> {
        Spelled::Phrase(self, phrase)
    }

    pub fn meaning(&'r self, phrase: &'a Phrase<'a>) -> Spelled<'r, 'a> {
        Spelled::Meaning(self, phrase)
    }

    /// What is in a slot of a judgment.
    pub fn slot<E: ser::Error>(&self, phrase: &'a Phrase<'a>) -> Result<Rc<String>, E> {
        if let Some(known) = self.terms.borrow().get(&phrase.id) {
            return Ok(Rc::clone(known));
        }
        let text = Rc::new(self.text(|out| self.printer.phrase(phrase, out))?);
        if phrase.sort.is_some_and(|sort| sort.class == Class::Term) {
            self.terms.borrow_mut().insert(phrase.id, Rc::clone(&text));
        }
        Ok(text)
    }

    /// What `print` pushes. It must not itself use this speller.
    pub fn text<E: ser::Error>(&self, print: impl FnOnce(&mut Text)) -> Result<String, E> {
        self.text.borrow_mut().next(print).ok_or_else(|| E::custom("too long"))
    }
}

impl Serialize for Spelled<'_, '_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&match *self {
            Self::Phrase(speller, phrase) => speller.text(|out| speller.printer.phrase(phrase, out))?,
            Self::Meaning(speller, phrase) => speller.text(|out| speller.printer.meaning(phrase, out))?,
        })
    }
}
