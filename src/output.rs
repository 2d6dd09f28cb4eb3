//! What an entry point gives back.

use crate::error::Error;

/// A finished document, and anything that its reader should be told.
#[derive(Clone, Debug)]
pub struct Output {
    pub(crate) bytes: Vec<u8>,
    pub(crate) failure: Option<Error>,
    pub(crate) warnings: Vec<String>,
    /// What it shows, in a phrase.
    pub(crate) description: String,
    /// About how many ems of its page it fills, or how many lines.
    pub(crate) height: f32,
}

impl Output {
    pub(crate) fn new(bytes: Vec<u8>) -> Self {
        Self { bytes, failure: None, warnings: Vec::new(), description: String::new(), height: 0.0 }
    }

    /// With the program's `failure`, and the doubts about its text before any other warning.
    pub(crate) fn concluded(self, failure: Option<Error>, doubts: Vec<String>) -> Self {
        Self { failure, warnings: [doubts, self.warnings].concat(), ..self }
    }

    /// The document.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The document, or `None` for PNG and PDF.
    pub fn text(&self) -> Option<&str> {
        std::str::from_utf8(&self.bytes).ok()
    }

    /// Why the program has no derivation. The document then shows how far it got.
    pub fn failure(&self) -> Option<&Error> {
        self.failure.as_ref()
    }

    /// What falls short, in words: a tree that is wider than its page, or a letter that pdflatex lacks.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}
