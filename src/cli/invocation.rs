//! A command line as plain data, whether it was typed or is a directive in notes.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::ArgMatches;

use super::config::Config;
use super::files;
use super::questions::Class;
use super::settings::{SETTINGS, Setting, Takes};
use crate::check::Points;
use crate::error::Error;
use crate::exercise::Asked;
use crate::exercise::Exercise;
use crate::options::{Choice, Format, Options};
use crate::pipeline::claims::Trial;
use crate::pipeline::generation::Order;
use crate::pipeline::{Reduced, Shape};
use crate::slides::{Aspect, DeckOptions, Pace};

/// Put before a word such as `-1 + 2`, so that it is not taken for a flag. No real word can hold it.
const ESCAPE: char = '\0';

pub struct Invocation {
    pub command: Command,
    pub programs: Vec<Origin>,
    pub output: Option<PathBuf>,
    pub allow_stuck: bool,
    pub config: ConfigChoice,
    /// Whether its `programs` are written derivations.
    pub is_guided: bool,
    /// The list that gives each student a question.
    pub questions: Option<PathBuf>,
    all: bool,
    format: Option<Format>,
    settings: Vec<(&'static Setting, String)>,
}

pub enum Command {
    /// One that makes a document.
    Make(Product),
    Notes {
        paths: Vec<PathBuf>,
        check: bool,
        watch: bool,
        force: bool,
    },
    Check(Marking),
    Completions(clap_complete::Shell),
    Licenses,
}

/// What `check` is asked for.
pub struct Marking {
    pub paths: Vec<PathBuf>,
    pub against: Option<String>,
    /// The word after `--format`.
    pub report: Option<String>,
    pub points: Option<Points>,
    /// Whether a flag asks for a reduction, or for a tree.
    pub is_reduction: Option<bool>,
    pub sheet: Option<PathBuf>,
    pub gradebook: Option<PathBuf>,
    pub column: Option<String>,
}

pub enum Product {
    Derivation,
    Value,
    Statistics,
    /// Those that are named, or else all.
    Rules(Vec<String>),
    Systems,
    /// A system's rule file.
    Source,
    Reduction(Reduced),
    Slides(Shape, DeckOptions),
    Exercise(Shape, Exercise),
    Test(Trial),
    Goals(Class, Order),
}

/// Where a program is.
pub enum Origin {
    Argument(String),
    File(PathBuf),
}

#[derive(PartialEq)]
pub enum ConfigChoice {
    Nearest,
    File(PathBuf),
    None,
}

/// The flags of a command, and before them any that were given ahead of its name.
struct Flags<'m>(Vec<&'m ArgMatches>);

impl Invocation {
    /// Reads `words`, the first of which is the program's own name.
    pub fn parse(
        grammar: &mut clap::Command,
        words: impl Iterator<Item = OsString>,
    ) -> Result<Self, clap::Error> {
        let root = grammar.try_get_matches_from_mut(words.map(escaped))?;
        let (name, own) = root.subcommand().unwrap_or(("", &root));
        let flags = Flags(if name.is_empty() { vec![&root] } else { vec![&root, own] });
        let paths = || flags.all("paths").cloned().map(unescaped_path).collect();
        let command = match name {
            "notes" => Command::Notes {
                paths: paths(),
                check: flags.has("check"),
                watch: flags.has("watch"),
                force: flags.has("force"),
            },
            "check" => Command::Check(Marking {
                paths: paths(),
                against: flags.text("against"),
                report: flags.text("format"),
                points: flags.last("points").copied(),
                is_reduction: flags.has("reduce").then_some(true).or(flags.has("tree").then_some(false)),
                sheet: flags.path("sheet"),
                gradebook: flags.path("gradebook"),
                column: flags.text("column"),
            }),
            "completions" => {
                Command::Completions(flags.last("shell").copied().unwrap_or(clap_complete::Shell::Bash))
            }
            _ if flags.has("licenses") => Command::Licenses,
            _ => Command::Make(flags.product(name)),
        };
        let config = match flags.path("config") {
            _ if flags.has("no-config") => ConfigChoice::None,
            path => path.map_or(ConfigChoice::Nearest, ConfigChoice::File),
        };
        Ok(Self {
            command,
            programs: flags.programs(),
            output: flags.path("output").filter(|path| path != files::STANDARD),
            allow_stuck: flags.has("allow-stuck"),
            config,
            is_guided: flags.path("from").is_some(),
            questions: flags.path("questions"),
            all: flags.has("all"),
            format: flags
                .text("format")
                .and_then(|word| Format::from_word(&word))
                .or(flags.has("latex").then_some(Format::Latex)),
            settings: SETTINGS
                .iter()
                // The `--format` of `check` is that of its report.
                .filter(|setting| name != "check" || setting.name != "format")
                .flat_map(|setting| flags.values(setting).into_iter().map(move |value| (setting, value)))
                .collect(),
        })
    }

    /// The settings that apply to a file in `folder`.
    pub fn config(&self, folder: &Path) -> Result<Config, Error> {
        match &self.config {
            ConfigChoice::Nearest => Config::found_from(folder),
            ConfigChoice::File(path) => Config::read(path),
            ConfigChoice::None => Ok(Config::default()),
        }
    }

    /// The format that a flag or the extension of `-o` asks for.
    pub fn format(&self) -> Option<Format> {
        self.format.or_else(|| Format::of(self.output.as_ref()?))
    }

    /// `options` with the flags set over them.
    pub fn set(&self, mut options: Options) -> Result<Options, Error> {
        options.all |= self.all;
        for (setting, value) in &self.settings {
            (setting.set)(&mut options, value)
                .map_err(|why| Error::usage(format!("`--{}`: {why}", setting.name)))?;
        }
        Ok(options)
    }

    /// What its flags give the setting called `name`.
    pub fn values(&self, name: &str) -> Vec<String> {
        self.settings
            .iter()
            .filter(|(setting, _)| setting.name == name)
            .map(|(_, value)| value.clone())
            .collect()
    }

    /// Whether a flag gives the setting called `name`.
    pub fn gives(&self, name: &str) -> bool {
        self.settings.iter().any(|(setting, _)| setting.name == name)
    }
}

impl<'m> Flags<'m> {
    fn product(&self, name: &str) -> Product {
        match name {
            "rules" if self.has("source") => Product::Source,
            "rules" => Product::Rules(
                self.all::<String>("only").map(|name| unescaped(name).trim().to_owned()).collect(),
            ),
            "systems" => Product::Systems,
            "test" => Product::Test(Trial {
                claims: self.all::<String>("claim").map(|name| unescaped(name)).collect(),
                cases: self.last("cases").copied().unwrap_or(Trial::CASES),
                seed: self.last("seed").copied().unwrap_or(0),
            }),
            "generate" => Product::Goals(
                self.path("students")
                    .map_or(Class::Count(self.last("count").copied().unwrap_or(10)), Class::Students),
                Order {
                    seed: self.last("seed").copied().unwrap_or(0),
                    uses: self.all::<String>("uses").map(|name| unescaped(name).trim().to_owned()).collect(),
                    steps: self.last("steps").cloned(),
                },
            ),
            "reduce" if self.has("value") => Product::Reduction(Reduced::Value),
            "reduce" if self.has("derivations") => Product::Reduction(Reduced::Derivations),
            "reduce" if self.has("redex") => Product::Reduction(Reduced::Redexes),
            "reduce" => Product::Reduction(Reduced::Steps),
            "slides" => Product::Slides(
                self.shape(),
                DeckOptions {
                    title: self.text("title"),
                    author: self.text("author"),
                    aspect: self
                        .text("aspect")
                        .map(|ratio| if ratio.starts_with('4') { Aspect::Classic } else { Aspect::Wide }),
                    pace: if self.text("step").is_some_and(|step| step == "call") {
                        Pace::Call
                    } else {
                        Pace::Judgment
                    },
                    handout: self.has("handout"),
                    most_steps: self.last("max-steps").copied().unwrap_or(DeckOptions::MOST_STEPS),
                    fragment: self.has("fragment"),
                    ..DeckOptions::default()
                },
            ),
            "exercise" => Product::Exercise(
                self.shape(),
                Exercise {
                    asked: self.all::<String>("blank").filter_map(|word| Asked::from_word(word)).collect(),
                    count: self.last("count").copied(),
                    seed: self.last("seed").copied().unwrap_or(0),
                    solution: self.has("solution"),
                },
            ),
            _ if self.has("value") => Product::Value,
            _ if self.has("stats") => Product::Statistics,
            _ => Product::Derivation,
        }
    }

    fn shape(&self) -> Shape {
        let flags = [("redex", Shape::Redexes), ("reduce", Shape::Reduction), ("tree", Shape::Tree)];
        flags.into_iter().find(|(flag, _)| self.has(flag)).map_or(Shape::Usual, |(_, shape)| shape)
    }

    /// In the order in which they were given.
    fn programs(&self) -> Vec<Origin> {
        let places = |id| {
            self.0
                .iter()
                .filter(move |flags| flags.try_contains_id(id).is_ok())
                .flat_map(move |flags| flags.indices_of(id))
                .flatten()
        };
        let typed = self.all::<String>("expr").map(|text| match text.as_str() {
            files::STANDARD => Origin::File(text.into()),
            _ => Origin::Argument(unescaped(text)),
        });
        let filed = self.all("file").cloned().map(unescaped_path).map(Origin::File);
        let mut programs: Vec<_> = places("expr").zip(typed).chain(places("file").zip(filed)).collect();
        programs.sort_by_key(|(place, _)| *place);
        let guides = self.all("from").cloned().map(unescaped_path).map(Origin::File);
        programs.into_iter().map(|(_, origin)| origin).chain(guides).collect()
    }

    fn values(&self, setting: &Setting) -> Vec<String> {
        match setting.takes {
            Takes::Switch { .. } if self.has(&format!("no-{}", setting.name)) => vec![false.to_string()],
            Takes::Switch { .. } => self.has(setting.name).then(|| true.to_string()).into_iter().collect(),
            _ => self.all::<String>(setting.name).map(|text| unescaped(text)).collect(),
        }
    }

    fn all<T: Clone + Send + Sync + 'static>(&self, id: &str) -> impl Iterator<Item = &'m T> {
        self.0.iter().filter_map(move |flags| flags.try_get_many(id).ok()?).flatten()
    }

    fn last<T: Clone + Send + Sync + 'static>(&self, id: &str) -> Option<&'m T> {
        self.all(id).last()
    }

    fn has(&self, id: &str) -> bool {
        self.all(id).any(|given: &bool| *given)
    }

    fn text(&self, id: &str) -> Option<String> {
        self.last::<String>(id).map(|text| unescaped(text))
    }

    fn path(&self, id: &str) -> Option<PathBuf> {
        self.last(id).cloned().map(unescaped_path)
    }
}

/// A word that starts with `-` is a flag only if it is spelled like one.
fn escaped(word: OsString) -> OsString {
    let Some(text) = word.to_str().and_then(|text| text.strip_prefix('-')) else { return word };
    let is_flag = match text.strip_prefix('-').map(|long| long.split('=').next().unwrap_or(long)) {
        Some("") => true,
        Some(long) => long.len() > 1 && long.bytes().all(|c| c == b'-' || c.is_ascii_alphabetic()),
        None => {
            matches!(text, "" | "f" | "o" | "h" | "V")
                || (text.starts_with(['f', 'o']) && is_attached_path(&text[1..]))
        }
    };
    if is_flag { word } else { format!("{ESCAPE}-{text}").into() }
}

/// `-otree.svg` and `-o=tree.svg`, but not `-f.0`.
fn is_attached_path(text: &str) -> bool {
    !text.contains(' ')
        && (text.starts_with('=')
            || text.rsplit_once('.').is_some_and(|(_, end)| end.starts_with(char::is_alphabetic)))
}

pub fn unescaped(text: &str) -> String {
    text.replace(ESCAPE, "")
}

fn unescaped_path(path: PathBuf) -> PathBuf {
    path.to_str().map(unescaped).map_or(path, PathBuf::from)
}
