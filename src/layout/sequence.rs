//! A reduction sequence: one step a line, each with its rules or the substitution that it makes, and then the legend.

use super::compose::Composer;
use super::measure::Distance;
use super::naming::{Policy, Ruler};
use super::page::{Block, Page};
use super::table;
use crate::derivation::{Gap, Part, Rewrite, Sequence, StepId};
use crate::limits::Limit;
use crate::notation::{Blank, BlankName, Blanks, Definition, Hole, Inventory, Line, Printer, Sink, Token};
use crate::options::{Format, Labels};

/// TeX reads a table whole before it sets any of it.
const MOST_ROWS_TYPESET: usize = 400;

/// A term of a reduction, before any line is broken. The first has no arrow.
#[derive(Clone, Copy)]
pub struct Link<'a> {
    pub arrow: Line<'a>,
    pub term: Line<'a>,
    /// The rules or the substitution that lead to it.
    pub remark: Line<'a>,
}

impl<'a> Composer<'_, 'a> {
    /// In `blanks`, a step has the number of the term that it leads to.
    pub fn sequence(self, sequence: &Sequence<'a>, blanks: &Blanks) -> Result<Page<'a>, Limit> {
        // A student could not know a name that stands only in blanks.
        let (mut links, definitions) = self.links(sequence, blanks.holes.is_empty())?;
        if !blanks.holes.is_empty() {
            self.leave_blank(&mut links, sequence, blanks);
        }
        let legend = self.legend(&definitions).into_iter().map(Block::Table);
        Ok(Page::of_blocks(self.chain(&links).chain(legend)))
    }

    /// `sequence` as a person wrote it, with a marker's `marks` beside its terms.
    pub fn marked_sequence(
        self,
        sequence: &Sequence<'a>,
        marks: &[Option<&'a str>],
    ) -> Result<Vec<Block<'a>>, Limit> {
        let (mut links, _) = self.links(sequence, false)?;
        for (link, mark) in links.iter_mut().zip(marks) {
            let mark = mark.map(Token::Alert);
            link.remark = self.joined(link.remark, Gap::Word, mark.as_slice());
        }
        Ok(self.chain(&links).collect())
    }

    /// Each term of `sequence`, and the legend. Unless it `may_name` them, long terms are written out.
    pub fn links(
        self,
        sequence: &Sequence<'a>,
        may_name: bool,
    ) -> Result<(Vec<Link<'a>>, Vec<Definition<'a>>), Limit> {
        let shown = sequence
            .rewrites
            .iter()
            .flat_map(|rewrite| [rewrite.result].into_iter().chain(rewrite.substitution.map(|(_, z)| z)));
        let inventory = Inventory::of_phrases([sequence.start].into_iter().chain(shown));
        let printer = match may_name {
            true => self.named_for(sequence, &inventory)?,
            false => self.named(&inventory, Policy::NONE)?,
        };
        let (mut tokens, arrow) = (printer.tokens(), printer.arena.line([sequence.arrow.into()]));
        let start = tokens.line(|out| printer.phrase(sequence.start, out));
        let mut links = vec![Link { arrow: &[], term: start, remark: &[] }];
        links.extend(sequence.rewrites.iter().map(|rewrite| Link {
            arrow,
            term: tokens.line(|out| printer.phrase(rewrite.result, out)),
            remark: tokens.line(|out| remark(rewrite, &printer, out)),
        }));
        tokens.check()?;
        Ok((links, printer.legend(&inventory, &Blanks::default(), &mut tokens)?))
    }

    fn chain(self, links: &[Link<'a>]) -> impl Iterator<Item = Block<'a>> + use<'a> {
        let line = |link: &Link<'a>| (link.arrow, self.joined(link.term, Gap::Wide, link.remark));
        // A typesetter breaks a table itself, and a picture's page breaks between two. KaTeX can do neither.
        let rows = match self.printer.options.format {
            _ if self.measure.plain.is_some() => usize::MAX,
            Format::Latex | Format::Typst | Format::Html => MOST_ROWS_TYPESET,
            Format::Markdown => table::MOST_ROWS,
            _ => 1,
        };
        table::steps(&Vec::from_iter(links.iter().map(line)), rows, self.wrapper())
            .into_iter()
            .map(Block::Table)
    }

    fn joined(self, first: Line<'a>, gap: Gap, second: &[Token<'a>]) -> Line<'a> {
        let gap = (!first.is_empty()).then_some(Token::gap(gap));
        match second {
            [] => first,
            _ => self.printer.arena.line(first.iter().copied().chain(gap).chain(second.iter().copied())),
        }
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

    fn leave_blank(self, links: &mut [Link<'a>], sequence: &Sequence<'a>, blanks: &Blanks) {
        let (arena, is_outline) = (self.printer.arena, self.printer.options.format == Format::Outline);
        let is_blank = |nth: usize, hole| blanks.holes.contains(StepId(nth as u32), hole);
        let [term_room, rule_room] = self.rooms(links, is_blank);
        let blank = |answer: Line<'a>, name, room| match blanks.filled {
            true if is_outline => answer,
            false if is_outline => &[Token::Symbol("?")],
            filled => arena.line([arena.blank(Blank { answer, filled, name, room })]),
        };
        for (nth, rewrite) in (1..).zip(&sequence.rewrites) {
            let (link, id) = (&mut links[nth], StepId(nth as u32));
            if is_blank(nth, Hole::Slot(0)) {
                link.term = blank(link.term, BlankName::Slot(id, 0), term_room);
            }
            if is_blank(nth, Hole::Rule) {
                // A box for several names is taller, which would be a hint.
                let names = if blanks.filled { link.remark } else { &link.remark[..1] };
                link.remark = blank(names, BlankName::Rule(id), rule_room);
            }
            if rewrite.substitution.is_some() {
                let gives_away = is_blank(nth, Hole::Slot(0)) || is_blank(nth - 1, Hole::Slot(0));
                link.remark = if gives_away { &[] } else { link.remark };
            } else if is_outline && !link.remark.is_empty() {
                link.remark = self.joined(&[Token::Text("by")], Gap::Word, link.remark);
            }
        }
    }

    /// The room in a box for a term, and in one for rules: that of the longest answer, and more for a pen.
    fn rooms(self, links: &[Link<'a>], is_blank: impl Fn(usize, Hole) -> bool) -> [f32; 2] {
        let (measure, frame) = (self.measure, self.measure.columns(3));
        let longest = |hole, part: fn(&Link<'a>) -> Line<'a>| {
            let asked = links.iter().enumerate().filter(|(nth, _)| is_blank(*nth, hole));
            asked.map(|(_, link)| measure.width_of(part(link)) + measure.columns(2)).max().unwrap_or(0)
        };
        let for_pen = |width: Distance| if measure.plain.is_some() { width } else { width * 13 / 10 };
        let (term, rule) =
            (longest(Hole::Slot(0), |link| link.term), longest(Hole::Rule, |link| link.remark));
        let remarks = links.iter().map(|link| measure.width_of(link.remark)).max().unwrap_or(0);
        let arrow = links.last().map_or(0, |link| measure.width_of(link.arrow)) + measure.space();
        let line = measure.page.width - arrow - measure.indent - frame;
        let beside = line - measure.width(Token::gap(Gap::Wide)) - remarks.max(for_pen(rule) + frame);
        // Where a term leaves no room beside it, the rules go on the next line.
        let most = if term <= beside { beside } else { line };
        [for_pen(term).max(measure.columns(12)).min(most), for_pen(rule).min(line)]
            .map(|room| measure.units(room.max(1)))
    }
}

fn remark<'a>(rewrite: &Rewrite<'a>, printer: &Printer<'a>, out: &mut impl Sink<'a>) {
    // A step deep inside a term is known by its outermost rule and its innermost.
    let names: Vec<_> = match &rewrite.rules[..] {
        _ if printer.options.labels == Labels::None => Vec::new(),
        [first, _, _, .., last] => {
            vec![printer.arena.rule(*first), Token::Symbol("…"), printer.arena.rule(*last)]
        }
        rules => rules.iter().map(|&rule| printer.arena.rule(rule)).collect(),
    };
    for (nth, name) in names.into_iter().enumerate() {
        out.push_all(if nth == 0 { &[] } else { &[Token::Symbol(","), const { Token::gap(Gap::Comma) }] });
        out.push(name);
    }
    if let Some((name, value)) = rewrite.substitution {
        let (opening, closing) =
            ([Part::symbol("("), Part::sub(name)], [Part::sub(value), Part::symbol(")")]);
        printer.parts(&[&opening[..], &Part::infix(Gap::Relation, "←"), &closing].concat(), out);
    }
}
