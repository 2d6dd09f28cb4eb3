//! The frames on which nothing moves: the title, the program, the rules and a long legend.

use super::model::{DeckOptions, Element, Frame, LARGE, NEVER, Slide, TITLE};
use crate::derivation::{Derivation, Part};
use crate::layout::paginate::{Column, paginate};
use crate::layout::place::Item;
use crate::layout::{Composer, Distance, Measure, Piece, Size};
use crate::limits::Limit;
use crate::notation::{Definition, Gap, Line, Token};

/// Things that stay together on a slide, placed from their own top left corner.
struct Strip<'a> {
    size: Size,
    /// Between it and the strip above.
    gap: Distance,
    elements: Vec<Element<'a>>,
}

/// Beamer sets its own. This is for the other forms.
pub fn title<'a>(composer: Composer<'_, 'a>, deck: &DeckOptions) -> Vec<Frame<'a>> {
    let arena = composer.printer.arena;
    let words = |text: &str| {
        let words: Vec<_> = text
            .split_whitespace()
            .flat_map(|word| [Token::gap(Gap::Word), Token::Text(arena.keep(word))])
            .collect();
        arena.line(words.into_iter().skip(1))
    };
    let mut strips = lines(composer, words(deck.title()), TITLE, true);
    let author = strips.len();
    strips.extend(lines(composer, words(deck.author.as_deref().unwrap_or_default()), LARGE, true));
    strips.iter_mut().skip(author).take(1).for_each(|strip| strip.gap = 2 * Measure::EM);
    centred(&[], strips, composer.measure)
}

pub fn program<'a>(composer: Composer<'_, 'a>, derivation: &Derivation<'a>) -> Result<Vec<Frame<'a>>, Limit> {
    const MOST_LARGE_LINES: usize = 6;
    let (printer, mut tokens) = (composer.printer, composer.printer.tokens());
    let term = tokens.line(|out| printer.phrase(derivation.subject, out));
    let mut strips = lines(composer, term, LARGE, false);
    if strips.len() > MOST_LARGE_LINES {
        strips = lines(composer, term, 1.0, false);
    }
    let defined = derivation.definitions.iter().map(|&name| (name, name.parts));
    let given: Vec<_> =
        derivation.given.iter().map(|&(name, meaning)| (name, [Part::sub(meaning)])).collect();
    for (name, meaning) in defined.chain(given.iter().map(|(name, meaning)| (*name, &meaning[..]))) {
        let parts = [&[Part::sub(name)][..], &Part::infix(Gap::Relation, "="), meaning].concat();
        let line = tokens.line(|out| printer.parts(&parts, out));
        let mut more = lines(composer, line, 1.0, false);
        more.iter_mut().take(1).for_each(|strip| strip.gap = Measure::EM);
        strips.extend(more);
    }
    tokens.check()?;
    Ok(centred(&[Token::Text("The program")], strips, composer.measure))
}

pub fn rules<'a>(rows: Vec<Piece<'a>>, measure: &Measure) -> Vec<Frame<'a>> {
    let strips = rows.into_iter().map(|row| Strip::new(row.size, measure.piece_gap(), row.items(measure)));
    centred(&[Token::Text("The rules")], strips.collect(), measure)
}

pub fn legend<'a>(composer: Composer<'_, 'a>, definitions: &[Definition<'a>]) -> Vec<Frame<'a>> {
    let measure = composer.measure;
    let mut strips = Vec::new();
    for table in composer.legend(definitions) {
        let size = Size { height: measure.line, ..table.size(measure) };
        for row in table.items(measure).chunk_by(|a, b| a.y == b.y) {
            strips.push(Strip::new(size, measure.leading, row.iter().map(|&item| Item { y: 0, ..item })));
        }
    }
    centred(&[Token::Text("The names")], strips, measure)
}

impl<'a> Strip<'a> {
    fn new(size: Size, gap: Distance, items: impl IntoIterator<Item = Item<'a>>) -> Self {
        Self { size, gap, elements: items.into_iter().map(|item| Element::new(item, 0..NEVER)).collect() }
    }
}

/// A strip for each line that `line` wraps to.
fn lines<'a>(composer: Composer<'_, 'a>, line: Line<'a>, scale: f32, is_centred: bool) -> Vec<Strip<'a>> {
    let measure = composer.measure;
    let scaled = |distance: Distance| (distance as f32 * scale) as Distance;
    let page = Size { width: (measure.page.width as f32 / scale) as Distance, ..measure.page };
    let lines = Composer { measure: &Measure { page, ..*measure }, ..composer }.wrapped(line);
    let widest = measure.size_of(&lines).width;
    let strip = |item: Item<'a>| {
        let (x, width) = if is_centred { (0, item.size.width) } else { (item.x, widest) };
        let size = Size { width: scaled(width), height: scaled(measure.line) };
        let element = Element { scale, ..Element::new(Item { x: scaled(x), y: 0, size, ..item }, 0..NEVER) };
        Strip { size, gap: scaled(measure.leading), elements: vec![element] }
    };
    Item::lines(&lines, 0, 0, measure).map(strip).collect()
}

/// `strips` centred on as few slides as hold them.
fn centred<'a>(title: Line<'a>, strips: Vec<Strip<'a>>, measure: &Measure) -> Vec<Frame<'a>> {
    let frame = |column: Column<Strip<'a>>| {
        // The eye takes a little above the middle for the middle.
        let above = (measure.page.height - column.height) * 2 / 5;
        let elements = column.things.into_iter().flat_map(|(top, strip)| {
            let left = (measure.page.width - strip.size.width) / 2;
            strip.elements.into_iter().map(move |element| moved(element, left, above + top))
        });
        Frame::still(Slide { title, elements: elements.collect() })
    };
    let strips = strips.into_iter().map(|strip| (strip.gap, strip.size.height, strip));
    paginate(strips, measure.page.height).into_iter().map(frame).collect()
}

fn moved(element: Element<'_>, right: Distance, down: Distance) -> Element<'_> {
    Element { item: Item { x: element.item.x + right, y: element.item.y + down, ..element.item }, ..element }
}
