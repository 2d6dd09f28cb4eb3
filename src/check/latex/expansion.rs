//! Gives the tokens of a file with its macros expanded and its inputs put in, as TeX's mouth does.

use rustc_hash::FxHashMap;

use super::files::Texts;
use super::macros::{Definer, Macro, Macros, Meaning};
use super::stream::Stream;
use super::tokens::{Kind, Lexer, Token, spelled};
use crate::stack;

/// One use of a macro may grow to so many tokens, and to so many more for each byte of the files.
const MOST_GROWN: usize = 10_000;
const GROWN_PER_BYTE: usize = 8;
/// The reader knows these itself. Their own files are TeX that it could not follow.
const PACKAGES: [&str; 6] = ["proof", "mathpartir", "bussproofs", "ebproof", "bcprules", "semantic"];

pub struct Expander<'t> {
    pub stream: Stream<'t>,
    pub macros: Macros<'t>,
    pub texts: Texts<'t>,
    /// Which of [`PACKAGES`] have been loaded.
    pub packages: Vec<&'static str>,
    /// A course's LaTeX for each of its signs, the longest first.
    signs: Vec<(Vec<Kind<'t>>, &'t str)>,
    /// How many tokens the macro at each place has grown to.
    grown: FxHashMap<usize, usize>,
    follows_letter: bool,
}

impl<'t> Expander<'t> {
    pub fn new(texts: Texts<'t>, lexer: Lexer<'t>, budget: usize) -> Self {
        let (macros, packages, signs, grown, follows_letter) = Default::default();
        Self { stream: Stream::new(lexer, budget), macros, texts, packages, signs, grown, follows_letter }
    }

    /// From now on `latex` stands for `sign`, whatever it is defined as. One bare letter could as well be a name.
    pub fn read_backwards(&mut self, sign: &'t str, latex: &'t str) {
        let kinds = Vec::from_iter(Lexer::new(latex, 0, false).map(|it| it.kind).filter(|it| !it.is_space()));
        if !matches!(kinds[..], [] | [Kind::Sign('a'..='z' | 'A'..='Z')]) {
            self.signs.push((kinds, sign));
            self.signs.sort_by_key(|(kinds, _)| std::cmp::Reverse(kinds.len()));
        }
    }

    /// Takes the definitions of another file, and nothing that it would print.
    pub fn learn(&mut self, lexer: Lexer<'t>) {
        let inner = Stream::new(lexer, self.stream.budget);
        let outer = std::mem::replace(&mut self.stream, inner);
        stack::grow(|| while self.next().is_some() {});
        let budget = self.stream.budget;
        self.stream = outer;
        self.stream.budget = budget;
    }

    pub fn next(&mut self) -> Option<Token<'t>> {
        loop {
            let token = self.stream.next()?;
            let Some(kind) = self.course_sign(token.kind).or_else(|| self.expand(token)) else { continue };
            self.follows_letter = is_letter(Some(kind));
            match kind {
                Kind::Open | Kind::Begin(_) | Kind::Command("begingroup") => self.macros.open_group(),
                Kind::Close | Kind::End(_) | Kind::Command("endgroup") => self.macros.close_group(),
                _ => {}
            }
            return Some(Token { kind, ..token });
        }
    }

    /// The sign whose LaTeX starts with `first` and goes on in the stream.
    fn course_sign(&mut self, first: Kind<'t>) -> Option<Kind<'t>> {
        if self.follows_letter && is_letter(Some(first)) {
            return None;
        }
        for (kinds, sign) in self.signs.iter().filter(|(kinds, _)| kinds[0] == first) {
            let (mut taken, mut rest) = (Vec::new(), &kinds[1..]);
            while let Some(token) = rest.first().and_then(|_| self.stream.next()) {
                taken.push(token);
                match token.kind {
                    kind if kind == rest[0] => rest = &rest[1..],
                    kind if kind.is_space() => {}
                    _ => break,
                }
            }
            if rest.is_empty() && !(is_letter(kinds.last().copied()) && is_letter(self.stream.peek())) {
                return Some(Kind::Literal(sign));
            }
            self.stream.push(&taken);
        }
        None
    }

    /// Expands `token` once. It gives a token only if that is to be printed.
    pub fn expand(&mut self, token @ Token { at, .. }: Token<'t>) -> Option<Kind<'t>> {
        let Kind::Command(name) = token.kind else { return Some(token.kind) };
        match self.macros.get(name).cloned() {
            Some(Meaning::Macro(defined)) => self.apply(name, &defined, at),
            Some(Meaning::Token(Kind::Command(primitive))) => self.primitive(primitive, at),
            Some(Meaning::Token(kind)) => Some(kind),
            Some(Meaning::Switch(truth)) => self.branch(truth),
            Some(Meaning::Sets(switch, truth)) => {
                self.macros.set(switch, Meaning::Switch(truth));
                None
            }
            None => self.primitive(name, at),
        }
    }

    fn apply(&mut self, name: &'t str, defined: &Macro<'t>, at: usize) -> Option<Kind<'t>> {
        let (most, grown) =
            (MOST_GROWN + GROWN_PER_BYTE * self.texts.length(), self.grown.entry(at).or_default());
        let body = most.checked_sub(*grown).and_then(|room| defined.applied(at, &mut self.stream, room));
        let Some(body) = body else { return Some(Kind::Unexpanded(name)) };
        *grown += body.len() + 1;
        self.stream.push(&body);
        None
    }

    fn primitive(&mut self, name: &'t str, at: usize) -> Option<Kind<'t>> {
        match name {
            "begin" | "end" => {
                let environment = self.texts.keep(spelled(&self.stream.argument()?));
                return match self.macros.get(&format!("{name} {environment}")).cloned() {
                    Some(Meaning::Macro(defined)) => self.apply(name, &defined, at),
                    _ if name == "begin" => Some(Kind::Begin(environment)),
                    _ => Some(Kind::End(environment)),
                };
            }
            "input" | "include" | "subfile" => {
                let is_braced = self.stream.peek_past_spaces()? == Kind::Open;
                let file = if is_braced { self.stream.argument() } else { self.stream.until(&[Kind::Space]) };
                self.input(&spelled(&file?), "tex");
            }
            "usepackage" | "RequirePackage" | "documentclass" => {
                self.stream.skip("o");
                let extension = if name == "documentclass" { "cls" } else { "sty" };
                spelled(&self.stream.argument()?)
                    .split(',')
                    .for_each(|file| self.input(file.trim(), extension));
            }
            "global" => self.macros.is_next_global = true,
            "expandafter" => {
                let (first, second) = (self.stream.next()?, self.stream.next()?);
                let printed = stack::grow(|| self.expand(second)).map(|kind| Token { kind, ..second });
                self.stream.push(&Vec::from_iter([first].into_iter().chain(printed)));
            }
            "csname" => {
                let name = self.texts.keep(spelled(&self.stream.until(&[Kind::Command("endcsname")])?));
                self.stream.push(&[Token { kind: Kind::Command(name), at }]);
            }
            _ if let Some(definer) = Definer::named(name) => {
                self.macros.is_next_global |= matches!(name, "gdef" | "xdef");
                self.macros.define(definer, &mut self.stream, |name| self.texts.keep(name));
            }
            _ => return self.conditional(name),
        }
        None
    }

    fn input(&mut self, name: &str, extension: &str) {
        let known = PACKAGES.into_iter().find(|package| match extension {
            "sty" => name.rsplit('/').next() == Some(package),
            _ => name.strip_suffix(".sty") == Some(package),
        });
        self.packages.extend(known.filter(|known| !self.packages.contains(known)));
        match if known.is_some() { None } else { self.texts.input(name, extension) } {
            Some((lexer, true)) => self.stream.push(&Vec::from_iter(lexer.take(self.stream.budget))),
            Some((lexer, false)) => self.learn(lexer),
            None => {}
        }
    }
}

fn is_letter(kind: Option<Kind>) -> bool {
    matches!(kind, Some(Kind::Sign(sign)) if sign.is_alphabetic())
}
