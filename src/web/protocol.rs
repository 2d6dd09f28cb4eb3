//! What the page asks, and what it is told. `web/src/protocol.ts` is the other side.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

#[derive(Deserialize)]
pub struct Request {
    pub job: Job,
    pub system: String,
    /// The system's rule file, if it has been edited.
    pub rules: Option<String>,
    pub program: String,
    /// The room for the tree, in ems.
    pub width: f32,
    /// How often this request has overflowed the browser's stack.
    #[serde(default)]
    pub overflows: u8,
}

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub enum Job {
    Catalog,
    Tree(Pointed),
    Steps,
    Reduce,
    /// The file of what another job shows.
    Export {
        format: String,
        of: Box<Job>,
    },
    Build(Moves),
    Practise {
        exercise: Asked,
        answers: BTreeMap<String, String>,
    },
    Check {
        derivation: String,
        against: bool,
    },
}

/// The steps of `--fold` and of `--highlight`.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Pointed {
    pub fold: Vec<String>,
    pub highlight: Vec<String>,
    /// Whether the steps that can be pointed at are wanted.
    pub lists: bool,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Moves {
    pub moves: Vec<String>,
    /// One more, which may be refused.
    pub attempt: Option<String>,
    /// The open goal that is chosen, counting from 0.
    pub goal: usize,
    /// Whether a hint is wanted, and whether the sheet of rules is.
    pub hint: bool,
    pub sheet: bool,
}

/// The flags of `derive exercise`.
#[derive(Deserialize)]
pub struct Asked {
    pub blank: String,
    pub count: Option<usize>,
    pub seed: u64,
}

#[derive(Default, Serialize)]
pub struct Reply {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub catalog: Option<Catalog>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub html: Option<String>,
    /// In base64.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub message: Option<String>,
    pub places: Vec<Place>,
    pub remarks: Vec<Remark>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rules: Option<Vec<Listed>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub signs: Option<Vec<Sign>>,
    /// What a screen reader says for each blank, by its name.
    pub labels: BTreeMap<String, String>,
    /// The steps that can be pointed at, each with words for it.
    pub steps: Vec<(String, String)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub built: Option<Built>,
}

/// A rule, with where it starts in its file, where its name does, and where it ends.
#[derive(Serialize)]
pub struct Listed {
    pub name: String,
    pub from: usize,
    pub at: usize,
    pub to: usize,
    pub imported: Option<Imported>,
}

#[derive(Serialize)]
pub struct Imported {
    pub file: String,
    pub text: String,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Sign {
    pub sign: char,
    /// LaTeX's, without its backslash.
    pub command: String,
    pub is_in_programs: bool,
}

/// Where a proof stands.
#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Built {
    /// How many of the moves fit, and whether the attempt has been made after them.
    pub played: usize,
    pub is_made: bool,
    pub goals: Vec<String>,
    /// The one that is chosen, and the rules for it.
    pub goal: usize,
    pub rules: Vec<Applicable>,
    pub unknowns: Vec<String>,
    pub offers: Vec<Offer>,
    pub sheet: Option<String>,
}

#[derive(Serialize)]
pub struct Applicable {
    pub key: String,
    pub name: String,
    pub text: String,
}

/// A move that a hint suggests, or one of the ways to make the last.
#[derive(Serialize)]
pub struct Offer {
    pub attempt: String,
    pub label: String,
}

#[derive(Serialize)]
pub struct Catalog {
    pub style: String,
    pub systems: Vec<Offered>,
    pub signs: BTreeMap<&'static str, String>,
}

#[derive(Serialize)]
pub struct Offered {
    pub name: &'static str,
    pub summary: &'static str,
    pub example: &'static str,
    pub source: &'static str,
}

/// Something to underline. Offsets count UTF-16 units, as JavaScript's do.
#[derive(Serialize)]
pub struct Place {
    pub editor: &'static str,
    pub from: usize,
    pub to: usize,
    pub message: String,
}

#[derive(Serialize)]
pub struct Remark {
    pub grade: Grade,
    pub text: String,
    /// The names of the blanks that it is about.
    pub blanks: Vec<String>,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Grade {
    Right,
    Wrong,
    Note,
}

impl Remark {
    pub fn new(grade: Grade, text: impl Into<String>) -> Self {
        Self { grade, text: text.into(), blanks: Vec::new() }
    }
}

/// How many UTF-16 units of `text` stand before the byte at `offset`.
pub fn units(text: &str, offset: usize) -> usize {
    text[..text.floor_char_boundary(offset)].encode_utf16().count()
}
