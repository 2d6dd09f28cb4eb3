//! A marked derivation: its heading, its trees, the writer's legend, and the comments.

use super::compose::Composer;
use super::page::{Block, Page};
use super::table;
use crate::derivation::{Marked, Part, Phrase};
use crate::limits::Limit;
use crate::notation::{Blanks, Definition, Label, LabelKind, Token};

impl<'a> Composer<'_, 'a> {
    pub fn marked(self, marked: &Marked<'a>) -> Result<Page<'a>, Limit> {
        let (printer, mut tokens) = (self.printer, self.printer.tokens());
        // A page that holds it says the summary itself.
        let mut blocks =
            Vec::from_iter(self.heading(&marked.heading).filter(|_| !printer.options.is_part_of_page));
        for derivation in &marked.derivations {
            let fitted = self.as_measured(derivation, &Blanks::default(), &tokens)?;
            tokens = fitted.rest.clone();
            blocks.append(&mut fitted.page().blocks);
        }
        let definition = |(&(letter, body), number): (&(&'a str, &'a Phrase<'a>), u32)| {
            let label = Label { kind: LabelKind::Defined, letter, number };
            Definition {
                label,
                body: tokens.line(|out| printer.phrase(body, out)),
                in_full: None,
                is_needed: false,
            }
        };
        let definitions = Vec::from_iter(marked.legend.iter().zip(1..).map(definition));
        blocks.extend(self.legend(&definitions).into_iter().map(Block::Table));
        let mut rows = Vec::new();
        for comment in &marked.comments {
            // Typeset tables run on with no gap, so an empty row parts it from what is above.
            rows.extend(
                self.measure.plain.is_none().then(|| (&[][..], printer.arena.line([Token::Text("")]))),
            );
            // A typeset table leaves no room after a head, which is usually a relation.
            let room = self.measure.plain.is_none().then_some(Token::Room(0.4));
            let mark = printer
                .arena
                .line(comment.mark.into_iter().flat_map(|mark| [Token::Alert(mark)].into_iter().chain(room)));
            rows.push((mark, tokens.line(|out| printer.phrase(comment.words, out))));
            let contrast = comment.contrast.into_iter().flatten();
            for (word, phrase) in ["Expected:", "Found:"].into_iter().zip(contrast) {
                let parts = [Part::text(word), Part::TIE, Part::sub(phrase)];
                rows.push((&[], tokens.line(|out| printer.parts(&parts, out))));
            }
        }
        blocks.extend(table::list(&rows, self.wrapper()).into_iter().map(Block::Table));
        tokens.check().map(|()| Page::of_blocks(blocks.into_iter()))
    }
}
