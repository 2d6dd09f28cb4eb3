//! A deck as every form shows it: frames of things that stand still, each visible for some steps.

use std::ops::Range;
use std::rc::Rc;

use crate::layout::place::{Content, Item};
use crate::layout::{Distance, Measure, Numbering, Size, ems};
use crate::notation::{Line, Token};

#[derive(Clone)]
pub struct DeckOptions {
    /// Whether it is known to show big steps, as the built-in language does.
    pub is_big_step: bool,
    pub title: Option<String>,
    pub author: Option<String>,
    pub aspect: Option<Aspect>,
    /// What a frame leaves for its body, in a deck that is not `derive`'s own.
    pub room: Option<Room>,
    pub pace: Pace,
    pub most_steps: usize,
    /// Only each finished tree, once.
    pub handout: bool,
    /// Only the frames, with no document around them.
    pub fragment: bool,
}

impl Default for DeckOptions {
    fn default() -> Self {
        let (title, author, aspect, room, handout, fragment) = Default::default();
        let (pace, most_steps) = (Pace::Judgment, Self::MOST_STEPS);
        Self { is_big_step: true, title, author, aspect, room, pace, most_steps, handout, fragment }
    }
}

impl DeckOptions {
    pub const MOST_STEPS: usize = 500;

    pub fn aspect(&self) -> Aspect {
        self.aspect.unwrap_or(Aspect::Wide)
    }

    /// The measure of a frame's body: by default, the room under the title in beamer's own theme, less a footline.
    pub fn measure(&self) -> Measure {
        let paper = self.aspect().paper();
        let default = Size {
            width: paper.width - 2 * Aspect::ORIGIN.0,
            height: paper.height - Aspect::ORIGIN.1 - 1500,
        };
        let page = self.room.map_or(default, |Room { width, height, em }| {
            let [width, height] =
                [width, height].map(|points| (points / em * 10.0) as Distance * Measure::EM / 10);
            Size { width, height }
        });
        let numbering = Numbering::AsEntered;
        Measure {
            page,
            numbering,
            bar: 520,
            row_gap: 700,
            outer_gap: 400,
            label_scale: 0.88,
            ..Measure::PICTURE
        }
    }

    pub fn title(&self) -> &str {
        self.title.as_deref().unwrap_or(if self.is_big_step { "Big-step derivations" } else { "Derivations" })
    }
}

/// The body of a frame, and the em of the `\footnotesize` in which judgments are set, in points.
#[derive(Clone, Copy)]
pub struct Room {
    pub width: f32,
    pub height: f32,
    pub em: f32,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Aspect {
    /// 16:9
    Wide,
    /// 4:3
    Classic,
}

/// What takes a step of the talk.
#[derive(Clone, Copy, PartialEq)]
pub enum Pace {
    Judgment,
    Call,
}

impl Aspect {
    /// The top left corner of the body on the paper.
    pub const ORIGIN: (Distance, Distance) = (3300, 4000);

    /// Beamer's paper, in ems of the `\footnotesize` in which judgments are set.
    pub fn paper(self) -> Size {
        match self {
            Self::Wide => Size { width: 49_200, height: 27_700 },
            Self::Classic => Size { width: 39_400, height: 29_500 },
        }
    }
}

/// A step of the talk, counted from the first of its derivation.
pub type Time = usize;
pub const NEVER: Time = Time::MAX;

/// What one slide holds over the whole talk.
pub struct Slide<'a> {
    pub title: Line<'a>,
    pub elements: Vec<Element<'a>>,
}

/// One stay on a slide. The talk leaves a slide for a call, and comes back in another frame.
pub struct Frame<'a> {
    pub slide: Rc<Slide<'a>>,
    pub steps: Range<Time>,
    /// Whether this frame stands for its slide in the handout.
    pub is_handed_out: bool,
}

pub struct Element<'a> {
    pub item: Item<'a>,
    pub shown: Range<Time>,
    /// The value that ends its line, and when that takes the place of `?`.
    pub value: Option<(Line<'a>, Time)>,
    /// When it is the current judgment.
    pub current: Vec<Time>,
    /// Its size of type, against a judgment's.
    pub scale: f32,
}

/// How much larger than a judgment a program is set, and the deck's title.
pub const LARGE: f32 = 1.3;
pub const TITLE: f32 = 2.0;

impl<'a> Element<'a> {
    pub fn new(item: Item<'a>, shown: Range<Time>) -> Self {
        Self { item, shown, value: None, current: Vec::new(), scale: 1.0 }
    }

    /// Whether it is a part of the finished slide.
    pub fn stays(&self) -> bool {
        self.shown.end == NEVER
    }

    pub fn is_frame(&self) -> bool {
        matches!(self.item.content, Content::Frame(_))
    }

    pub fn is_large(&self) -> bool {
        self.scale > 1.0
    }

    /// Its tokens, without any value. A bar or a rail has none.
    pub fn tokens(&self) -> &[Token<'a>] {
        match &self.item.content {
            Content::Line(line) => line,
            Content::Label(label) => std::slice::from_ref(label),
            Content::Bar { .. } | Content::Rail | Content::Frame(_) => &[],
        }
    }

    /// Its left edge and the height of its axis, in ems from the body's top left corner.
    pub fn place(&self) -> (f32, f32) {
        (ems(self.item.x), ems(self.item.y + self.item.size.height / 2))
    }
}

impl<'a> Frame<'a> {
    /// A frame on which nothing changes.
    pub fn still(slide: Slide<'a>) -> Self {
        Self { slide: Rc::new(slide), steps: 0..1, is_handed_out: true }
    }

    /// Its slide as the talk leaves it, in one step.
    pub fn finished(&self) -> Self {
        Self { slide: Rc::clone(&self.slide), steps: NEVER - 1..NEVER, is_handed_out: true }
    }

    /// The steps of this frame that lie in `times`, counting its first as 1.
    pub fn within(&self, times: &Range<Time>) -> Range<usize> {
        let local = |time: Time| time.clamp(self.steps.start, self.steps.end) - self.steps.start + 1;
        local(times.start)..local(times.end)
    }

    /// The steps of this frame at which `element` is the current judgment.
    pub fn current(&self, element: &Element) -> Vec<usize> {
        let here = element.current.iter().filter(|time| self.steps.contains(time));
        here.map(|time| time - self.steps.start + 1).collect()
    }

    /// What it shows at some step, or in the handout.
    pub fn elements(&self) -> impl Iterator<Item = &Element<'a>> {
        let is_seen = |element: &&Element| {
            !self.within(&element.shown).is_empty() || (self.is_handed_out && element.stays())
        };
        self.slide.elements.iter().filter(is_seen)
    }
}
