//! The frames that build a derivation: one slide for each piece, with its legend and captions.

mod assumptions;

use std::rc::Rc;

use self::assumptions::{given, still_to_be_shown};
use super::caption::{Event, caption};
use super::learning::Splitter;
use super::legend::Legend;
use super::model::{Element, Frame, NEVER, Pace, Slide, Time};
use super::script::Script;
use super::stills;
use crate::derivation::Derivation;
use crate::layout::place::{Content, Item};
use crate::layout::{Composer, Distance, Fitted, Measure, Piece, Size, Tree};
use crate::limits::Limit;
use crate::notation::{Blanks, Label, Token};

/// The lines to set aside for a legend. The fewest that serve every slide are taken.
const LEGEND_LINES: [Distance; 5] = [1, 2, 3, 4, 6];
/// Between a tree and its legend, and between that and the caption.
const GAP: Distance = 600;

pub fn frames<'a>(
    composer: Composer<'_, 'a>,
    derivation: &Derivation<'a>,
    pace: Pace,
) -> Result<Vec<Frame<'a>>, Limit> {
    let (fitted, is_whole) = fit(composer, derivation)?;
    let script = Script::of(&fitted, derivation, pace);
    let stage =
        Stage { composer: Composer { printer: &fitted.printer, ..composer }, derivation, script: &script };
    let legend = Legend::new(stage.composer, &fitted.definitions);
    let slides: Vec<_> = fitted
        .pieces
        .iter()
        .enumerate()
        .map(|(number, piece)| Rc::new(stage.slide(number, piece, &legend)))
        .collect();
    let (mut frames, mut is_new, mut start) = (given(composer, derivation)?, vec![true; slides.len()], 0);
    for stay in script.beats.chunk_by(|a, b| a.piece == b.piece) {
        let piece = stay[0].piece;
        frames.push(Frame {
            slide: Rc::clone(&slides[piece]),
            steps: start..start + stay.len(),
            is_handed_out: is_new[piece],
        });
        (is_new[piece], start) = (false, start + stay.len());
    }
    if !is_whole {
        frames.extend(stills::legend(stage.composer, &fitted.definitions));
    }
    frames.extend(still_to_be_shown(composer, derivation)?);
    Ok(frames)
}

/// The pieces, and whether each leaves room for all the names that it needs.
fn fit<'a>(composer: Composer<'_, 'a>, derivation: &Derivation<'a>) -> Result<(Fitted<'a>, bool), Limit> {
    let measure = composer.measure;
    let mut last = Err(Limit::Room);
    for lines in LEGEND_LINES {
        let height = room(measure) - lines * measure.pitch();
        let smaller = Measure { page: Size { height, ..measure.page }, has_headings: false, ..*measure };
        let fitted = Composer { measure: &smaller, ..composer }.derivation(
            derivation,
            &Blanks::default(),
            &composer.printer.tokens(),
        )?;
        let legend = Legend::new(composer, &fitted.definitions);
        if fitted
            .pieces
            .iter()
            .all(|piece| legend.needed(piece.tokens(), room(measure) - piece.size.height).1)
        {
            return Ok((fitted, true));
        }
        last = Ok((fitted, false));
    }
    last
}

/// The height that a tree and its legend share.
fn room(measure: &Measure) -> Distance {
    measure.page.height - measure.line - 2 * GAP
}

struct Stage<'s, 'a> {
    composer: Composer<'s, 'a>,
    derivation: &'s Derivation<'a>,
    script: &'s Script<'a>,
}

impl<'a> Stage<'_, 'a> {
    fn slide(&self, number: usize, piece: &Piece<'a>, legend: &Legend<'_, 'a>) -> Slide<'a> {
        let Composer { printer, measure } = self.composer;
        let (flow, _) = legend.needed(piece.tokens(), room(measure) - piece.size.height);
        let left = (measure.page.width - piece.size.width) / 2;
        let top = (room(measure) - flow.height - piece.size.height) / 2;
        let items =
            piece.items(measure).into_iter().map(|item| Item { x: left + item.x, y: top + item.y, ..item });
        let mut elements = self.judgments(items);
        let legend_top = room(measure) + GAP - flow.height + measure.leading;
        elements.extend(legend.elements(flow, legend_top, &elements));
        for (time, beat) in self.script.beats.iter().enumerate().filter(|(_, beat)| beat.piece == number) {
            let line = caption(beat.event, self.derivation, printer, measure);
            let until = if matches!(beat.event, Event::Fail(..)) { NEVER } else { time + 1 };
            let items =
                Item::lines(&[line], 0, measure.page.height - measure.line, measure).collect::<Vec<_>>();
            elements.extend(
                items
                    .into_iter()
                    .map(|item| Element { current: vec![time], ..Element::new(item, time..until) }),
            );
        }
        let mut splitter = Splitter {
            composer: self.composer,
            time_of: &|moment| self.script.time_of(moment),
            open: Vec::new(),
        };
        let answered = |element: &Element<'a>| {
            element
                .item
                .owner
                .and_then(|owner| self.script.times.get(&owner))
                .map_or(NEVER, |times| times.value)
        };
        let elements = elements.into_iter().flat_map(|element| {
            let answered = answered(&element);
            splitter.states(element, answered)
        });
        let elements = elements.collect();
        let title: &[Token] = match number {
            0 => &[Token::Text("The derivation")],
            _ => printer.arena.line([
                Token::Text("The derivation "),
                Token::Label(Label::piece(number, &printer.options.given_numbers())),
            ]),
        };
        Slide { title, elements }
    }

    /// `items` with their times. Each judgment's value is split from its goal.
    fn judgments(&self, items: impl Iterator<Item = Item<'a>>) -> Vec<Element<'a>> {
        // The judgment whose value has begun: any further line of it is value too.
        let mut answered: Option<*const Tree> = None;
        let element = |item: Item<'a>| {
            let times = self.script.times.get(&item.owner?)?;
            let from =
                |time: Time| Element { current: self.current(item), ..Element::new(item, time..NEVER) };
            Some(match item.content {
                Content::Bar { .. } | Content::Rail | Content::Frame(_) => from(times.goal),
                Content::Label(_) => from(times.rule),
                Content::Line(_) if answered == item.owner => from(times.value),
                Content::Line(line) => match line.iter().position(|token| *token == Token::Outputs) {
                    None => from(times.goal),
                    Some(start) => {
                        answered = item.owner;
                        let item = Item { content: Content::Line(&line[..start]), ..item };
                        Element { item, value: Some((&line[start..], times.value)), ..from(times.goal) }
                    }
                },
            })
        };
        items.filter_map(element).filter(|element| element.shown.start != NEVER).collect()
    }

    fn current(&self, item: Item<'a>) -> Vec<Time> {
        let beats = self.script.beats.iter().enumerate();
        beats.filter(|(_, beat)| Some(beat.current) == item.owner).map(|(time, _)| time).collect()
    }
}
