//! Sets the expanded tokens as atoms, as TeX's stomach would set them as boxes.

use rustc_hash::FxHashMap;

use super::atoms::{self, Atom, Bar, Flaw, Gap};
use super::commands::{self, EM, Role};
use super::expansion::Expander;
use super::tokens::{Kind, Token, spelled};
use crate::check::layouts::Vocabulary;
use crate::{letters, stack};

pub type Atoms<'t> = Vec<Atom<'t>>;

pub struct Setter<'t> {
    pub tex: Expander<'t>,
    pub vocabulary: &'t Vocabulary<'t>,
    pub bars: Vec<Bar<'t>>,
    pub proofs: Proofs<'t>,
    /// The commands with which a course chooses a font, and which its preamble does not define.
    pub fonts: Vec<&'t str>,
    /// The tokens that would end the groups, formulas and environments which are open.
    open: Vec<Kind<'t>>,
    /// One of those that was met before the groups inside it had ended.
    early_end: Option<Kind<'t>>,
    /// How many formulas and arguments of bars are open.
    pub depth: usize,
    boxes: FxHashMap<String, Atoms<'t>>,
    /// The width of the white that was last set.
    white: i32,
}

/// What is known of the trees under way.
#[derive(Default)]
pub struct Proofs<'t> {
    /// In bussproofs and ebproof, the premises that wait for a conclusion, and what is said of its bar.
    pub waiting: Vec<Atoms<'t>>,
    pub next: Bar<'t>,
    /// How many `prooftree` environments are open.
    pub environments: usize,
    /// Whether `\infer` takes its conclusion first, going by the course's preamble and then by earlier trees.
    pub is_conclusion_first: Option<bool>,
    /// The bars of `\infer` that gave no hint of that. They were set with the conclusion first.
    pub doubtful: Vec<usize>,
}

impl<'t> Setter<'t> {
    pub fn new(tex: Expander<'t>, vocabulary: &'t Vocabulary<'t>) -> Self {
        let (bars, proofs, fonts, open, early_end, depth, boxes, white) = Default::default();
        Self { tex, vocabulary, bars, proofs, fonts, open, early_end, depth, boxes, white }
    }

    pub fn document(&mut self) -> Atoms<'t> {
        let mut out = Vec::new();
        self.until(Kind::End("document"), &mut out);
        self.display_proofs(0, &mut out);
        out
    }

    /// Sets all that stands before `end`, and tells whether that was found.
    fn until(&mut self, end: Kind<'t>, out: &mut Atoms<'t>) -> bool {
        let (start, mut over) = (out.len(), None);
        self.open.push(end);
        self.tex.stream.spend(8);
        let is_closed = loop {
            let Some(Token { kind, at }) = self.next() else { break false };
            match kind {
                _ if kind == end => break true,
                Kind::Paragraph if end == Kind::Sign('$') => break false,
                Kind::Close | Kind::End(_) | Kind::Command("]" | ")") => {
                    self.tex.stream.spend(self.open.len() / 8);
                    if self.open.contains(&kind) {
                        self.early_end = Some(kind);
                        break false;
                    }
                }
                Kind::Command("over") => over = Some((out.len(), at)),
                _ => stack::grow(|| self.token(kind, at, out)),
            }
        };
        self.open.pop();
        if let Some((middle, at)) = over.filter(|(middle, _)| (start..=out.len()).contains(middle)) {
            let (below, above) = (out.split_off(middle), out.split_off(start));
            self.fraction(Bar { above, below, at, ..Bar::default() }, out);
        }
        is_closed
    }

    /// Whether more can be taken from the stream before the innermost group ends.
    pub fn is_going(&self) -> bool {
        self.early_end.is_none()
    }

    fn next(&mut self) -> Option<Token<'t>> {
        self.early_end.take().map(|kind| Token { kind, at: 0 }).or_else(|| self.tex.next())
    }

    /// Sets the next argument, which need not stand in braces.
    fn argument_into(&mut self, out: &mut Atoms<'t>) {
        let stream = &mut self.tex.stream;
        let next = self.early_end.is_none().then(|| stream.peek_past_spaces()).flatten();
        let Some(token) = next.filter(|next| *next != Kind::Close).and_then(|_| stream.next()) else {
            return;
        };
        match token.kind {
            Kind::Open | Kind::Sign('$') => stream.push(&[token]),
            // TeX expands a subscript before it takes it, so `x_\mathrm{new}` works.
            Kind::Command(name) if matches!(commands::role(name), Some(Role::Font | Role::Alphabet(_))) => {
                stream.push(&[token]);
            }
            _ => stream.push_group(&[token], token.at),
        }
        self.tex.next().into_iter().for_each(|token| stack::grow(|| self.token(token.kind, token.at, out)));
    }

    pub fn argument(&mut self) -> Atoms<'t> {
        let mut out = Vec::new();
        self.depth += 1;
        self.argument_into(&mut out);
        self.depth -= 1;
        out
    }

    /// Sets `tokens`, which were taken from the stream.
    pub fn set(&mut self, tokens: &[Token<'t>]) -> Atoms<'t> {
        tokens.first().filter(|_| self.is_going()).map_or_else(Vec::new, |first| {
            self.tex.stream.push_group(tokens, first.at);
            self.argument()
        })
    }

    fn token(&mut self, kind: Kind<'t>, at: usize, out: &mut Atoms<'t>) {
        match kind {
            Kind::Open if !self.until(Kind::Close, out) && self.depth > 0 => {
                out.push(Atom::Flaw(Flaw::Unclosed, at))
            }
            Kind::Sign('$') => {
                let is_double =
                    self.depth == 0 && self.tex.stream.peek() == Some(kind) && self.tex.stream.take(kind);
                self.formula(Atom::Fence, kind, out);
                _ = is_double && self.tex.stream.take(kind);
            }
            Kind::Sign('&') => out.push(Atom::Gap(Gap::Cell)),
            Kind::Sign('~') => self.space(EM / 3, out),
            Kind::Sign(mark @ ('_' | '^')) => self.script(mark, at, out),
            Kind::Sign(sign) => out.push(Atom::Sign(sign, at)),
            Kind::Literal(text) => {
                out.push(Atom::Edge);
                out.extend(text.chars().map(|sign| Atom::Sign(sign, at)).chain([Atom::Edge]));
                self.tex.stream.spend(text.len());
            }
            Kind::Paragraph if self.depth == 0 => out.push(Atom::Paragraph),
            Kind::LineEnd if self.depth == 0 => out.push(Atom::Gap(Gap::Row)),
            Kind::Space | Kind::LineEnd | Kind::Paragraph => self.space(0, out),
            Kind::Begin(name) => self.environment(name, at, out),
            Kind::Command(name) => self.command(name, at, out),
            Kind::Unexpanded(name) => self.unknown(name, at, out),
            Kind::Open | Kind::Close | Kind::End(_) => {}
        }
    }

    pub fn formula(&mut self, opening: Atom<'t>, end: Kind<'t>, out: &mut Atoms<'t>) {
        let is_outermost = self.depth == 0;
        out.push(if is_outermost { opening } else { Atom::Edge });
        self.depth += 1;
        self.until(end, out);
        self.depth -= 1;
        out.push(if is_outermost { Atom::Fence } else { Atom::Edge });
    }

    fn environment(&mut self, name: &'t str, at: usize, out: &mut Atoms<'t>) {
        let (end, start) = (Kind::End(name), out.len());
        match name.trim_end_matches('*') {
            "document" => {}
            "prooftree" => self.proof_tree(end, out),
            "equation"
            | "displaymath"
            | "align"
            | "flalign"
            | "gather"
            | "multline"
            | "eqnarray"
            | "mathpar"
            | "mathparpagebreakable"
            | "math" => self.formula(Atom::Display, end, out),
            kind @ ("array" | "tabular" | "alignat" | "alignedat" | "aligned" | "gathered" | "matrix"
            | "split") => {
                self.tex.stream.skip(match kind {
                    "aligned" | "gathered" => "o",
                    "matrix" | "split" => "",
                    _ => "om",
                });
                // A rail, as Markdown has it.
                out.pop_if(|last| matches!(last, Atom::Sign('⌊', _)));
                out.push(Atom::Gap(Gap::Side));
                let start = out.len();
                self.until(end, out);
                self.cited(start, at, out);
                out.push(Atom::Gap(Gap::Side));
            }
            kind => {
                self.tex.stream.skip(match kind {
                    "minipage" => "ooom",
                    "adjustbox" => "m",
                    _ => "",
                });
                self.until(end, out);
                out.extend((self.depth == 0 && out.len() > start).then_some(Atom::Fence));
            }
        }
    }

    fn command(&mut self, name: &'t str, at: usize, out: &mut Atoms<'t>) {
        let role = if self.fonts.contains(&name) { Some(Role::Font) } else { commands::role(name) };
        if let Some(role) = role {
            return self.play(role, at, out);
        }
        let stream = &mut self.tex.stream;
        match name {
            "[" => self.formula(Atom::Display, Kind::Command("]"), out),
            "(" => self.formula(Atom::Fence, Kind::Command(")"), out),
            "\\" => {
                stream.skip("s");
                // With a space before it, a bracket opens the next row.
                _ = stream.peek() == Some(Kind::Sign('[')) && stream.option().is_some();
                out.push(Atom::Gap(Gap::Row));
            }
            "textsubscript" => self.script('_', at, out),
            "textsuperscript" => self.script('^', at, out),
            "left" | "right" => _ = stream.take(Kind::Sign('.')),
            "rule" => {
                stream.skip("o");
                let width = commands::width(&spelled(&stream.argument().unwrap_or_default()));
                stream.skip("m");
                out.extend((width >= EM / 2).then_some(Atom::Sign('?', at)));
            }
            "char" => {
                out.extend(self.number().parse().ok().and_then(char::from_u32).map(|it| Atom::Sign(it, at)))
            }
            "sbox" | "savebox" | "usebox" => {
                let register = stream.argument().unwrap_or_default();
                let key = match register[..] {
                    [Token { kind: Kind::Command(name), .. }] => name.to_owned(),
                    _ => spelled(&register),
                };
                if name == "usebox" {
                    let saved = self.boxes.get(&key).map_or(&[][..], Vec::as_slice);
                    stream.spend(saved.len());
                    out.extend(saved);
                } else {
                    let saved = self.argument();
                    self.boxes.insert(key, saved);
                }
            }
            _ if self.bar(name, at, out) => {}
            _ if let Some(signs) = commands::printed(name) => {
                // The command has taken the space after it, which a quoted line reads better with.
                let is_spaced = out.last() == Some(&Atom::Space) && "⊢⇒⇓→↦∈∉≠≤≥×".contains(&signs);
                self.print(&signs, at, out);
                let goes_on = matches!(
                    self.tex.stream.peek(),
                    Some(Kind::Sign('*' | '+' | '!' | '\'') | Kind::Command("!"))
                );
                out.extend((is_spaced && !goes_on).then_some(Atom::Space));
            }
            _ => self.unknown(name, at, out),
        }
    }

    fn play(&mut self, role: Role, at: usize, out: &mut Atoms<'t>) {
        let start = out.len();
        match role {
            Role::Drops(signature) => self.tex.stream.skip(signature),
            Role::Font | Role::Alphabet(_) => {
                out.push(Atom::Edge);
                self.argument_into(out);
                if let (Role::Alphabet(known), [.., Atom::Edge, Atom::Sign(letter, _)]) = (role, &mut out[..])
                {
                    let own = commands::in_own_font(*letter, &self.vocabulary.terminals);
                    *letter = own.or_else(|| commands::in_own_font(*letter, &[known])).unwrap_or(*letter);
                }
                out.push(Atom::Edge);
            }
            Role::Accent(mark) => {
                let marked = self.argument();
                self.tex.stream.spend(marked.len());
                for atom in marked {
                    // A line over a numeral only says that it is one.
                    let takes_it = matches!(atom, Atom::Sign(sign, _) if !sign.is_ascii_digit());
                    out.extend([atom].into_iter().chain(takes_it.then_some(Atom::Sign(mark, at))));
                }
            }
            Role::Space(width) => self.space(width, out),
            Role::Length => {
                self.tex.stream.skip("s");
                let length = match self.tex.stream.peek_past_spaces() {
                    Some(Kind::Open) => spelled(&self.tex.stream.argument().unwrap_or_default()),
                    _ => {
                        self.number()
                            + &spelled(
                                &[self.tex.stream.next(), self.tex.stream.next()]
                                    .map(Vec::from_iter)
                                    .concat(),
                            )
                    }
                };
                self.space(commands::width(&length), out);
            }
            Role::Gap(gap) => out.push(Atom::Gap(gap)),
            Role::Frame(signature) => {
                self.tex.stream.skip(signature);
                self.argument_into(out);
                let inside = out.split_off(start.min(out.len()));
                self.tex.stream.spend(inside.len());
                match inside
                    .iter()
                    .position(|it| !it.is_white())
                    .zip(inside.iter().rposition(|it| !it.is_white()))
                {
                    Some((first, last)) => {
                        out.extend([&[Atom::Edge], &inside[first..=last], &[Atom::Edge]].concat())
                    }
                    None => out.push(Atom::Sign('?', at)),
                }
            }
            Role::Paragraph(signature) => {
                self.tex.stream.skip(signature);
                self.token(Kind::Paragraph, at, out);
            }
            Role::Prints(signs) => self.print(signs, at, out),
        }
    }

    fn print(&self, signs: &str, at: usize, out: &mut Atoms<'t>) {
        for sign in signs.chars() {
            match commands::as_declared(sign, &self.vocabulary.terminals) {
                Some(declared) => out.extend(declared.chars().map(|sign| Atom::Sign(sign, at))),
                None => out.push(Atom::Sign(sign, at)),
            }
        }
    }

    /// The digits that come next, with any sign and point.
    fn number(&mut self) -> String {
        let mut number = String::new();
        while let Some(Kind::Sign(digit @ ('0'..='9' | '.' | '-'))) = self.tex.stream.peek() {
            number.extend(self.tex.stream.next().map(|_| digit));
        }
        number
    }

    /// Small spaces in a row add up to a gap.
    fn space(&mut self, width: i32, out: &mut Atoms<'t>) {
        let goes_on = out.last() == Some(&Atom::Space);
        self.white = width.saturating_add(if goes_on { self.white } else { 0 });
        match self.white {
            EM.. => out.push(Atom::Gap(Gap::Wide)),
            0.. if !goes_on => out.push(Atom::Space),
            _ => {}
        }
    }

    /// A subscript or a superscript, as the terminals spell it or else as a name has it.
    fn script(&mut self, mark: char, at: usize, out: &mut Atoms<'t>) {
        let inside = self.argument();
        self.tex.stream.spend(inside.len());
        if inside.iter().any(|atom| matches!(atom, Atom::Flaw(..) | Atom::Bar(_))) {
            return out.extend(inside);
        }
        let script = atoms::text(&inside).replace(' ', "").replace('∗', "*");
        let is_declared =
            |spelling: &String| self.vocabulary.terminals.iter().any(|it| it.contains(spelling));
        let (plain, braced) = (format!("{mark}{script}"), format!("{mark}{{{script}}}"));
        let small: Option<String> = match mark {
            '_' => script.chars().map(letters::subscript).collect(),
            _ => script.chars().all(|sign| "'*+".contains(sign)).then(|| script.clone()),
        };
        let raised =
            || script.chars().map(|sign| commands::raised(sign, &self.vocabulary.terminals)).collect();
        let spelling = [&plain, &braced].into_iter().find(|it| is_declared(it)).cloned();
        let spelling =
            spelling.filter(|_| !script.is_empty()).or_else(|| (mark == '^').then(raised)?).or(small);
        out.pop_if(|last| *last == Atom::Space);
        // `σ'_1` is `σ₁'`.
        let is_prime = |atom: &&Atom| mark == '_' && matches!(atom, Atom::Sign('\'', _));
        let end = out.len() - out.iter().rev().take(4).take_while(is_prime).count();
        out.splice(end..end, spelling.unwrap_or(plain).chars().map(|sign| Atom::Sign(sign, at)));
    }
}
