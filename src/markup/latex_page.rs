//! The page that a LaTeX preamble asks for. Lengths are points, as measured in TeX Live 2022.

use super::geometry::Geometry;
use super::latex::{self, Command};
use super::page::{self, INCH, MM, Page};
use crate::options::TypeSize;
use crate::slides::{Aspect, Room};

/// Packages that set the page in ways of their own.
const OTHER_LAYOUTS: [&str; 8] =
    ["a4", "a4wide", "anysize", "fullpage", "savetrees", "typearea", "vmargin", "zwpagelayout"];

/// The text block, as each command of the preamble leaves it.
struct Block {
    geometry: Geometry,
    /// The width of all the columns, and their height.
    size: [Option<f32>; 2],
    geometry_is_loaded: bool,
    em: f32,
    /// The last command that the width may depend on, if it could not be read.
    unread: Option<usize>,
    /// The same among the options of `geometry`, which no later one makes up for.
    unread_option: Option<usize>,
}

/// With no `\documentclass`, the page is set up elsewhere and nothing is known of it.
pub fn read(commands: &[Command]) -> Page {
    let Some(class) = commands.iter().find(|command| command.name == "documentclass") else {
        return Page::default();
    };
    let sizes = latex::options(class.options).map(|(key, value)| if key == "fontsize" { value } else { key });
    let size = sizes.filter_map(|size| page::type_size(size.strip_suffix("pt")?.parse().ok()?)).last();
    if class.argument == "beamer" {
        return beamer(class, commands, size.unwrap_or(11.0));
    }
    let points = size.unwrap_or(if class.argument.starts_with("scr") { 11.0 } else { 10.0 });
    let mut block = Block::of_class(class, points);
    let preamble =
        commands.iter().take_while(|command| (command.name, command.argument) != ("begin", "document"));
    preamble.for_each(|command| block.follow(command));
    let is_narrow =
        block.geometry.has_two_columns || commands.iter().any(|command| command.name == "twocolumn");
    let column = |width: f32| if is_narrow { (width - block.geometry.column_gap) / 2.0 } else { width };
    let [width, height] = block.size;
    let width = width.or(is_narrow.then_some(block.geometry.paper()[0] - 2.0 * INCH - 1.0)).map(column);
    Page {
        points: Some(points),
        width,
        height,
        is_narrow,
        slide: None,
        unread: block.unread.or(block.unread_option),
    }
}

impl Block {
    fn of_class(class: &Command, em: f32) -> Self {
        let has = |wanted| {
            latex::options(class.options)
                .any(|(key, value)| key == wanted || (key, value) == ("format", wanted))
        };
        let mut geometry = Geometry::new(em);
        geometry
            .set("twoside", if class.argument.ends_with("book") && !has("oneside") { "" } else { "false" });
        // The package takes the class's options that it knows, and the class has the same for its paper.
        latex::options(class.options).for_each(|(key, value)| _ = geometry.set(key, value));
        let [paper_width, paper_height] = geometry.paper();
        let (width, height, has_two_columns) = match class.argument.trim_start_matches("ext") {
            "article" | "report" | "book" => {
                let line: f32 = [(11.0, 345.0), (12.0, 360.0)]
                    .iter()
                    .find(|(size, _)| em < *size)
                    .map_or(390.0, |(_, line)| *line);
                let lines = line * if has("twocolumn") { 2.0 } else { 1.0 };
                (
                    Some(lines.min(paper_width - 2.0 * INCH - 1.0)),
                    Some(paper_height - 3.5 * INCH - 15.0),
                    false,
                )
            }
            "amsart" | "amsbook" => (Some(360.0), None, false),
            "llncs" => (Some(347.0), None, false),
            "acmart" if has("sigplan") || has("sigconf") => (Some(490.0), None, true),
            "IEEEtran" if !has("onecolumn") => (Some(514.0), None, true),
            _ => (None, None, false),
        };
        geometry.has_two_columns |= has_two_columns;
        let unread = width.is_none().then_some(class.at);
        Self { geometry, size: [width, height], geometry_is_loaded: false, em, unread, unread_option: None }
    }

    fn follow(&mut self, command: &Command) {
        let loads = |package: &str| latex::options(command.argument).any(|(name, _)| name == package);
        let is_read = match command.name {
            "usepackage" | "RequirePackage" if loads("geometry") => {
                return self.configure(command.options, command.at);
            }
            "usepackage" | "RequirePackage" if loads("fullpage") && command.options.is_empty() => {
                return self.configure("margin=1in,includefoot", command.at);
            }
            "usepackage" | "RequirePackage" => {
                !command.argument.is_empty() && !OTHER_LAYOUTS.into_iter().any(loads)
            }
            "geometry" if command.argument.is_empty() => command.rest.starts_with("{}"),
            "geometry" => return self.configure(command.argument, command.at),
            "PassOptionsToPackage" if latex::group(command.rest, '{', '}').0 == "geometry" => {
                return self.configure(command.argument, command.at);
            }
            "setlength" | "addtolength" => self.assign(command).is_some(),
            "textwidth" => !command.rest.trim_start().starts_with(|c: char| c == '=' || c.is_ascii_digit()),
            "advance" => !command.rest.trim_start().starts_with("\\textwidth"),
            "areaset" | "KOMAoptions" | "checkandfixthelayout" => false,
            // After `geometry`, another file is taken to hold only macros.
            "input" | "include" => self.geometry_is_loaded,
            _ => true,
        };
        self.unread = if is_read { self.unread } else { Some(command.at) };
    }

    /// Gives `options` to the package `geometry`, which sets the whole block anew.
    fn configure(&mut self, options: &str, at: usize) {
        for (key, value) in latex::options(options) {
            self.unread_option = self.geometry.set(key, value).map_or(Some(at), |()| self.unread_option);
        }
        let [width, height] = self.geometry.text_block();
        (self.size, self.unread) = ([Some(width), Some(height - 3.0 * self.em)], None);
        self.geometry_is_loaded = true;
    }

    /// `\setlength{\textwidth}{6in}`, with or without the first braces. `None` if it matters and cannot be read.
    fn assign(&mut self, command: &Command) -> Option<()> {
        let (name, rest) = match command.argument {
            "" => command.rest.split_at(command.rest.bytes().take(20).position(|c| c == b'{').unwrap_or(0)),
            name => (name, command.rest),
        };
        let length = page::points(latex::group(rest, '{', '}').0, self.em, INCH);
        let new = |old: Option<f32>| if command.name == "setlength" { length } else { Some(old? + length?) };
        match name.trim() {
            "\\textwidth" => {
                self.size[0] = Some(new(self.size[0])?);
                self.unread = self.unread.filter(|_| command.name != "setlength");
            }
            "\\textheight" => self.size[1] = new(self.size[1]),
            "\\columnsep" => self.geometry.column_gap = new(Some(self.geometry.column_gap))?,
            _ => {}
        }
        Some(())
    }
}

fn beamer(class: &Command, commands: &[Command], points: f32) -> Page {
    let ratio =
        latex::options(class.options).find(|(key, _)| *key == "aspectratio").map_or("43", |(_, ratio)| ratio);
    let resizes = |command: &&Command| {
        command.name == "geometry" || (command.name == "setbeamersize" && command.argument.contains("margin"))
    };
    let mut unread = commands.iter().find(resizes).map(|command| command.at);
    let (width, height) = match ratio {
        "169" => (160.0, 90.0),
        "1610" => (160.0, 100.0),
        "149" => (140.0, 90.0),
        "141" => (148.5, 105.0),
        "2013" => (140.0, 91.0),
        "54" => (125.0, 100.0),
        "32" => (135.0, 90.0),
        _ => {
            unread = unread.or((ratio != "43").then_some(class.at));
            (128.0, 96.0)
        }
    };
    // A headline may list the sections, or the subsections of one.
    let parts: Vec<_> = commands.iter().filter(|command| command.name.ends_with("section")).collect();
    let runs = || parts.split(|command| command.name == "section");
    let subsections = runs().map(<[_]>::len).max().unwrap_or(0) as f32;
    let lines = subsections.max(runs().count() as f32 - 1.0).max(1.0);
    let themes = commands.iter().filter(|command| matches!(command.name, "usetheme" | "useoutertheme"));
    let taken = themes.map(|theme| match theme.argument {
        "default" | "boxes" => (57.0, 34.0),
        "Boadilla" | "Madrid" | "Pittsburgh" => (57.0, 50.0),
        "AnnArbor" | "CambridgeUS" | "EastLansing" | "Rochester" | "infolines" => (57.0, 61.0),
        "metropolis" | "moloch" | "Antibes" | "JuanLesPins" | "Montpellier" | "tree" | "smoothtree" => {
            (57.0, 70.0)
        }
        "Berkeley" | "Goettingen" | "Hannover" | "Marburg" | "PaloAlto" | "Bergen" | "sidebar" => {
            (106.0, 58.0)
        }
        "Copenhagen" | "Luebeck" | "Malmoe" | "Warsaw" | "shadow" | "split" => (57.0, 59.0 + 6.0 * lines),
        "Darmstadt" | "Frankfurt" | "Singapore" | "smoothbars" => (57.0, 61.0 + 6.0 * subsections),
        // Berlin and its kin take the most, so a theme that is not known is given as much.
        _ => (57.0, 84.0 + 6.0 * subsections),
    });
    let (sides, bars) =
        taken.fold((57.0_f32, 34.0_f32), |most, taken| (most.0.max(taken.0), most.1.max(taken.1)));
    let (width, height) = (width * MM - sides, height * MM - (bars + 4.0) * (points / 11.0).max(1.0));
    let aspect = if ratio.starts_with("16") { Aspect::Wide } else { Aspect::Classic };
    let room = Room { width: width - 4.0, height, em: TypeSize::Footnote.em(points) };
    Page {
        points: Some(points),
        width: Some(width),
        height: Some(height),
        is_narrow: true,
        slide: Some((aspect, room)),
        unread,
    }
}
