//! The user's notes on steps. A short one stands beside its step, and a long one in the legend.

use super::legend::Definition;
use super::printer::Printer;
use super::token::{Label, LabelKind, Line, Token};
use crate::derivation::{Derivation, Gap};

impl<'a> Printer<'a> {
    /// From now on the notes of `derivation` that are too long print as labels.
    pub fn name_notes(&mut self, derivation: &Derivation<'a>, is_too_long: impl Fn(Token) -> bool) {
        let notes = derivation.walk().filter_map(|id| derivation[id].pointed.note);
        for note in notes.filter(|note| is_too_long(Token::Note(note))) {
            let number = self.long_notes.len() as u32 + 1;
            self.long_notes.entry(note).or_insert(number);
        }
    }

    /// What is `before` the `note`, and then an arrow and the note.
    pub(super) fn noted(&self, before: &[Token<'a>], note: &'a str) -> Token<'a> {
        let said = self.long_notes.get(note).map_or(Token::Note(note), |&number| Token::Label(label(number)));
        let gap = Token::gap(Gap::Relation);
        let (space, after) =
            (before.first().map(|_| [Token::Room(0.2), gap]), [Token::Symbol("←"), gap, said]);
        Token::Run(self.arena.line(before.iter().copied().chain(space.into_iter().flatten()).chain(after)))
    }

    /// The lines of the legend for the long ones.
    pub fn note_definitions(&self) -> Vec<Definition<'a>> {
        let words = |note: &'a str| -> Line<'a> {
            self.arena
                .line(note.split(' ').flat_map(|word| [Token::gap(Gap::Word), Token::Note(word)]).skip(1))
        };
        let mut notes = Vec::from_iter(&self.long_notes);
        notes.sort_by_key(|(_, number)| **number);
        let definition = |(&note, &number)| Definition {
            label: label(number),
            body: words(note),
            in_full: None,
            is_needed: true,
        };
        notes.into_iter().map(definition).collect()
    }
}

fn label(number: u32) -> Label<'static> {
    Label { kind: LabelKind::Note, letter: "note", number }
}
