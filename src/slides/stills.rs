//! The frames on which nothing moves: the title, the goal, the rules and a long legend.

use super::model::{DeckOptions, Element, Frame, LARGE, NEVER, Slide, TITLE};
use crate::derivation::{Derivation, Part, Phrase, Sequence, SlotKind};
use crate::layout::paginate::{Column, paginate};
use crate::layout::place::Item;
use crate::layout::{Composer, Distance, Measure, Piece, Size};
use crate::limits::Limit;
use crate::notation::{Blanks, Definition, Gap, Inventory, Line, Sink, Token, Tokens};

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

/// The conclusion of `derivation`, with `?` for its outputs.
pub fn goal<'a>(composer: Composer<'_, 'a>, derivation: &Derivation<'a>) -> Result<Vec<Frame<'a>>, Limit> {
    let (printer, judgment) = (composer.printer, &derivation[derivation.root()].judgment);
    let mut tokens = printer.tokens();
    let slot = |index: usize, out: &mut Tokens<'a>| match judgment.form.slots[index].kind {
        SlotKind::Output => out.push(Token::Symbol("?")),
        _ => printer.slot(judgment, index, out),
    };
    let goal = printer.arena.line(at_first(tokens.line(|out| printer.judgment(judgment, out, slot))));
    // With no environment to show them, values that are given have been substituted.
    let has_context =
        judgment.slots().any(|(slot, phrase)| slot.kind == SlotKind::Context && phrase.is_some());
    let values = derivation.given.iter().filter(|_| !has_context).map(|&(name, value)| {
        [&[Part::sub(name)][..], &Part::infix(Gap::Relation, "="), &[Part::sub(value)]].concat()
    });
    let given = values.map(|parts| tokens.line(|out| printer.parts(&parts, out))).collect();
    let inputs = judgment.slots().filter(|(slot, _)| slot.kind != SlotKind::Output).filter_map(|(_, it)| it);
    opening(composer, goal, inputs.chain(derivation.definitions.iter().copied()), given, tokens)
}

/// The term that `sequence` starts from.
pub fn start<'a>(composer: Composer<'_, 'a>, sequence: &Sequence<'a>) -> Result<Vec<Frame<'a>>, Limit> {
    let mut tokens = composer.printer.tokens();
    let start = tokens.line(|out| composer.printer.phrase(sequence.start, out));
    let rest = [Token::gap(Gap::Arrow), sequence.arrow.into(), Token::gap(Gap::Relation), Token::Symbol("…")];
    let goal = composer.printer.arena.line([start, &rest].concat());
    opening(composer, goal, [sequence.start].into_iter(), Vec::new(), tokens)
}

/// `goal` in large type. Under it are the names that its `phrases` use, and what is `given`.
fn opening<'a>(
    composer: Composer<'_, 'a>,
    goal: Line<'a>,
    phrases: impl Iterator<Item = &'a Phrase<'a>>,
    given: Vec<Line<'a>>,
    mut tokens: Tokens<'a>,
) -> Result<Vec<Frame<'a>>, Limit> {
    const MOST_LARGE_LINES: usize = 6;
    tokens.check()?;
    let mut strips = lines(composer, goal, LARGE, false);
    if strips.len() > MOST_LARGE_LINES {
        strips = lines(composer, goal, 1.0, false);
    }
    let (inventory, mut printer) = (Inventory::of_phrases(phrases), composer.printer.clone());
    inventory.given.iter().for_each(|phrase| printer.name(phrase));
    let equation = |Definition { label, body, .. }| {
        let head =
            [Token::Label(label), Token::gap(Gap::Relation), Token::Symbol("="), Token::gap(Gap::Relation)];
        printer.arena.line([&head[..], &at_first(body)].concat())
    };
    for line in
        printer.legend(&inventory, &Blanks::default(), &mut tokens)?.into_iter().map(equation).chain(given)
    {
        let mut more = lines(composer, line, 1.0, false);
        more.iter_mut().take(1).for_each(|strip| strip.gap = Measure::EM);
        strips.extend(more);
    }
    Ok(centred(&[Token::Text("The goal")], strips, composer.measure))
}

/// `line` as it stands before anything is learned.
fn at_first(line: Line<'_>) -> Vec<Token<'_>> {
    let (mut shown, mut depth) = (Vec::new(), 0);
    for &token in line {
        match token {
            Token::Learned(learned) => {
                shown.extend((depth == 0).then_some(Token::from(learned.stand_in)));
                depth += 1;
            }
            Token::Known => depth -= 1,
            Token::Outputs => {}
            _ => shown.extend((depth == 0).then_some(token)),
        }
    }
    shown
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
