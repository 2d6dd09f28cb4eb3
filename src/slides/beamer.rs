//! The deck for beamer. Each thing is `\put` in its place and shown by an overlay, so nothing moves.

use std::fmt::{self, Display};
use std::ops::Range;

use askama::Template;

use super::model::{Aspect, DeckOptions, Element, Frame, NEVER, Time};
use crate::error::Error;
use crate::layout::place::Content;
use crate::layout::{Measure, ems};
use crate::notation::{Faces, Token};
use crate::options::Options;
use crate::output::Output;
use crate::render::spelling::tex::{Dialect, Needs, Tex, text};
use crate::render::{Preamble, number, written};

#[derive(Template)]
#[template(path = "slides/beamer.tex", syntax = "angles", escape = "none")]
struct Beamer<'r, 'a> {
    frames: &'r [Frame<'a>],
    deck: &'r DeckOptions,
    measure: Measure,
    tex: Tex<'r>,
    preamble: Preamble<'r, 'r>,
}

pub fn write(frames: &[Frame], deck: &DeckOptions, options: &Options) -> Result<Output, Error> {
    let measure = deck.measure().styled(options);
    let elements = frames.iter().flat_map(|frame| &frame.slide.elements);
    let lines = elements
        .flat_map(|element| element.tokens().iter().chain(element.value.map_or(&[][..], |(value, _)| value)));
    let headings = [&deck.title, &deck.author].into_iter().flatten().map(|words| Token::Text(words));

    let tex = Tex {
        dialect: Dialect::Latex,
        macros: &options.macros,
        label_scale: measure.label_scale,
        label_size: "\\scriptsize",
        size: "\\footnotesize",
    };
    let mut needs = Needs::default();
    lines.copied().chain(headings).for_each(|token| needs.add(token, tex));
    let (warnings, preamble) = (Vec::from_iter(needs.warning()), Preamble { needs, macros: tex.macros });
    let bytes = written(&Beamer { frames, deck, measure, tex, preamble }, options.limits)?;
    Ok(Output { warnings, ..Output::new(bytes) })
}

impl Beamer<'_, '_> {
    /// The width to centre a judgment in, if a course's macros may set it narrower than it was measured.
    fn centred_in(&self, element: &Element) -> Option<impl Display> {
        let is_judgment = element.item.owner.is_some() && matches!(element.item.content, Content::Line(_));
        (is_judgment && self.measure.faces != Faces::KNOWN).then(|| number(ems(element.item.size.width)))
    }

    /// Its baseline or the foot of its stroke, in the picture's coordinates, which run upward.
    fn place(&self, element: &Element) -> impl Display {
        let (x, axis) = element.place();
        let foot =
            element.item.stroke().map_or(axis + 0.25 * element.scale, |(_, y, size)| ems(y + size.height));
        let y = ems(self.measure.page.height) - foot;
        fmt::from_fn(move |out| write!(out, "({},{})", number(x), number(y)))
    }
}

/// The overlay specification for `times`, or `None` if it would hold everywhere.
fn overlay(frame: &Frame, times: &Range<Time>) -> Option<String> {
    let (Range { start, end }, stays) = (frame.within(times), times.end == NEVER && times.start != NEVER);
    let steps = match end - start.min(end) {
        0 => "0".to_owned(),
        all if all == frame.steps.len() && stays => return None,
        _ if stays => format!("{start}-"),
        1 => start.to_string(),
        _ => format!("{start}-{}", end - 1),
    };
    Some(format!("<{steps}|handout:{}>", u8::from(stays)))
}

fn from(time: &Time) -> Range<Time> {
    *time..NEVER
}

fn list(steps: &[usize]) -> String {
    steps.iter().map(usize::to_string).collect::<Vec<_>>().join(",")
}
