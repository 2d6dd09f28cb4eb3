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
    Tree,
    Steps,
    Export { format: String },
    Practise { exercise: Asked, answers: BTreeMap<String, String> },
    Check { derivation: String, against: bool },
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
    /// Each rule of the rule file, with the offset of its name.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rules: Option<Vec<(String, usize)>>,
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
