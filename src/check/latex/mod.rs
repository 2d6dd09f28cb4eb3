//! The layout of trees that are set in LaTeX. No TeX is run.
//!
//! ```text
//! text → tokens → expansion → setter → atoms and bars → blocks → legends → lines
//! ```
//!
//! `expansion` puts in macros and inputs. `setter` keeps of each command only what it would print, with `packages`
//! for those that draw a bar. `blocks` finds the trees among the prose, and `trees` makes their lines, in plain signs.

mod atoms;
mod blocks;
mod commands;
mod conditionals;
mod expansion;
mod files;
mod labels;
mod legends;
mod macros;
mod packages;
mod rows;
mod setter;
mod stream;
mod tokens;
mod trees;

use atoms::{Atom, Flaw};
use expansion::Expander;
use files::Texts;
pub use files::{Folder, Included};

use setter::Setter;
use trees::Liner;

use super::course::Task;
use super::layouts::{Lines, Vocabulary};
use crate::error::Error;
use crate::limits::{Limit, Limits};

use crate::respell::latex::commands;
use crate::source::{Input, Span};

/// What a token takes, in units of work.
const WORK_PER_TOKEN: usize = 4;

/// The derivations that `input` sets. There are none if it is not LaTeX, or only spells its signs so.
pub fn read(
    input: Input,
    folder: Folder,
    vocabulary: &Vocabulary,
    Task { preamble, macros, .. }: Task,
    limits: Limits,
) -> Result<Vec<Lines>, Error> {
    let takes_argument = |after: &str| after.trim_start().starts_with(['{', '[', '*', '\\']);
    if !input.text.contains("\\[")
        && !commands(input.text).any(|(_, name, after)| name.len() > 1 && takes_argument(after))
    {
        return Ok(Vec::new());
    }
    let arena = typed_arena::Arena::new();
    let mut texts = Texts::new(&arena, folder);
    let (own, preamble) = (texts.add(input), preamble.map(|preamble| texts.add(preamble)));
    let mut tex = Expander::new(texts, own, limits.work_on_terms() / WORK_PER_TOKEN);
    preamble.into_iter().for_each(|preamble| tex.learn(preamble));
    let mut setter = Setter::new(tex, vocabulary);
    setter.proofs.is_conclusion_first =
        packages::is_conclusion_first(&std::mem::take(&mut setter.tex.packages));
    if let Some(macros) = macros {
        macros.signs.iter().for_each(|(sign, latex)| setter.tex.read_backwards(sign, latex));
        let fonts = [&macros.keyword, &macros.name, &macros.rule].into_iter().flatten();
        setter.fonts = fonts
            .filter_map(|font| font.strip_prefix('\\'))
            .filter(|font| setter.tex.macros.get(font).is_none())
            .collect();
    }
    let document = setter.document();
    setter.settle_doubts();
    let (bars, texts) = (&setter.bars, &setter.tex.texts);
    let mut liner = Liner { bars, texts, vocabulary, lines: Vec::new(), budget: setter.tex.stream.budget };
    let blocks = blocks::find(&document, &mut liner);
    let all = legends::derivations(&blocks, texts, &mut liner.budget);
    match () {
        () if liner.budget == 0 => Err(limits.passed(Limit::Checking)),
        () if all.is_empty() && is_document(input.text) => Err(no_tree(&document, texts, input)),
        () => Ok(all),
    }
}

/// A comment of plain text may speak of LaTeX too.
fn is_document(text: &str) -> bool {
    text.lines()
        .filter_map(|line| line.split("# ").next())
        .any(|said| said.contains("\\begin{") || said.contains("\\["))
}

/// A macro that is not known may be why none was found.
fn no_tree(document: &[Atom], texts: &Texts, input: Input) -> Error {
    let mut displayed = document
        .split(|atom| *atom == Atom::Display)
        .skip(1)
        .flat_map(|rest| rest.iter().take_while(|atom| **atom != Atom::Fence));
    let unknown = displayed.find_map(|atom| match *atom {
        Atom::Flaw(flaw @ Flaw::Macro(_), at) if at < input.text.len() => Some((flaw.message(), at)),
        _ => None,
    });
    let (label, start) = unknown.unwrap_or_default();
    let error = super::asides::nothing_found().at(Span { start, end: start }, label);
    let error = texts
        .missing
        .iter()
        .fold(error, |error, name| error.note(format!("`\\input{{{name}}}` finds no file that it may read")));
    error.help("a tree is read from mathpartir, proof.sty, bussproofs, ebproof or `\\frac`")
}
