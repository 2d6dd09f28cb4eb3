//! The page that the `set` rules of a Typst file ask for. Lengths are Typst's points.

use super::page::{self, Page};
use super::typst;

const INCH: f32 = 72.0;
/// The arguments of a longer rule are not read.
const LONGEST_RULE: usize = 4000;

/// The rules in force at one place.
#[derive(Clone, Copy)]
struct Rules {
    /// Whether any of them concerns the page or the size of its type.
    are_given: bool,
    points: Option<f32>,
    /// Its width and height. `None` is `auto`, which grows with the content.
    paper: [Option<f32>; 2],
    is_flipped: bool,
    /// Left, right, top and bottom. `None` is `auto`.
    margins: [Option<Relative>; 4],
    columns: f32,
    gutter: Relative,
    unread: Option<usize>,
}

/// A share of some whole, and so many points more.
#[derive(Clone, Copy)]
struct Relative(f32, f32);

/// The page at each of `places`, which are offsets in order.
pub fn at(places: impl Iterator<Item = usize>, text: &str) -> Vec<Page> {
    let live = typst::read(text).0;
    // A rule holds to the end of the block that it stands in.
    let (mut rules, mut outer) = (Rules::DEFAULT, Vec::new());
    // The last call that gives its content another width, and where that content starts.
    let mut call = None;
    let mut marks = live.match_indices(['[', ']', '#', 's']).peekable();
    let page = |place| {
        while let Some((at, mark)) = marks.next_if(|(at, _)| *at < place) {
            match mark {
                "[" => {
                    outer.push(rules);
                    rules.unread =
                        call.take_if(|(_, content)| *content == at).map(|(call, _)| call).or(rules.unread);
                }
                "#" if let Some(rest) = after_sizing_call(&live[at..]) => {
                    call = Some((at, live.len() - rest.len()))
                }
                "]" => rules = outer.pop().unwrap_or(rules),
                _ if rules.follow(&live[..at], &live[at..]).is_none() => rules.unread = Some(at),
                _ => {}
            }
        }
        rules.page()
    };
    places.map(page).collect()
}

/// What follows the arguments of the call that starts `code`, if that gives its content a width of its own.
fn after_sizing_call(code: &str) -> Option<&str> {
    let (function, rest) = ["#page(", "#columns(", "#block(", "#box("]
        .into_iter()
        .find_map(|call| Some((call, code.strip_prefix(call)?)))?;
    let (given, rest) = arguments(rest)?;
    (!function.starts_with("#b") || given.iter().any(|&(key, value)| key == "width" && value != "100%"))
        .then_some(rest)
}

impl Rules {
    const DEFAULT: Self = Self {
        are_given: false,
        points: None,
        paper: [Some(595.28), Some(841.89)],
        is_flipped: false,
        margins: [None; 4],
        columns: 1.0,
        gutter: Relative(0.04, 0.0),
        unread: None,
    };

    /// Takes in the rule that `code` starts with, if any. `None` if it may set the page and cannot be read.
    fn follow(&mut self, before: &str, code: &str) -> Option<()> {
        // A template, or a rule in a block of code.
        let is_opaque = code.strip_prefix("#show").is_some_and(|rest| rest.trim_start().starts_with(':'))
            || (code.starts_with("set page(") && !before.ends_with('#'));
        let target = ["page", "text", "columns"].into_iter().find_map(|target| {
            Some((target, code.strip_prefix("#set ")?.trim_start().strip_prefix(target)?.strip_prefix('(')?))
        });
        let Some((target, rest)) = target else { return (!is_opaque).then_some(()) };
        let (arguments, rest) = arguments(rest)?;
        let was = *self;
        // `paper` is a shorthand, and yields to a width or height beside it.
        let (papers, others): (Vec<_>, Vec<_>) =
            arguments.into_iter().partition(|(key, _)| matches!(*key, "" | "paper"));
        let all_read = papers
            .into_iter()
            .chain(others)
            .fold(true, |all, (key, value)| self.set(target, key, value).is_some() && all);
        let is_conditional = rest.trim_start_matches(' ').starts_with("if ")
            && (target == "page" || self.points != was.points);
        (all_read && !is_conditional).then_some(())
    }

    fn set(&mut self, target: &str, key: &str, value: &str) -> Option<()> {
        let em = self.points.unwrap_or(11.0);
        let length = || page::points(value, em, INCH);
        let side = || if value == "auto" { Some(None) } else { length().map(Some) };
        match (target, key) {
            (_, "") if value.starts_with("..") => return None,
            ("text", "") if length().is_none() => return Some(()),
            ("text", "size" | "") => self.points = Some(page::type_size(length()?)?),
            ("page", "paper" | "") => {
                self.paper = paper(value.trim_matches('"'))?.map(|mm| Some(mm * INCH / 25.4))
            }
            ("page", "width") => self.paper[0] = side()?,
            ("page", "height") => self.paper[1] = side()?,
            ("page", "flipped") => self.is_flipped = value.parse().ok()?,
            ("page", "columns") => self.columns = value.parse::<std::num::NonZeroU8>().ok()?.get().into(),
            ("page", "margin") => self.set_margins(value, em)?,
            ("columns", "gutter") => self.gutter = Relative::parse(value, em)?,
            _ => return Some(()),
        }
        self.are_given = true;
        Some(())
    }

    /// One length for all, or a dictionary. A side that the dictionary does not give stays as it was.
    fn set_margins(&mut self, value: &str, em: f32) -> Option<()> {
        let given = value
            .strip_prefix('(')
            .map_or(Some(vec![("rest", value)]), |inside| Some(arguments(inside)?.0))?;
        let keys = [
            ["left", "inside", "x"],
            ["right", "outside", "x"],
            ["top", "top", "y"],
            ["bottom", "bottom", "y"],
        ];
        for (margin, keys) in self.margins.iter_mut().zip(keys) {
            match keys.iter().chain(&["rest"]).find_map(|wanted| given.iter().find(|(key, _)| key == wanted))
            {
                Some((_, "auto")) => *margin = None,
                Some((_, value)) => *margin = Some(Relative::parse(value, em)?),
                None => {}
            }
        }
        given.iter().all(|(key, _)| !key.is_empty()).then_some(())
    }

    fn page(&self) -> Page {
        let page = Page {
            points: self.points,
            is_narrow: self.columns > 1.0,
            unread: self.unread,
            ..Page::default()
        };
        let [width, height] = if self.is_flipped { [self.paper[1], self.paper[0]] } else { self.paper };
        let usual = width.into_iter().chain(height).reduce(f32::min).unwrap_or(0.0) * 2.5 / 21.0;
        let inside = |side: Option<f32>, margins: &[Option<Relative>]| {
            let side = side.filter(|_| self.are_given)?;
            Some(
                side - margins
                    .iter()
                    .map(|margin| margin.map_or(usual, |margin| margin.of(side)))
                    .sum::<f32>(),
            )
        };
        let column = |width: f32| (width - self.gutter.of(width) * (self.columns - 1.0)) / self.columns;
        Page {
            // Typst's math is a little wider than TeX's, by whose metrics it is measured.
            width: inside(width, &self.margins[..2]).map(|width| column(width) * 0.98),
            height: inside(height, &self.margins[2..]).map(|height| height - 50.0),
            ..page
        }
    }
}

impl Relative {
    /// `2cm`, `10%` or a sum of such.
    fn parse(text: &str, em: f32) -> Option<Self> {
        text.split('+').try_fold(Self(0.0, 0.0), |Self(share, more), part| {
            match part.trim().strip_suffix('%') {
                Some(percent) => {
                    Some(Self(share + percent.parse::<f32>().ok().filter(|n| n.is_finite())? / 100.0, more))
                }
                None => Some(Self(share, more + page::points(part, em, INCH)?)),
            }
        })
    }

    fn of(self, whole: f32) -> f32 {
        self.0 * whole + self.1
    }
}

/// In millimetres.
fn paper(name: &str) -> Option<[f32; 2]> {
    match name {
        "presentation-16-9" => Some([297.0, 167.0625]),
        "presentation-4-3" => Some([280.0, 210.0]),
        _ => page::paper(name.trim_start_matches("us-").trim_start_matches("iso-")),
    }
}

type Argument<'t> = (&'t str, &'t str);

/// The names and values up to the `)` that closes a call, and the text after it. A positional one has no name.
fn arguments(text: &str) -> Option<(Vec<Argument<'_>>, &str)> {
    let (mut found, mut start, mut open) = (Vec::new(), 0, Vec::new());
    for (at, c) in text.char_indices().take(LONGEST_RULE) {
        match (open.last(), c) {
            (Some('"'), '"') | (Some('['), ']') | (Some('('), ')') | (Some('{'), '}') => _ = open.pop(),
            // In a string nothing nests, and in content only brackets must.
            (Some('"'), _) | (Some('['), '(' | '{' | '"') => {}
            (_, '(' | '[' | '{' | '"') => open.push(c),
            (None, ',' | ')') => {
                let argument = text[start..at].trim();
                let named = argument.split_once(':').filter(|(name, _)| !name.contains(['"', '(', '[']));
                let (name, value) = named.unwrap_or(("", argument));
                found.extend((!argument.is_empty()).then_some((name.trim(), value.trim())));
                start = at + 1;
                if c == ')' {
                    return Some((found, &text[start..]));
                }
            }
            _ => {}
        }
    }
    None
}
