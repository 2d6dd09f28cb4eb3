//! A reduction sequence: one step a line, each with its rules or the substitution that it makes, and then the legend.

use super::compose::Composer;
use super::naming::{Policy, Ruler};
use super::page::{Block, Page};
use super::table;
use crate::derivation::{Gap, Part, Rewrite, Sequence};
use crate::limits::Limit;
use crate::notation::{Blanks, Inventory, Line, Printer, Sink, Token, Tokens};
use crate::options::{Format, Labels};

/// TeX reads a table whole before it sets any of it.
const MOST_ROWS_TYPESET: usize = 400;

impl<'a> Composer<'_, 'a> {
    pub fn sequence(self, sequence: &Sequence<'a>) -> Result<Page<'a>, Limit> {
        let shown = sequence
            .rewrites
            .iter()
            .flat_map(|rewrite| [rewrite.result].into_iter().chain(rewrite.substitution.map(|(_, z)| z)));
        let inventory = Inventory::of_phrases([sequence.start].into_iter().chain(shown));
        let printer = self.named_for(sequence, &inventory)?;
        let (mut tokens, arrow) = (printer.tokens(), printer.arena.line([sequence.arrow.into()]));
        let mut lines = vec![(&[][..], tokens.line(|out| printer.phrase(sequence.start, out)))];
        lines.extend(sequence.rewrites.iter().map(|rewrite| (arrow, line(rewrite, &printer, &mut tokens))));
        tokens.check()?;
        let definitions = printer.legend(&inventory, &Blanks::default(), &mut tokens)?;
        // A typesetter breaks a table itself, and a picture's page breaks between two. KaTeX can do neither.
        let rows = match printer.options.format {
            _ if self.measure.plain.is_some() => usize::MAX,
            Format::Latex | Format::Typst | Format::Html => MOST_ROWS_TYPESET,
            Format::Markdown => table::MOST_ROWS,
            _ => 1,
        };
        let tables = table::steps(&lines, rows, self.wrapper()).into_iter().chain(self.legend(&definitions));
        Ok(Page::of_blocks(tables.map(Block::Table)))
    }

    /// Following a step means seeing the term, so functions are named only if a step needs several lines.
    fn named_for(self, sequence: &Sequence<'a>, inventory: &Inventory<'a>) -> Result<Printer<'a>, Limit> {
        let (reluctant, unnamed) = (self.policies()[0], self.named(inventory, Policy::NONE)?);
        if reluctant.any.is_none() {
            return Ok(unnamed);
        }
        let mut ruler = Ruler::new(self.measure);
        let mut is_wide = |phrase| ruler.width(&unnamed, phrase) > self.measure.page.width;
        if sequence.rewrites.iter().any(|rewrite| is_wide(rewrite.result))
            || self.named(inventory, reluctant)?.abbreviations() > 0
        {
            return self.named(inventory, reluctant.with_copies_named(self.measure));
        }
        Ok(unnamed)
    }
}

/// What follows the arrow of `rewrite`.
fn line<'a>(rewrite: &Rewrite<'a>, printer: &Printer<'a>, tokens: &mut Tokens<'a>) -> Line<'a> {
    tokens.line(|out| {
        printer.phrase(rewrite.result, out);
        // A step deep inside a term is known by its outermost rule and its innermost.
        let names: Vec<_> = match &rewrite.rules[..] {
            _ if printer.options.labels == Labels::None => Vec::new(),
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
    })
}
