//! Finds the trees, the named pieces and the definitions among the prose of a file.

use super::atoms::{self, Atom, Gap, balance, is_citation};
use super::rows::{self, Thing};
use super::trees::Liner;
use crate::check::layouts::{Line, definition};

pub struct Block {
    /// What it defines, or what it is cited as.
    pub name: Option<String>,
    pub is_tree: bool,
    pub lines: Vec<Line>,
    /// The place where it starts, and the number of its paragraph.
    pub at: usize,
    pub paragraph: usize,
}

struct Finder<'f, 'l, 't> {
    liner: &'f mut Liner<'l, 't>,
    blocks: Vec<Block>,
    paragraph: usize,
    /// The name of a derivation, if that is the last thing that was said before the next tree.
    announced: Option<String>,
}

pub fn find<'t>(document: &[Atom<'t>], liner: &mut Liner<'_, 't>) -> Vec<Block> {
    let has_bars = !liner.bars.is_empty();
    let (mut finder, mut is_display) =
        (Finder { liner, blocks: Vec::new(), paragraph: 0, announced: None }, false);
    let is_end = |atom: &Atom| matches!(atom, Atom::Fence | Atom::Display | Atom::Paragraph);
    for stretch in document.split_inclusive(is_end) {
        let end = stretch.last().copied().filter(is_end);
        // An axiom may be set with no bar.
        finder.formula(&stretch[..stretch.len() - usize::from(end.is_some())], is_display && !has_bars);
        finder.paragraph += usize::from(end == Some(Atom::Paragraph));
        is_display = end == Some(Atom::Display);
    }
    finder.blocks
}

impl<'t> Finder<'_, '_, 't> {
    fn formula(&mut self, formula: &[Atom<'t>], may_be_axiom: bool) {
        let mut heads = Vec::from_iter(headings(formula)).into_iter().peekable();
        let first = heads.peek().map_or(formula.len(), |(start, ..)| *start);
        self.unheaded(&formula[..first], may_be_axiom);
        while let Some((_, name, start)) = heads.next() {
            let body = &formula[start..heads.peek().map_or(formula.len(), |(next, ..)| *next)];
            let things = rows::things(body, self.liner.bars, self.liner.vocabulary);
            self.announced = things.is_empty().then(|| name.clone());
            let (mut definitions, mut at) = (Vec::new(), None);
            for thing in things {
                match thing {
                    Thing::Tree(bar, labels) => {
                        at = at.or(Some(self.liner.bars[bar].at));
                        self.liner.tree(bar, &labels, None);
                    }
                    Thing::Text(atoms) if opens_with_where(&atoms::text(atoms)) => definitions.push(atoms),
                    Thing::Text(atoms) => {
                        at = at.or(atoms.iter().find_map(Atom::place));
                        let line = self.liner.line(atoms, 0);
                        self.liner
                            .lines
                            .extend(line.passage.text.contains(char::is_alphanumeric).then_some(line));
                    }
                }
            }
            at.into_iter().for_each(|at| self.add(Some(name.clone()), true, at));
            definitions.into_iter().for_each(|atoms| self.definitions(atoms));
        }
    }

    fn unheaded(&mut self, formula: &[Atom<'t>], may_be_axiom: bool) {
        for thing in rows::things(formula, self.liner.bars, self.liner.vocabulary) {
            match thing {
                Thing::Tree(bar, labels) => {
                    let (said, labels): (Vec<_>, Vec<_>) =
                        labels.into_iter().partition(|it| opens_with_where(&atoms::text(it)));
                    self.liner.tree(bar, &labels, None);
                    // A tree that the prose before it names may cite that name.
                    let is_cited =
                        |name: &String| self.liner.lines.iter().any(|line| line.passage.text == *name);
                    let name = self.announced.take().filter(|name| !is_cited(name));
                    self.add(name, true, self.liner.bars[bar].at);
                    said.into_iter().for_each(|atoms| self.definitions(atoms));
                }
                Thing::Text(atoms) => {
                    let text = atoms::text(atoms);
                    if is_citation(&text) {
                        self.announced = Some(text);
                    } else if may_be_axiom
                        && opening(&text).is_none()
                        && self.liner.vocabulary.may_be_judgment(&text)
                    {
                        self.liner.lines.push(Line { is_concluded: true, ..self.liner.line(atoms, 0) });
                        self.add(None, true, atoms.iter().find_map(Atom::place).unwrap_or(0));
                    } else {
                        self.definitions(atoms);
                    }
                }
            }
        }
    }

    /// Adds each `name = body` of `σ₁ = [x ↦ 1], σ₂ = σ₁[y ↦ 2] = [x ↦ 1, y ↦ 2]`, and each restatement.
    fn definitions(&mut self, atoms: &[Atom<'t>]) {
        let (flaw, text) = (self.liner.flaw(atoms), atoms::text(atoms).replace(['≜', '≔'], "="));
        let (at, mut rest) = (atoms.iter().find_map(Atom::place).unwrap_or(0), text.as_str());
        while let Some((name, body)) = opening(rest) {
            let (mut start, mut open, mut bodies) = (0, 0, Vec::new());
            rest = "";
            let mut end = body.len();
            for (offset, sign) in body.char_indices() {
                open += balance(sign.encode_utf8(&mut [0; 4]));
                let (before, after) = (body[..offset].trim_end(), &body[offset + sign.len_utf8()..]);
                let follows_map = open == 0 && before.ends_with([']', '}', '⟩', '∅']);
                if sign == '=' && follows_map && !after.starts_with(['>', '=']) {
                    bodies.push(&body[start..offset]);
                    start = offset + 1;
                } else if open == 0
                    && (sign == ',' || (sign == ' ' && after.starts_with("and ")))
                    && opening(after)
                        .is_some_and(|(next, _)| follows_map || !next.starts_with(|c: char| c.is_ascii()))
                {
                    (end, rest) = (offset, after);
                    break;
                }
            }
            for body in bodies.into_iter().chain([&body[start..end]]) {
                let said =
                    self.liner.said(&format!("{name} = {}", body.trim().trim_end_matches([',', ';'])), at);
                self.liner.lines.push(Line { flaw: flaw.clone(), is_garbled: flaw.is_some(), ..said });
            }
            self.add(Some(name.to_owned()), false, at);
        }
    }

    fn add(&mut self, name: Option<String>, is_tree: bool, at: usize) {
        let lines = std::mem::take(&mut self.liner.lines);
        self.blocks.extend((!lines.is_empty()).then_some(Block {
            name,
            is_tree,
            lines,
            at,
            paragraph: self.paragraph,
        }));
    }
}

/// Each `𝒟₁ =` or `𝒟₁:` that opens a row or a cell of `formula`: its start, its name and its end.
fn headings(formula: &[Atom]) -> impl Iterator<Item = (usize, String, usize)> {
    const LONGEST: usize = 20;
    let ends = formula.iter().enumerate().filter(|(_, atom)| matches!(atom, Atom::Sign('=' | ':' | '≜', _)));
    ends.filter_map(|(end, _)| {
        let before = &formula[end.saturating_sub(LONGEST)..end];
        let name = &before[..before.iter().rposition(|atom| !atom.is_white())? + 1];
        let length = name.iter().rev().take_while(|it| !matches!(it, Atom::Gap(_) | Atom::Bar(_))).count();
        let text = atoms::text(&name[name.len() - length..]);
        let name_itself = without_opening_word(&text);
        let start = end - before.len() + name.len() - length;
        let end = end + 1 + usize::from(matches!(formula.get(end + 1), Some(Atom::Sign('=', _))));
        // Any other capital may as well be that of a definition.
        let next = formula[end..]
            .iter()
            .take(LONGEST * 2)
            .find(|atom| !atom.is_white() || **atom == Atom::Gap(Gap::Side));
        let is_piece =
            name_itself.starts_with('𝒟') || next.is_none_or(|next| next.is_bar() || next.is_white());
        (is_citation(name_itself) && is_piece).then(|| (start, name_itself.to_owned(), end))
    })
}

fn without_opening_word(text: &str) -> &str {
    let text = text.trim_start_matches([',', ' ', '\n']);
    let rest = ["where", "and", "with", "let", "Let"]
        .iter()
        .find_map(|word| text.strip_prefix(word)?.strip_prefix([' ', '\n']));
    rest.unwrap_or(text)
}

/// The two sides of the definition that `text` opens with.
fn opening(text: &str) -> Option<(&str, &str)> {
    definition(without_opening_word(text))
}

fn opens_with_where(text: &str) -> bool {
    text.trim_start_matches([',', ' ']).starts_with("where") && opening(text).is_some()
}
