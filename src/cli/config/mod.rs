//! `derive.toml`: a course's default options and its notation.

mod latex;

use std::ops::Range;
use std::path::{Path, PathBuf};

pub use latex::{load_from, misplaced};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::files;
use super::settings::{self, SETTINGS, Takes};
use crate::error::Error;
use crate::language::view::rule_sheet;
use crate::letters;
use crate::options::{Format, Length, Notation, Options};
use crate::source::{Sources, Span};

pub const FILE_NAME: &str = "derive.toml";
const LARGEST_FILE: usize = 1_000_000;
/// A sign or a rule's name is never broken across lines, so it must fit a narrow page.
const LONGEST_SIGN: usize = 8;
const LONGEST_RULE_NAME: usize = 24;

#[derive(Clone, Default)]
pub struct Config {
    /// The folder that holds the file, if there is a file.
    pub folder: Option<PathBuf>,
    pub file: Option<PathBuf>,
    options: Options,
    /// A course may give one length for text and one for typeset output.
    widths: Vec<Length>,
    heights: Vec<Length>,
}

type TomlValue<'t> = Spanned<DeValue<'t>>;

impl Config {
    /// The nearest `derive.toml` in `folder` or above it, or else the defaults.
    pub fn found_from(folder: &Path) -> Result<Self, Error> {
        let found = candidates(folder).into_iter().find(|path| path.is_file());
        found.map_or_else(|| Ok(Self::default()), |path| Self::read(&path))
    }

    pub fn read(path: &Path) -> Result<Self, Error> {
        let too_large =
            || Error::usage(format!("{} is too large to be a course's settings", files::shown(path)));
        let text = files::read_text(path, LARGEST_FILE, too_large)?;
        let config = Self::parse(&text, files::folder_of(path))
            .map_err(|error| error.locate(&Sources::of(&files::shown(path), &text)))?;
        Ok(Self { folder: files::folder_of(path).canonicalize().ok(), file: Some(path.to_owned()), ..config })
    }

    /// The format that applies when nothing else chooses one.
    pub fn format(&self) -> Format {
        self.options.format
    }

    /// The file of the course's macros.
    pub fn preamble(&self) -> Option<&Path> {
        self.options.macros.preamble.as_deref()
    }

    pub fn options(&self, format: Format) -> Options {
        let suitable =
            |lengths: &[Length]| lengths.iter().copied().find(|length| length.suits(format.is_plain()));
        Options {
            format,
            width: suitable(&self.widths),
            height: suitable(&self.heights),
            ..self.options.clone()
        }
    }

    fn parse(text: &str, folder: &Path) -> Result<Self, Error> {
        let table = DeTable::parse(text).map_err(|error| {
            Error::syntax(format!("this is not TOML: {}", error.message()))
                .at(span(error.span().unwrap_or(0..0)), "")
        })?;
        let mut config = Self::default();
        for (key, value) in table.get_ref() {
            match (key.get_ref().as_ref(), settings::named(key.get_ref())) {
                ("notation", _) => notation(&mut config.options.notation, value)?,
                ("rules", _) => rule_names(&mut config.options.notation, value)?,
                ("keywords", _) => keywords(&mut config.options.notation, value)?,
                ("latex", _) if value.get_ref().is_table() => {
                    latex::read(&mut config.options.macros, value, folder)?
                }
                (_, Some(setting)) => config.set(setting, value)?,
                (_, None) => return Err(unknown_key(key)),
            }
        }
        Ok(config)
    }

    fn set(&mut self, setting: &settings::Setting, value: &TomlValue) -> Result<(), Error> {
        let is_length = matches!(setting.name, "width" | "height");
        let values = match value.get_ref() {
            DeValue::Array(items) if is_length || matches!(setting.takes, Takes::Many(_)) => {
                items.iter().collect()
            }
            _ => vec![value],
        };
        for value in values {
            let wrong =
                |why| Error::usage(format!("`{}` cannot be this", setting.name)).at(span(value.span()), why);
            let text = match value.get_ref() {
                DeValue::String(text) => text.to_string(),
                DeValue::Integer(number) => number.to_string(),
                DeValue::Float(number) => number.to_string(),
                DeValue::Boolean(truth) => truth.to_string(),
                _ => return Err(wrong("expected one string, number or boolean".to_owned())),
            };
            (setting.set)(&mut self.options, &text).map_err(wrong)?;
            self.widths.extend(self.options.width.take());
            self.heights.extend(self.options.height.take());
        }
        Ok(())
    }
}

/// Where the settings for a file in `folder` may be, nearest first.
pub fn candidates(folder: &Path) -> Vec<PathBuf> {
    let folder = folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
    folder.ancestors().map(|folder| folder.join(FILE_NAME)).collect()
}

const NOTATION_KEYS: [&str; 5] = ["arrow", "environment", "empty", "rules", "keywords"];

fn unknown_key(key: &Spanned<toml::de::DeString>) -> Error {
    let name = key.get_ref().as_ref();
    let error = Error::usage(format!("unknown key `{name}`")).at(span(key.span()), "");
    match name.strip_prefix("no-").filter(|name| settings::named(name).is_some()) {
        Some(switch) => error.help(format!("write `{switch} = false`")),
        None if name == "latex" => error.help("write `format = \"latex\"`, or start a table with `[latex]`"),
        None if SETTINGS.iter().any(|setting| setting.name == name) => error
            .help(format!("a step belongs to one tree, so give `--{name}` in the command or the directive")),
        None if name == "preamble" => error.help("it belongs under `[latex]`"),
        None if NOTATION_KEYS.contains(&name) => error.help("it belongs under `[notation]`"),
        None => error.suggest(
            name,
            settings::keys().map(|setting| setting.name).chain(["notation", "rules", "keywords", "latex"]),
        ),
    }
}

fn notation(notation: &mut Notation, value: &TomlValue) -> Result<(), Error> {
    for (key, value) in table(value)? {
        let sign = || short_text(value, LONGEST_SIGN).map(|text| letters::sign_for(&text));
        match key.get_ref().as_ref() {
            "arrow" => notation.arrow = Some(sign()?),
            "empty" => notation.empty = Some(sign()?),
            "environment" => match sign()? {
                letters if letters.chars().all(char::is_alphabetic) => notation.environment = Some(letters),
                _ => {
                    let error = Error::usage("an environment's name is made of letters");
                    return Err(with_help_for_macro(
                        error.at(span(value.span()), "such as \"ρ\" or \"env\""),
                        value,
                    ));
                }
            },
            "rules" => rule_names(notation, value)?,
            "keywords" => keywords(notation, value)?,
            name => {
                let error =
                    Error::usage(format!("unknown key `{name}` under `[notation]`")).at(span(key.span()), "");
                return Err(match settings::named(name).filter(|_| name != "env") {
                    Some(_) => error.help("an option goes above the first `[…]` heading"),
                    None => error
                        .suggest(name, NOTATION_KEYS)
                        .note(format!("the keys are {}", NOTATION_KEYS.join(", "))),
                });
            }
        }
    }
    Ok(())
}

fn rule_names(notation: &mut Notation, value: &TomlValue) -> Result<(), Error> {
    let known = || rule_sheet::rules().map(|rule| rule.name());
    for (key, value) in table(value)? {
        let name = key.get_ref().as_ref();
        if known().all(|known| known != name) {
            let error = Error::usage(format!("there is no rule `{name}`")).at(span(key.span()), "");
            let usual = [("Let", "Val"), ("Var", "Id"), ("Abs", "Fun"), ("Lam", "Fun"), ("Fix", "Rec")];
            let meant =
                usual.iter().find(|(other, _)| other.eq_ignore_ascii_case(name)).map_or(name, |(_, own)| own);
            return Err(error.suggest(meant, known()).help("`derive rules --no-config` lists them"));
        }
        notation.rules.insert(name.to_owned(), short_text(value, LONGEST_RULE_NAME)?);
    }
    Ok(())
}

fn keywords(notation: &mut Notation, value: &TomlValue) -> Result<(), Error> {
    for (key, value) in table(value)? {
        let name = key.get_ref().as_ref();
        if !Notation::KEYWORDS.contains(&name) {
            let error = Error::usage(format!("there is no keyword `{name}`")).at(span(key.span()), "");
            let meant = if name == "let" { "val" } else { name };
            return Err(error
                .suggest(meant, Notation::KEYWORDS)
                .note(format!("they are {}", Notation::KEYWORDS.join(", "))));
        }
        notation.keywords.insert(name.to_owned(), short_text(value, LONGEST_SIGN)?);
    }
    Ok(())
}

fn table<'v, 't>(value: &'v TomlValue<'t>) -> Result<&'v DeTable<'t>, Error> {
    value
        .get_ref()
        .as_table()
        .ok_or_else(|| Error::usage("expected a table of keys").at(span(value.span()), ""))
}

fn short_text(value: &TomlValue, longest: usize) -> Result<String, Error> {
    let text = value.get_ref().as_str().map(str::trim).filter(|text| !text.contains(char::is_control));
    let is_short = |text: &&str| (1..=longest).contains(&letters::sign_for(text).chars().count());
    text.filter(is_short).map(str::to_owned).ok_or_else(|| {
        let error = Error::usage(format!("expected a string of 1 to {longest} characters on one line"));
        with_help_for_macro(error.at(span(value.span()), ""), value)
    })
}

fn with_help_for_macro(error: Error, value: &TomlValue) -> Error {
    if value.get_ref().as_str().is_some_and(latex::is_macro) { error.help(latex::MACROS_GO) } else { error }
}

fn span(Range { start, end }: Range<usize>) -> Span {
    Span { start, end }
}
