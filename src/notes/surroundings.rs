//! The room that notes leave at a directive, as far as their own text tells it.

use super::host::Host;
use crate::markup::latex::{self, Command};
use crate::markup::page::{self, Page};
use crate::markup::{latex_page, typst_page};

/// What lies around a directive. Lengths are points.
#[derive(Clone, Copy, Default)]
pub struct Surroundings {
    pub page: Page,
    line: Line,
    /// The offset of a box around it whose width could not be read.
    pub unread_box: Option<usize>,
    pub frame: Option<Frame>,
    pub mode: Mode,
}

/// The width of a line, as a share of the page's and so many points more.
#[derive(Clone, Copy, PartialEq)]
struct Line {
    share: f32,
    more: f32,
}

/// A frame of beamer.
#[derive(Clone, Copy)]
pub struct Frame {
    pub is_fragile: bool,
    pub may_break: bool,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Mode {
    #[default]
    Text,
    /// mathpartir's paragraph of formulas.
    Mathpar,
    /// A display of the author's own.
    Math,
}

impl Default for Line {
    fn default() -> Self {
        Self { share: 1.0, more: 0.0 }
    }
}

impl Surroundings {
    /// Those of each of `places`, which are offsets in order.
    pub fn at(places: impl Iterator<Item = usize>, text: &str, host: Host) -> Vec<Self> {
        if host == Host::Typst {
            return typst_page::at(places, text)
                .into_iter()
                .map(|page| Self { page, ..Self::default() })
                .collect();
        }
        let commands = if host == Host::Latex { latex::read(text).0 } else { Vec::new() };
        let page = latex_page::read(&commands);
        // Each open environment, with the surroundings inside it.
        let mut open = vec![("", Self { page, ..Self::default() })];
        let (mut commands, mut changed) = (commands.iter().peekable(), None);
        let surroundings = |place| {
            while let Some(command) = commands.next_if(|command| command.at < place) {
                match command.name {
                    "newgeometry" | "loadgeometry" => changed = Some(command.at),
                    "restoregeometry" => changed = None,
                    _ => follow(command, &mut open),
                }
            }
            let mut around = open.last().map(|(_, inside)| *inside).unwrap_or_default();
            around.page.unread = around.page.unread.or(changed);
            around
        };
        places.map(surroundings).collect()
    }

    /// The width of a line here, on a page whose lines are so wide.
    pub fn line_width(&self, page: f32) -> f32 {
        page * self.line.share + self.line.more
    }

    /// Whether a line here is not as wide as the page's.
    pub fn is_inset(&self) -> bool {
        self.line != Line::default()
    }

    /// Those inside the environment that `begin` opens.
    fn inside(mut self, begin: &Command) -> Self {
        let (_, rest) = latex::group(begin.rest, '<', '>');
        let (options, mut rest) = latex::group(rest, '[', ']');
        while rest.starts_with('[') && latex::group(rest, '[', ']').1.len() < rest.len() {
            rest = latex::group(rest, '[', ']').1;
        }
        let (argument, em) = (latex::group(rest, '{', '}').0, self.page.points.unwrap_or(10.0));
        match begin.argument {
            "frame" => {
                let has = |wanted| latex::options(options).any(|(key, _)| key == wanted);
                let is_fragile = has("fragile") || has("containsverbatim");
                self.frame = Some(Frame { is_fragile, may_break: has("allowframebreaks") });
            }
            "itemize" | "enumerate" | "description" => self.line.more -= 2.5 * em,
            "quote" | "quotation" | "abstract" => self.line.more -= 5.0 * em,
            "minipage" | "column" | "subfigure" => self = self.boxed(argument, begin.at),
            "multicols" | "multicols*" => {
                let count: f32 = argument.trim().parse().unwrap_or(1.0);
                let Line { share, more } = self.line;
                self.line =
                    Line { share: share / count, more: (more - (count - 1.0) * latex::COLUMN_GAP) / count };
            }
            "mathpar" | "mathparpagebreakable" => self.mode = Mode::Mathpar,
            name => {
                let displays = ["equation", "align", "gather", "multline", "displaymath", "math", "eqnarray"];
                self.mode =
                    if displays.contains(&name.trim_end_matches('*')) { Mode::Math } else { self.mode };
            }
        }
        self
    }

    /// Those inside a box that is `0.5\textwidth` or `6cm` wide, and is opened `at` an offset.
    fn boxed(self, width: &str, at: usize) -> Self {
        let line = match width.trim().split_once('\\') {
            Some((share, "textwidth" | "linewidth" | "columnwidth" | "hsize")) => {
                let share = if share.is_empty() { Some(1.0) } else { share.trim().parse().ok() };
                share.map(|share| Line { share: self.line.share * share, more: self.line.more * share })
            }
            _ => page::points(width, self.page.points.unwrap_or(10.0), page::INCH)
                .map(|more| Line { share: 0.0, more }),
        };
        let unread_box = self.unread_box.or(line.is_none().then_some(at));
        Self { line: line.unwrap_or(self.line), unread_box, ..self }
    }
}

fn follow<'t>(command: &Command<'t>, open: &mut Vec<(&'t str, Surroundings)>) {
    /// An environment that is never ended must not make each later `\end` slow.
    const DEEPEST: usize = 64;
    let around = |open: &[(&str, Surroundings)]| open.last().map(|(_, inside)| *inside).unwrap_or_default();
    match (command.name, command.argument) {
        _ if open.len() > DEEPEST => {}
        // Anything that is still open was only a part of a definition.
        ("begin", "document") => open.truncate(1),
        ("begin", name) => open.push((name, around(open).inside(command))),
        ("[", _) => open.push(("[", Surroundings { mode: Mode::Math, ..around(open) })),
        ("column", width) => {
            open.pop_if(|(name, _)| *name == "\\column");
            open.push(("\\column", around(open).boxed(width, command.at)));
        }
        ("end", name) | (name @ "]", _) => {
            let name = if name == "]" { "[" } else { name };
            open.truncate(open.iter().rposition(|(open, _)| *open == name).unwrap_or(open.len()).max(1));
        }
        _ => {}
    }
}
