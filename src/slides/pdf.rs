//! The deck as a PDF, a page for each step.

use super::model::{Aspect, DeckOptions, Element, Frame, Time};
use crate::error::Error;
use crate::layout::{Measure, ems};
use crate::limits::Limits;
use crate::notation::Token;
use crate::render::picture::{Colour, Fonts, Painter, pdf};

/// The em of beamer's `\footnotesize`.
const POINTS_PER_EM: f32 = 9.25;
/// Behind the current judgment.
const TINT: Colour = Colour([0xe3, 0xee, 0xff]);

pub fn write(frames: &[Frame], deck: &DeckOptions, limits: Limits) -> Result<Vec<u8>, Error> {
    let (mut fonts, measure, paper) = (Fonts::default(), deck.measure(), deck.aspect().paper());
    let mut document = pdf::Writer::new(POINTS_PER_EM, limits);
    for (frame, time) in frames.iter().flat_map(|frame| frame.steps.clone().map(move |time| (frame, time))) {
        let mut painter = Painter::new(&mut fonts, &measure, ems(paper.width), ems(paper.height), limits);
        painter.line(frame.slide.title, 1.1, 2.0, 1.5, Colour::ACCENT);
        for element in frame.slide.elements.iter().filter(|element| element.shown.contains(&time)) {
            paint(&mut painter, element, time, &measure);
        }
        document.page(&painter.finish()?)?;
    }
    document.finish(&fonts, deck.title())
}

fn paint(painter: &mut Painter, element: &Element, time: Time, measure: &Measure) {
    let is_current = element.current.contains(&time);
    let colour = if is_current { Colour::ACCENT } else { Colour::INK };
    if element.tokens().is_empty() {
        return painter.item(&element.item, Aspect::ORIGIN, colour);
    }
    let value = element
        .value
        .map_or(&[][..], |(value, found)| if found <= time { value } else { &[Token::Symbol("?")] });
    let line = [element.tokens(), value].concat();
    let (x, y) = element.place();
    let (x, y) = (x + ems(Aspect::ORIGIN.0), y + ems(Aspect::ORIGIN.1));
    if is_current && element.value.is_some() {
        painter.rectangle(x - 0.15, y - 0.62, ems(measure.width_of(&line)) + 0.3, 1.24, TINT);
    }
    painter.line(&line, x, y, element.scale, colour);
}
