//! Makes the lines of one tree from its bars.

use super::atoms::{self, Atom, Bar, Gap, Stroke, is_citation};
use super::files::Texts;
use super::labels::Label;
use super::rows::{self, Thing};
use crate::check::layouts::{Copier, Line, Vocabulary, is_omission};
use crate::check::marks::Finding;
use crate::respell::Dress;
use crate::source::{self, Span};
use crate::stack;

pub struct Liner<'l, 't> {
    pub bars: &'l [Bar<'t>],
    pub texts: &'l Texts<'t>,
    pub vocabulary: &'l Vocabulary<'l>,
    pub lines: Vec<Line>,
    /// How many more atoms may be handled. A saved box may be used any number of times.
    pub budget: usize,
}

impl<'t> Liner<'_, 't> {
    /// Adds all that stands side by side in `row`, as premises of `parent`.
    pub fn row(&mut self, row: &[Atom<'t>], parent: Option<usize>) {
        for thing in rows::things(row, self.bars, self.vocabulary) {
            match thing {
                Thing::Tree(bar, labels) => stack::grow(|| self.tree(bar, &labels, parent)),
                Thing::Text(atoms) => self.lines.push(Line { parent, ..self.line(atoms, 0) }),
            }
        }
    }

    pub fn tree(&mut self, bar: usize, beside: &[&[Atom<'t>]], parent: Option<usize>) {
        let Bar { above, below, labels, stroke, at, .. } = &self.bars[bar];
        let size = 8 + above.len() + below.len() + labels.iter().map(Vec::len).sum::<usize>();
        self.budget = self.budget.saturating_sub(size);
        if self.budget == 0 {
            return;
        }
        let mut labels = Vec::from_iter(labels.iter().map(Vec::as_slice).chain(beside.iter().copied()));
        let cited = match stroke {
            Stroke::Line => None,
            Stroke::None => self.stand_in(above),
            Stroke::Dots => {
                let name = std::mem::take(&mut labels).into_iter().find_map(|label| self.stand_in(label));
                Some(name.or_else(|| self.stand_in(above)).unwrap_or_else(|| "⋮".to_owned()))
            }
        };
        if let Some(text) = self.stand_in(&[Atom::Bar(bar)]).filter(|_| parent.is_some()) {
            return self.lines.push(Line { parent, ..self.said(&text, *at) });
        }
        // With no line between them, two premises only stand one over the other.
        if *stroke == Stroke::None
            && cited.is_none()
            && labels.iter().all(|it| it.is_empty())
            && parent.is_some()
        {
            return self.row(&[&above[..], &[Atom::Gap(Gap::Side)], below].concat(), parent);
        }
        let before = self.lines.len();
        // In `\frac{A}{\frac{B}{C}}`, the first bar stands on the second.
        match below.iter().any(Atom::is_bar) {
            true => self.row(below, parent),
            false => self.lines.push(Line { parent, ..self.line(below, *at) }),
        }
        let Some(own) = (before..self.lines.len()).last() else { return };
        labels.into_iter().for_each(|label| self.label(label, own));
        let before = self.lines.len();
        match cited {
            Some(text) => self.lines.push(Line { parent: Some(own), ..self.said(&text, *at) }),
            None => self.row(above, Some(own)),
        }
        // A judgment that is given is cited by its name, which is that of its rule.
        let is_given = |name: &str| is_citation(name) && self.vocabulary.rules.has(name);
        if matches!(&self.lines[before..], [only] if !only.is_concluded && is_given(&only.passage.text)) {
            self.lines[own].by = self.lines.pop().map(|name| name.passage.text);
        }
        // A side condition may have a bar with nothing on it too.
        let (has_premises, line) = (self.lines.len() > before, &mut self.lines[own]);
        line.is_concluded =
            has_premises || line.by.is_some() || (line.parent.is_none() && *stroke != Stroke::None);
    }

    /// The name or the dots that `atoms` are, if they only stand for a derivation.
    fn stand_in(&self, atoms: &[Atom]) -> Option<String> {
        const LONGEST: usize = 30;
        let short = |atoms: &[Atom]| (atoms.len() <= LONGEST).then(|| atoms::text(atoms));
        let mut things = atoms.iter().filter(|atom| !atom.is_white());
        if let (Some(&Atom::Bar(bar)), None) = (things.next(), things.next()) {
            let Bar { above, below, .. } = &self.bars[bar];
            let name = short(above).filter(|name| is_citation(name));
            return short(below).filter(|dots| is_omission(dots)).map(|dots| name.unwrap_or(dots));
        }
        let text = short(atoms).filter(|_| !atoms.iter().any(Atom::is_bar))?;
        let mut words = text.split_whitespace();
        let first = words.next().filter(|first| is_citation(first) || is_omission(first))?;
        words.all(is_omission).then(|| first.to_owned())
    }

    fn label(&mut self, label: &[Atom<'t>], step: usize) {
        let at = label.iter().find_map(Atom::place).unwrap_or(0);
        if let Some(flaw) = self.flaw(label) {
            self.lines[step].flaw.get_or_insert(flaw);
            return;
        }
        for part in label.split(|atom| matches!(atom, Atom::Gap(_))) {
            let text = atoms::text(part);
            let (read, has_name) = (Label::read(&text, self.vocabulary), self.lines[step].by.is_some());
            if let Some(name) = read.name.filter(|_| !has_name || read.names_rule(self.vocabulary)) {
                self.lines[step].by = Some(self.said(name, at).passage.text);
            }
            self.lines.extend(
                read.condition.map(|condition| Line { parent: Some(step), ..self.said(condition, at) }),
            );
        }
    }

    /// The line that `atoms` are. If they are empty, it is a blank at `at`.
    pub fn line(&self, atoms: &[Atom], at: usize) -> Line {
        let (text, flaw) = (atoms::text(atoms), self.flaw(atoms));
        let text = if text.is_empty() { "?" } else { text.trim_end_matches([',', ';']) };
        Line {
            is_garbled: flaw.is_some(),
            flaw,
            ..self.said(text, atoms.iter().find_map(Atom::place).unwrap_or(at))
        }
    }

    pub fn said(&self, text: &str, at: usize) -> Line {
        // `derive` writes the last two over the step at which a program is stuck.
        let text = if is_omission(text) || matches!(text, "no rule applies" | "needs itself") {
            "⋮"
        } else {
            text
        };
        let rows = source::lines(text).map(|(start, row)| Span { start, end: start + row.trim_end().len() });
        let passage = Copier { text, vocabulary: self.vocabulary, dress: Dress::Plain }.passage(rows);
        Line { passage, place: self.texts.place(at).1, ..Line::default() }
    }

    pub fn flaw(&self, atoms: &[Atom]) -> Option<Finding> {
        atoms.iter().find_map(|atom| match *atom {
            Atom::Flaw(flaw, at) => Some(Finding::wrong(self.texts.place(at).1, flaw.message())),
            _ => None,
        })
    }
}
