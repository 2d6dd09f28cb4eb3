//! The commands that draw a bar: those of mathpartir, proof.sty, bussproofs, ebproof and bcprules, and fractions.

use super::atoms::{self, Atom, Bar, Flaw, Gap, Stroke, is_citation};
use super::setter::{Atoms, Setter};
use super::tokens::{self, Kind, Token, spelled};
use crate::check::layouts::is_omission;

/// Whether `\infer` takes its conclusion first with these `packages`. Where both are loaded, proof.sty has the name.
pub fn is_conclusion_first(packages: &[&str]) -> Option<bool> {
    packages.contains(&"proof").then_some(true).or(packages.contains(&"mathpartir").then_some(false))
}

impl<'t> Setter<'t> {
    /// Sets the command `name` if it is one of those, and tells whether it is.
    pub fn bar(&mut self, name: &'t str, at: usize, out: &mut Atoms<'t>) -> bool {
        let mut bar = Bar { at, ..Bar::default() };
        match name {
            "frac" | "dfrac" | "tfrac" | "cfrac" | "genfrac" => {
                if name == "genfrac" {
                    self.tex.stream.skip("mm");
                    let thickness = spelled(&self.tex.stream.argument().unwrap_or_default());
                    let is_unseen =
                        thickness.starts_with('0') && !thickness.contains(|c| matches!(c, '1'..='9'));
                    bar.stroke = if is_unseen { Stroke::None } else { Stroke::Line };
                    self.tex.stream.skip("m");
                }
                (bar.above, bar.below) = (self.argument(), self.argument());
                self.fraction(bar, out);
            }
            "overset" | "stackrel" | "underset" => {
                let (small, base) = (self.argument(), self.argument());
                self.stacked(name == "underset", small, base, at, out);
            }
            "inferrule" | "inference" | "infrule" | "infax" => {
                self.tex.stream.skip("s");
                self.options(&mut bar);
                bar.above = if name == "infax" { Vec::new() } else { self.argument() };
                bar.below = self.argument();
                _ = name == "inference" && self.options(&mut bar);
                self.add(bar, out);
            }
            "infer" | "Infer" if self.proofs.environments > 0 => self.ebproof(bar, out),
            "infer" | "deduce" => self.infer(name == "deduce", bar, out),
            "hypo" | "Hypo" | "AxiomC" | "AXC" | "Axiom" | "AX" => {
                self.tex.stream.skip("o");
                let premise = self.argument();
                self.proofs.waiting.push(premise);
            }
            "ellipsis" | "Ellipsis" => {
                bar.labels.push(self.argument());
                self.conclude(1, Bar { stroke: Stroke::Dots, ..bar });
            }
            "RightLabel" | "LeftLabel" | "RL" | "LL" => {
                let label = self.argument();
                self.proofs.next.labels.push(label);
            }
            "noLine" => self.proofs.next.stroke = Stroke::None,
            "DisplayProof" | "DP" => self.display_proofs(self.proofs.waiting.len().saturating_sub(1), out),
            _ if let Some(count) = premises_taken(name) => {
                let said = std::mem::take(&mut self.proofs.next);
                self.conclude(count, Bar { at, ..said });
            }
            _ => return false,
        }
        true
    }

    fn add(&mut self, bar: Bar<'t>, out: &mut Atoms<'t>) {
        out.push(Atom::Bar(self.bars.len()));
        self.bars.push(bar);
    }

    /// Whether `atoms` hold a judgment, as far as their signs tell.
    fn has_judgment(&mut self, atoms: &[Atom]) -> bool {
        self.tex.stream.spend(atoms.len());
        atoms.iter().any(Atom::is_bar) || self.vocabulary.may_be_judgment(&atoms::text(atoms))
    }

    /// A fraction with no judgment in it is a quotient.
    pub fn fraction(&mut self, bar: Bar<'t>, out: &mut Atoms<'t>) {
        if bar.above.iter().all(Atom::is_white)
            || self.has_judgment(&bar.above)
            || self.has_judgment(&bar.below)
        {
            return self.add(Bar { is_fraction: true, ..bar }, out);
        }
        let [open, slash, close] = ['(', '/', ')'].map(|sign| [Atom::Sign(sign, bar.at)]);
        out.extend(
            [&open[..], &open, &bar.above, &close, &slash, &open, &bar.below, &close, &close].concat(),
        );
    }

    /// A derivation's name over its conclusion, or else a sign with a mark on it.
    fn stacked(&mut self, is_under: bool, small: Atoms<'t>, base: Atoms<'t>, at: usize, out: &mut Atoms<'t>) {
        self.tex.stream.spend(small.len() + base.len());
        let said = atoms::text(&small);
        match () {
            () if is_under && base.is_empty() => {
                self.add(Bar { below: small, stroke: Stroke::None, at, ..Bar::default() }, out)
            }
            () if is_citation(&said) || is_omission(&said) => {
                let below = match base[..] {
                    [Atom::Bar(inner)] if self.bars[inner].above.is_empty() => self.bars[inner].below.clone(),
                    _ => base,
                };
                self.add(Bar { above: small, below, stroke: Stroke::None, at, ..Bar::default() }, out);
            }
            () if atoms::text(&base) == "=" => out.extend(base),
            () => out.extend([base, small].concat()),
        }
    }

    /// Makes a bar with no line of the rows from `start` on, if the first only names what derives the last.
    pub fn cited(&mut self, start: usize, at: usize, out: &mut Atoms<'t>) {
        const LONGEST_NAME: usize = 20;
        let mut end = start;
        while let Some(length) =
            out.iter().skip(end).take(LONGEST_NAME).position(|it| *it == Atom::Gap(Gap::Row))
            && let row = atoms::text(&out[end..end + length])
            && (is_omission(&row) || (end == start && is_citation(&row)))
        {
            end += length + 1;
        }
        let rest = out.get(end..).filter(|_| end > start).unwrap_or_default();
        let is_next_row = rest.iter().take_while(|it| it.is_white()).all(|it| *it != Atom::Gap(Gap::Row));
        if is_next_row && !rest.iter().any(Atom::is_bar) && self.has_judgment(rest) {
            let (below, above) = (out.split_off(end), out.split_off(start));
            self.add(Bar { above, below, stroke: Stroke::None, at, ..Bar::default() }, out);
        }
    }

    /// Takes the labels from `[name]` or from `[key=value, …]`, and tells whether it was the second.
    fn options(&mut self, bar: &mut Bar<'t>) -> bool {
        const KEYS: [&str; 16] = [
            "right",
            "left",
            "lab",
            "right label",
            "left label",
            "sep",
            "width",
            "leftskip",
            "rightskip",
            "vdots",
            "narrower",
            "before",
            "after",
            "fraction",
            "rule style",
            "separation",
        ];
        const LABELS: usize = 5;
        let option = self.tex.stream.option().unwrap_or_default();
        let keyed = |part: &[Token]| {
            let key = tokens::split(part, '=').next().filter(|key| key.len() < part.len())?;
            Some((KEYS.iter().position(|known| spelled(key).eq_ignore_ascii_case(known))?, key.len() + 1))
        };
        let is_switch = |part: &[Token]| ["center", "flushleft", "vcenter"].contains(&&*spelled(part));
        let has_keys = tokens::split(&option, ',').any(|part| keyed(part).is_some() || is_switch(part));
        for part in tokens::split(&option, ',').filter(|_| has_keys) {
            bar.labels.extend(
                keyed(part).filter(|(key, _)| *key < LABELS).map(|(_, start)| self.set(&part[start..])),
            );
        }
        bar.labels.extend((!has_keys).then(|| self.set(&option)));
        has_keys
    }

    /// `\infer` has its conclusion first in proof.sty and last in mathpartir. Only premises can be none, or several.
    fn infer(&mut self, is_deduction: bool, mut bar: Bar<'t>, out: &mut Atoms<'t>) {
        let is_starred = self.tex.stream.take(Kind::Sign('*'));
        let is_double = self.tex.stream.take(Kind::Sign('='));
        let has_keys = self.options(&mut bar);
        (bar.below, bar.above) = (self.argument(), self.argument());
        if [&bar.below, &bar.above].iter().all(|atoms| atoms.iter().all(Atom::is_white)) && is_deduction {
            return;
        }
        let are_premises =
            |atoms: &[Atom]| atoms.iter().all(Atom::is_white) || atoms.iter().any(Atom::is_bar);
        let by_shape = match (are_premises(&bar.below), are_premises(&bar.above)) {
            _ if is_deduction || is_double || has_keys => Some(!has_keys),
            (first, second) => (first != second).then_some(second),
        };
        self.proofs.is_conclusion_first =
            by_shape.filter(|_| !is_deduction).or(self.proofs.is_conclusion_first);
        bar.stroke = match () {
            () if is_deduction && bar.labels.iter().all(Vec::is_empty) => Stroke::None,
            () if is_deduction || is_starred => Stroke::Dots,
            () => Stroke::Line,
        };
        match by_shape.or(is_conclusion_first(&self.tex.packages)) {
            Some(true) => {}
            Some(false) => bar.turn(),
            None => self.proofs.doubtful.push(self.bars.len()),
        }
        self.add(bar, out);
    }

    /// Turns the bars of `\infer` that were in doubt, if the others have shown that they are mathpartir's.
    pub fn settle_doubts(&mut self) {
        if self.proofs.is_conclusion_first == Some(false) {
            self.proofs.doubtful.iter().for_each(|&bar| self.bars[bar].turn());
        }
    }

    fn ebproof(&mut self, mut bar: Bar<'t>, out: &mut Atoms<'t>) {
        let option = self.tex.stream.option().unwrap_or_default();
        let count = self.tex.stream.argument().unwrap_or_default();
        let at = bar.at;
        let put_back = |setter: &mut Self| {
            let [open, close] = ['[', ']'].map(|sign| [Token { kind: Kind::Sign(sign), at }]);
            setter.tex.stream.push(&[&open[..], &option, &close].concat());
        };
        let Ok(count) = spelled(&count).parse() else {
            // It is proof.sty's, in an environment of bussproofs.
            self.tex.stream.push_group(&count, at);
            put_back(self);
            return self.infer(false, bar, out);
        };
        // Its first option has keys alone.
        put_back(self);
        _ = self.options(&mut bar) || bar.labels.pop().is_some();
        self.options(&mut bar);
        let stroke = if spelled(&option).contains("no rule") { Stroke::None } else { Stroke::Line };
        self.conclude(count, Bar { stroke, ..bar });
    }

    /// Puts the last `count` premises that wait over the next argument.
    fn conclude(&mut self, count: usize, mut bar: Bar<'t>) {
        bar.below = self.argument();
        let waiting = &mut self.proofs.waiting;
        bar.labels.extend((waiting.len() < count).then(|| vec![Atom::Flaw(Flaw::TooFewPremises, bar.at)]));
        bar.above = waiting.split_off(waiting.len().saturating_sub(count)).join(&Atom::Gap(Gap::Side));
        waiting.push(vec![Atom::Bar(self.bars.len())]);
        self.bars.push(bar);
    }

    pub fn proof_tree(&mut self, end: Kind<'t>, out: &mut Atoms<'t>) {
        let (before, is_outermost) = (self.proofs.waiting.len(), self.depth == 0);
        self.tex.stream.skip("o");
        self.proofs.environments += 1;
        self.formula(Atom::Fence, end, out);
        self.proofs.environments -= 1;
        self.display_proofs(before, out);
        out.extend(is_outermost.then_some(Atom::Fence));
    }

    /// Sets the trees that wait, from the one at `first` on.
    pub fn display_proofs(&mut self, first: usize, out: &mut Atoms<'t>) {
        for proof in self.proofs.waiting.split_off(first.min(self.proofs.waiting.len())) {
            match proof[..] {
                [bar @ Atom::Bar(_)] => out.push(bar),
                _ if let Some(at) = proof.iter().find_map(Atom::place) => {
                    self.add(Bar { below: proof, stroke: Stroke::None, at, ..Bar::default() }, out);
                }
                _ => out.extend(proof),
            }
        }
    }

    /// A macro that cannot be expanded may hide a bar. It then costs that one step, and the premises in it still count.
    pub fn unknown(&mut self, name: &'t str, at: usize, out: &mut Atoms<'t>) {
        let (flaw, mut groups) = (Atom::Flaw(Flaw::Macro(name), at), Vec::new());
        if self.depth == 0 {
            return out.push(flaw);
        }
        if let Some(option) =
            (self.tex.stream.peek() == Some(Kind::Sign('['))).then(|| self.tex.stream.option())
        {
            groups.push(self.set(&option.unwrap_or_default()));
        }
        while self.tex.stream.peek_past_spaces() == Some(Kind::Open) && self.is_going() {
            groups.push(self.argument());
        }
        self.tex.stream.spend(groups.iter().map(Vec::len).sum());
        let count = groups.len();
        let (above, others): (Vec<_>, Vec<_>) =
            groups.into_iter().partition(|it| it.iter().any(Atom::is_bar));
        let (above, others) = (above.join(&Atom::Gap(Gap::Side)), others.join(&Atom::Space));
        let has_conclusion = count > 3 || (count > 1 && self.has_judgment(&others));
        match above.iter().find(|atom| atom.is_bar()) {
            _ if has_conclusion => {
                self.add(Bar { above, below: [vec![flaw], others].concat(), at, ..Bar::default() }, out)
            }
            // It only holds a tree, as a box does.
            Some(&Atom::Bar(first)) => {
                self.bars[first].labels.extend((self.depth > 1).then(|| vec![flaw]));
                out.extend(above);
            }
            _ => out.extend([vec![flaw], others].concat()),
        }
    }
}

impl Bar<'_> {
    /// Makes mathpartir's bar of one that was read as proof.sty's.
    fn turn(&mut self) {
        std::mem::swap(&mut self.above, &mut self.below);
        self.stroke = Stroke::Line;
    }
}

/// How many premises a command of bussproofs takes.
fn premises_taken(name: &str) -> Option<usize> {
    const NAMES: [[&str; 2]; 5] = [
        ["UnaryInf", "UI"],
        ["BinaryInf", "BI"],
        ["TrinaryInf", "TI"],
        ["QuaternaryInf", "QI"],
        ["QuinaryInf", "QuI"],
    ];
    NAMES.iter().position(|names| names.contains(&name.strip_suffix('C').unwrap_or(name))).map(|nth| nth + 1)
}
