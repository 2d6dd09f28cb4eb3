//! The deck as one offline page.

use askama::Template;

use super::model::{Aspect, DeckOptions, Frame, NEVER, Time};
use crate::error::Error;
use crate::layout::{Size, ems};
use crate::limits::Limits;
use crate::render::html::{Font, fonts};
use crate::render::spelling::html::Html;
use crate::render::{number, written};

#[derive(Template)]
#[template(path = "slides/deck.html")]
struct Deck<'r, 'a> {
    frames: &'r [Frame<'a>],
    title: &'r str,
    paper: Size,
    html: Html,
    fonts: Vec<Font>,
}

pub fn write(frames: &[Frame], deck: &DeckOptions, limits: Limits) -> Result<Vec<u8>, Error> {
    let html = Html { label_scale: deck.measure().label_scale, links: false, has_fields: false };
    written(&Deck { frames, title: deck.title(), paper: deck.aspect().paper(), html, fonts: fonts() }, limits)
}

/// The step of `frame` from which a value that is found at `time` shows.
fn answered(frame: &Frame, time: &Time) -> usize {
    frame.within(&(*time..NEVER)).start
}
