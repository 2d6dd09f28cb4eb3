//! A course's own LaTeX, from the `[latex]` table of its `derive.toml`. Nothing else that a user writes is markup.

use std::collections::BTreeMap;
use std::path::PathBuf;

#[derive(Clone, Debug, Default)]
pub(crate) struct Macros {
    /// The file that defines them.
    pub preamble: Option<PathBuf>,
    /// The way to that file from the document that is being made, as TeX is told it.
    pub input: Option<String>,
    /// The commands that set a keyword, a name of the program, and a rule's name. Each takes one argument.
    pub keyword: Option<String>,
    pub name: Option<String>,
    pub rule: Option<String>,
    /// What stands for a terminal, a keyword or a sort's letter.
    pub signs: BTreeMap<String, String>,
    /// The same by the sign that a terminal in ASCII is typeset as: `⊢` for `|-`.
    pub typeset_signs: BTreeMap<String, String>,
}

impl Macros {
    /// Each sign as a page would show it, with what stands for it.
    pub fn all_signs(&self) -> impl Iterator<Item = (&str, &str)> {
        self.signs.iter().chain(&self.typeset_signs).map(|(sign, tex)| (sign.as_str(), tex.as_str()))
    }
}
