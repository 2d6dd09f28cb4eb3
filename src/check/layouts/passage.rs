//! Copies the stretches of a file that make up one line, in plain signs.

use super::vocabulary::Vocabulary;
use crate::language::syntax::respell::plain_letters;
pub use crate::respell::Passage;
use crate::respell::{Dress, Speller, latex};
use crate::source::Span;

pub struct Copier<'c> {
    pub text: &'c str,
    pub vocabulary: &'c Vocabulary<'c>,
    pub dress: Dress,
}

/// What `text` may be written in. If plain, a judgment such as `\emptyset \vdash …` would pass for a heading.
pub fn dresses(text: &str, vocabulary: &Vocabulary) -> &'static [Dress] {
    let mut signs = latex::commands(text).filter_map(|(_, name, _)| latex::printed(name));
    let is_latex = signs.any(|sign| vocabulary.has_judgment_sign(&sign)) || latex::has_operator(text);
    &Dress::ALL[usize::from(is_latex)..]
}

impl Copier<'_> {
    /// The stretches of the file at `spans`, as one line. One that ends in `\` goes on in the same word.
    pub fn passage(&self, spans: impl IntoIterator<Item = Span>) -> Passage {
        let mut passage = Passage::default();
        for span in spans {
            let is_sign_of_number = passage.text.ends_with('-')
                && self.text[span.start..].starts_with(|c: char| c.is_ascii_digit());
            let cut = passage.text.strip_suffix('\\');
            if cut.is_some_and(|word| !word.is_empty() && !word.ends_with([' ', '.', '(', '[', '<'])) {
                passage.text.pop();
            } else if !passage.text.is_empty() && !is_sign_of_number {
                passage.text.push(' ');
            }
            self.copy(span, &mut passage);
        }
        if self.vocabulary.has_own_lexer {
            passage.text = plain_letters(&passage.text).into_owned();
        }
        passage.trimmed()
    }

    /// A control character is not copied, since a finding may quote the line on a terminal.
    fn copy(&self, span: Span, passage: &mut Passage) {
        let speller = Speller { terminals: &self.vocabulary.terminals, dress: self.dress };
        let (is_control, mut start) = (|c: char| c.is_control() && !c.is_whitespace(), span.start);
        for stretch in self.text[span.start..span.end].split_inclusive(is_control) {
            let said = stretch.trim_end_matches(is_control);
            speller.copy(said, start, passage);
            start += stretch.len();
            if said.len() < stretch.len() {
                passage.text.push(char::REPLACEMENT_CHARACTER);
                passage.resume_at(start);
            }
        }
    }
}
