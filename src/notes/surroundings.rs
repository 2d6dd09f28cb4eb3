//! The room that notes leave at a directive, as far as their own text tells it.

use super::host::Host;
use super::latex::{self, Command};
use super::page::{self, Page};

/// What lies around a directive. Lengths are points.
#[derive(Clone, Copy, Default)]
pub struct Surroundings {
    pub page: Page,
    line: Line,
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
        let commands = if host == Host::Latex { latex::read(text).0 } else { Vec::new() };
        let page = if host == Host::Typst { page::of_typst(text) } else { page::of_latex(&commands) };
        // Each open environment, with the surroundings inside it.
        let mut open = vec![("", Self { page, ..Self::default() })];
        let mut commands = commands.iter().peekable();
        let surroundings = |place| {
            while let Some(command) = commands.next_if(|command| command.at < place) {
                follow(command, &mut open);
            }
            open.last().map(|(_, inside)| *inside).unwrap_or_default()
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
            "minipage" | "column" | "subfigure" => self.line = self.line.of_width(argument, em),
            "multicols" | "multicols*" => {
                let count: f32 = argument.trim().parse().unwrap_or(1.0);
                let Line { share, more } = self.line;
                self.line =
                    Line { share: share / count, more: (more - (count - 1.0) * page::COLUMN_GAP) / count };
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
            let outer = around(open);
            let line = outer.line.of_width(width, outer.page.points.unwrap_or(10.0));
            open.push(("\\column", Surroundings { line, ..outer }));
        }
        ("end", name) | (name @ "]", _) => {
            let name = if name == "]" { "[" } else { name };
            open.truncate(open.iter().rposition(|(open, _)| *open == name).unwrap_or(open.len()).max(1));
        }
        _ => {}
    }
}

impl Line {
    /// The line of a box that is `0.5\textwidth` or `6cm` wide.
    fn of_width(self, width: &str, em: f32) -> Self {
        match width.trim().split_once('\\') {
            Some((share, "textwidth" | "linewidth" | "columnwidth" | "hsize")) => {
                let share = share.trim().parse().unwrap_or(1.0);
                Self { share: self.share * share, more: self.more * share }
            }
            _ => page::points(width, em).map_or(self, |more| Self { share: 0.0, more }),
        }
    }
}
