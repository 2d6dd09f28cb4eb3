//! A reduction sequence: one step a line, each with its rules or the substitution that it makes, and then the legend.

use super::compose::Composer;
use super::page::{Block, Page};
use super::{naming, table};
use crate::derivation::{Gap, Part, Sequence};
use crate::limits::Limit;
use crate::notation::{Blanks, Inventory, Sink, Token};

impl<'a> Composer<'_, 'a> {
    pub fn sequence(self, sequence: &Sequence<'a>) -> Result<Page<'a>, Limit> {
        let rewrites = || sequence.rewrites.iter();
        let shown = rewrites()
            .flat_map(|rewrite| [rewrite.result].into_iter().chain(rewrite.substitution.map(|(_, z)| z)));
        let inventory = Inventory::of_phrases([sequence.start].into_iter().chain(shown));
        // Following a step means seeing the term, so functions are named only if a step needs several lines.
        let (reluctant, width) = (self.policies()[0], self.measure.page.width);
        let mut printer = self.named(&inventory, reluctant)?;
        let is_wide = |phrase| naming::width(&printer, phrase, self.measure) > width;
        if printer.abbreviations() > 0
            || (reluctant.any.is_some() && rewrites().any(|rewrite| is_wide(rewrite.result)))
        {
            printer = self.named(&inventory, reluctant.with_copies_named(self.measure))?;
        }
        let (mut tokens, arrow) = (printer.tokens(), printer.arena.line([sequence.arrow.into()]));
        let mut lines = vec![(&[][..], tokens.line(|out| printer.phrase(sequence.start, out)))];
        lines.extend(rewrites().map(|rewrite| {
            let line = tokens.line(|out| {
                printer.phrase(rewrite.result, out);
                // A step deep inside a term is known by its outermost rule and its innermost.
                let names: Vec<_> = match &rewrite.rules[..] {
                    [first, _, _, .., last] => {
                        vec![printer.arena.rule(*first), Token::Symbol("…"), printer.arena.rule(*last)]
                    }
                    rules => rules.iter().map(|&rule| printer.arena.rule(rule)).collect(),
                };
                for (nth, name) in names.into_iter().enumerate() {
                    out.push_all(if nth == 0 {
                        &[const { Token::gap(Gap::Wide) }]
                    } else {
                        &[Token::Symbol(","), const { Token::gap(Gap::Comma) }]
                    });
                    out.push(name);
                }
                if let Some((name, value)) = rewrite.substitution {
                    let opening = [Part::gap(Gap::Wide), Part::symbol("("), Part::sub(name)];
                    let closing = [Part::sub(value), Part::symbol(")")];
                    printer.parts(&[&opening[..], &Part::infix(Gap::Relation, "←"), &closing].concat(), out);
                }
            });
            (arrow, line)
        }));
        let definitions = printer.legend(&inventory, &Blanks::default(), &mut tokens);
        if tokens.is_full() {
            return Err(Limit::Output);
        }
        let tables = table::list(&lines, self.wrapper()).into_iter().chain(self.legend(&definitions));
        Ok(Page::of_blocks(tables.map(Block::Table)))
    }
}
