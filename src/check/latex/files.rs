//! The files of one reading, laid end to end so that a number alone tells a place in any of them.

use typed_arena::Arena;

use super::tokens::Lexer;
use crate::check::marks::Place;
use crate::source::{self, Input};

/// So many files are looked for in one reading.
const MOST_INPUTS: usize = 500;
const FURTHEST_COLUMN: usize = 10_000;

/// What a file in LaTeX may read.
#[derive(Clone, Copy)]
pub struct Folder<'f> {
    /// The file that `\input` means by a name with its extension, if there is one that it may read.
    pub find: &'f dyn Fn(&str) -> Option<Included>,
}

pub struct Included {
    pub name: String,
    pub text: String,
    /// Whether the same person wrote it. From any other file only definitions are taken, never a tree.
    pub is_own: bool,
}

impl Default for Folder<'_> {
    fn default() -> Self {
        Self { find: &|_| None }
    }
}

struct File<'t> {
    name: &'t str,
    text: &'t str,
    base: usize,
    /// The offset of each line.
    lines: Vec<usize>,
}

pub struct Texts<'t> {
    arena: &'t Arena<String>,
    folder: Folder<'t>,
    files: Vec<File<'t>>,
    sought: usize,
    /// The first `\input` that was not found.
    pub missing: Option<String>,
}

impl<'t> Texts<'t> {
    pub fn new(arena: &'t Arena<String>, folder: Folder<'t>) -> Self {
        Self { arena, folder, files: Vec::new(), sought: 0, missing: None }
    }

    pub fn keep(&self, text: String) -> &'t str {
        self.arena.alloc(text)
    }

    pub fn length(&self) -> usize {
        self.files.last().map_or(0, |last| last.base + last.text.len() + 1)
    }

    pub fn add(&mut self, Input { name, text }: Input<'t>) -> Lexer<'t> {
        let (base, lines) = (self.length(), source::lines(text).map(|(start, _)| start).collect());
        self.files.push(File { name, text, base, lines });
        Lexer::new(text, base, name.ends_with(".sty") || name.ends_with(".cls"))
    }

    /// The tokens of the file called `name`, and whether it is the writer's own. No file is read twice.
    pub fn input(&mut self, name: &str, extension: &str) -> Option<(Lexer<'t>, bool)> {
        self.sought += 1;
        let find = |name: &str| (self.sought <= MOST_INPUTS).then(|| (self.folder.find)(name))?;
        let whole = format!("{name}.{extension}");
        let Some(Included { name, text, is_own }) = find(&whole).or_else(|| find(name)) else {
            self.missing = self.missing.take().or((extension == "tex").then(|| name.to_owned()));
            return None;
        };
        let is_new = self.files.iter().all(|file| file.name != name);
        is_new.then(|| (self.add(Input { name: self.keep(name), text: self.keep(text) }), is_own))
    }

    /// The file that `at` lies in, unless that is the first, and the place in it.
    pub fn place(&self, at: usize) -> (Option<&'t str>, Place) {
        let nth = self.files.partition_point(|file| file.base <= at).saturating_sub(1);
        let File { name, text, base, lines } = &self.files[nth];
        let line = lines.partition_point(|start| base + start <= at).max(1);
        let before = text.get(lines.get(line - 1).copied().unwrap_or(0)..at - base);
        let column = before.filter(|it| it.len() < FURTHEST_COLUMN).map(|it| it.chars().count() + 1);
        ((nth > 0).then_some(*name), Place { line, column })
    }
}
