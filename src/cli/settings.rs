//! The settings that a flag and a key of `derive.toml` share: one table, so that they cannot drift.

use std::str::FromStr;

use crate::options::{
    Choice, Effect, Format, Labels, Length, Math, Options, Package, Pointer, Semantics, Style, Syntax,
};

pub struct Setting {
    /// The flag without its dashes, and the key.
    pub name: &'static str,
    pub group: Group,
    pub takes: Takes,
    pub help: &'static str,
    /// Sets it to a value as typed, or says what is wrong with the value.
    pub set: fn(&mut Options, &str) -> Result<(), String>,
}

/// A heading of `--help`.
#[derive(Clone, Copy, PartialEq)]
pub enum Group {
    Program,
    Output,
    Page,
    Limits,
}

#[derive(Clone, Copy)]
pub enum Takes {
    /// `true` from `--name`, or `false` from `--no-name`. The help is for the one that is not the default.
    Switch {
        default: bool,
    },
    Word(fn() -> Vec<&'static str>),
    /// A value, by what the help calls it.
    One(&'static str),
    /// A value, or one for each of these words, each time that it is given.
    Many(&'static str),
}

const OFF: Takes = Takes::Switch { default: false };
const ON: Takes = Takes::Switch { default: true };

impl Group {
    pub fn heading(self) -> &'static str {
        match self {
            Self::Program => "Program",
            Self::Output => "Output",
            Self::Page => "Fitting the page",
            Self::Limits => "Limits",
        }
    }
}

macro_rules! settings {
    ($($group:ident { $($name:literal, $takes:expr, $help:literal, $($field:ident).+ = $parse:expr;)* })*) => {
        &[$($(Setting {
            name: $name,
            group: Group::$group,
            takes: $takes,
            help: $help,
            set: |options, text| $parse(text).map(|value| options.$($field).+.assign(value)),
        },)*)*]
    };
}

pub const SETTINGS: &[Setting] = settings! {
    Program {
        "system", Takes::One("NAME|FILE"), "Derive by a rule file, or by a system that comes with derive", system_name = name;
        "semantics", Takes::Word(words::<Semantics>), "Derive with environments, or by substitution", semantics = word;
        "syntax", Takes::Word(words::<Syntax>), "The syntax of the program", syntax = word;
        "env", Takes::One("BINDINGS"), "The initial environment, as in 'x=3, y=2'", env = text;
        "define", Takes::Many("NAME=EXPR"), "Name a term, which is then shown by its name", define = item;
        "given", Takes::Many("PREMISE"), "Assume a judgment or a side condition, as in 'σ(y) = 3'", given = item;
        "encode-rec", OFF, "Replace each μf.λx.e by Z λf.λx.e first", encode_rec = switch;
    }
    Output {
        "format", Takes::Word(words::<Format>), "The format. By default that of -o's extension, or else text", format = word;
        "standalone", OFF, "A whole LaTeX or Typst document, not a fragment", standalone = switch;
        "package", Takes::Word(words::<Package>), "The LaTeX package that sets the trees", package = word;
        "math", Takes::Word(words::<Math>), "How Markdown marks math: `fence` for GitHub, `escaped` for mdBook", math = word;
        "style", Takes::Word(words::<Style>), "`article` has no rule names or rails, and states the environments first", style = word;
        "labels", Takes::Word(words::<Labels>), "On which side of its bar a rule's name stands, if on any", labels = word;
        "ascii", OFF, "Plain text in ASCII only", ascii = switch;
        "scale", Takes::One("N"), "A PNG's resolution, in multiples of 96 dots an inch [default: 3]", scale = scale;
        "focus", Takes::Many("STEP"), "Show only the derivation of STEP: a rule's name, App#2, or a judgment with ? for any part", pointers = pointer(Effect::Focus);
        "fold", Takes::Many("STEP"), "Show ⋮ for what stands above STEP", pointers = pointer(Effect::Fold);
        "cut-at", Takes::Many("STEP"), "Derive STEP in a piece of its own", pointers = pointer(Effect::CutAt);
        "highlight", Takes::Many("STEP"), "Put a frame around STEP", pointers = pointer(Effect::Highlight);
        "note", Takes::Many("STEP TEXT"), "Put a remark beside STEP", pointers = pointer(Effect::Note);
    }
    Page {
        "width", Takes::One("W"), "Columns for text; 32em, 345pt, 15cm or 6in when typeset; or none", width = length;
        "height", Takes::One("H"), "The height of each piece: lines, a length, or none", height = length;
        "font-size", Takes::One("SIZE"), "The document's size of type, such as 11pt", font_size = points;
        "depth", Takes::One("N"), "Show N levels, and ⋮ for the rest", depth = levels;
        "names", ON, "Never abbreviate a long term or value", names = switch;
        "cut", ON, "Never cut the tree into pieces", cut = switch;
        "stack", ON, "Never set the premises of one bar in several rows", stack = switch;
        "rails", ON, "Draw no rail beside premises that stand in several rows", rails = switch;
    }
    Limits {
        "max-nodes", Takes::One("N"), "Stored nodes, goals of a search, or steps of a reduction [default: 1,000,000]", limits.nodes = count;
        "max-derivations", Takes::One("N"), "Derivations that --all gives [default: 10]", limits.derivations = count;
        "max-output", Takes::One("SIZE"), "Size of the output [default: 64MB]", limits.output = size;
        "max-input", Takes::One("SIZE"), "Size of a program [default: 4MB]", limits.input = size;
        "max-nesting", Takes::One("N"), "Levels of nesting in a program [default: 50,000]", limits.nesting = count;
        "max-digits", Takes::One("N"), "Digits of an integer [default: 100,000]", limits.digits = count;
    }
};

/// Those that `derive.toml` may hold. A step belongs to one tree, and not to a course.
pub fn keys() -> impl Iterator<Item = &'static Setting> {
    SETTINGS.iter().filter(|setting| Effect::ALL.iter().all(|effect| effect.flag() != setting.name))
}

pub fn named(name: &str) -> Option<&'static Setting> {
    keys().find(|setting| setting.name == name)
}

/// A field takes a value of its own type, and a list takes one more item.
trait Assign<T> {
    fn assign(&mut self, value: T);
}

impl<T> Assign<T> for T {
    fn assign(&mut self, value: T) {
        *self = value;
    }
}

struct Item(String);

impl Assign<Item> for Vec<String> {
    fn assign(&mut self, Item(value): Item) {
        self.push(value);
    }
}

/// The word after the step of a note is its text.
impl Assign<Pointer> for Vec<Pointer> {
    fn assign(&mut self, pointer: Pointer) {
        match self.last_mut() {
            Some(Pointer { effect: Effect::Note, text: text @ None, .. }) => *text = Some(pointer.step),
            _ => self.push(pointer),
        }
    }
}

fn pointer(effect: Effect) -> impl Fn(&str) -> Result<Pointer, String> {
    move |text| {
        let words = text.split(|c: char| c.is_whitespace() || c.is_control()).filter(|word| !word.is_empty());
        match Vec::from_iter(words).join(" ") {
            step if step.is_empty() => Err("it is empty".to_owned()),
            step => Ok(Pointer { effect, step, text: None }),
        }
    }
}

pub fn words<T: Choice>() -> Vec<&'static str> {
    T::WORDS.iter().map(|(word, _)| *word).collect()
}

fn word<T: Choice>(text: &str) -> Result<T, String> {
    T::from_word(text).ok_or_else(|| format!("expected one of {}", words::<T>().join(", ")))
}

fn text(text: &str) -> Result<String, String> {
    Ok(text.to_owned())
}

fn name(text: &str) -> Result<Option<String>, String> {
    if text.is_empty() {
        Err("expected a system's name or the path of a rule file".to_owned())
    } else {
        Ok(Some(text.to_owned()))
    }
}

fn item(text: &str) -> Result<Item, String> {
    Ok(Item(text.to_owned()))
}

fn switch(text: &str) -> Result<bool, String> {
    text.parse().map_err(|_| "expected true or false".to_owned())
}

fn length(text: &str) -> Result<Option<Length>, String> {
    Length::from_str(text).map(Some).map_err(|error| error.title().to_owned())
}

fn number_in(text: &str, least: f32, most: f32) -> Option<f32> {
    text.trim().parse().ok().filter(|number| (least..=most).contains(number))
}

fn scale(text: &str) -> Result<f32, String> {
    number_in(text, 0.01, f32::MAX).ok_or_else(|| "expected a number above zero".to_owned())
}

fn points(text: &str) -> Result<Option<f32>, String> {
    let points = number_in(text.trim_end_matches("pt"), 1.0, 1000.0);
    points.map(Some).ok_or_else(|| "expected points from 1 to 1000, such as 11pt".to_owned())
}

fn levels(text: &str) -> Result<Option<usize>, String> {
    count(text).map(Some)
}

/// A whole number above zero, which may be grouped as `1,000` or `1_000`.
pub fn count(text: &str) -> Result<usize, String> {
    let count = text.trim().replace([',', '_'], "").parse().ok().filter(|count| *count > 0);
    count.ok_or_else(|| "expected a whole number above zero".to_owned())
}

fn size(text: &str) -> Result<usize, String> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let unit: Option<u32> = match unit.to_ascii_lowercase().trim_end_matches('b') {
        "" => Some(1),
        "k" => Some(1_000),
        "m" => Some(1_000_000),
        "g" => Some(1_000_000_000),
        "ki" => Some(1 << 10),
        "mi" => Some(1 << 20),
        "gi" => Some(1 << 30),
        _ => None,
    };
    let amount = number.trim().replace([',', '_'], "").parse::<f64>().ok();
    let bytes =
        amount.zip(unit).map(|(amount, unit)| (amount * f64::from(unit)) as usize).filter(|bytes| *bytes > 0);
    bytes.ok_or_else(|| "expected a size such as 500kB, 64MB or 1GB".to_owned())
}
