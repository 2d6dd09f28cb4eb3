//! The macros in force, and the commands that define them.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::stream::Stream;
use super::tokens::{Kind, Token, spelled};

pub const NO_VALUE: Kind = Kind::Command("NoValue");
pub const STARRED: Kind = Kind::Command("BooleanTrue");

#[derive(Clone)]
pub enum Meaning<'t> {
    Macro(Rc<Macro<'t>>),
    /// What `\let` makes of a token that is no macro.
    Token(Kind<'t>),
    /// A conditional of `\newif`, and the two commands that set it.
    Switch(bool),
    Sets(&'t str, bool),
}

pub struct Macro<'t> {
    parameters: Vec<Parameter<'t>>,
    pub body: Vec<Token<'t>>,
}

#[derive(Clone)]
enum Parameter<'t> {
    Required,
    /// In brackets, with its default.
    Optional(Vec<Token<'t>>),
    Star,
    /// All that stands before these tokens.
    Until(Vec<Kind<'t>>),
    /// A token that must stand here, and is no argument.
    Mark(Kind<'t>),
}

#[derive(Default)]
pub struct Macros<'t> {
    meanings: FxHashMap<&'t str, Meaning<'t>>,
    /// What each local definition has replaced, and where those of each open group start.
    replaced: Vec<(&'t str, Option<Meaning<'t>>)>,
    groups: Vec<usize>,
    pub is_next_global: bool,
}

impl<'t> Macros<'t> {
    pub fn get(&self, name: &str) -> Option<&Meaning<'t>> {
        self.meanings.get(name)
    }

    pub fn set(&mut self, name: &'t str, meaning: Meaning<'t>) {
        let (old, is_global) =
            (self.meanings.insert(name, meaning), std::mem::take(&mut self.is_next_global));
        if !is_global && !self.groups.is_empty() {
            self.replaced.push((name, old));
        }
    }

    pub fn open_group(&mut self) {
        self.groups.push(self.replaced.len());
    }

    pub fn close_group(&mut self) {
        let start = self.groups.pop().unwrap_or(self.replaced.len());
        for (name, old) in self.replaced.drain(start..).rev() {
            match old {
                Some(old) => self.meanings.insert(name, old),
                None => self.meanings.remove(name),
            };
        }
    }

    fn set_macro(&mut self, name: &'t str, parameters: Vec<Parameter<'t>>, body: Vec<Token<'t>>) {
        self.set(name, Meaning::Macro(Rc::new(Macro { parameters, body })));
    }

    /// Reads a definition from `stream`. One that is cut short defines nothing. `keep` makes a name last.
    pub fn define(
        &mut self,
        definer: Definer,
        stream: &mut Stream<'t>,
        keep: impl Fn(String) -> &'t str,
    ) -> Option<()> {
        stream.skip("s");
        let named = stream.argument()?;
        let token = |kind| Token { kind, at: 0 };
        if definer == Definer::Environment {
            let (name, parameters) = (spelled(&named), counted(stream));
            self.set_macro(keep(format!("begin {name}")), parameters, stream.argument()?);
            self.set_macro(keep(format!("end {name}")), Vec::new(), stream.argument()?);
            return Some(());
        }
        let Kind::Command(name) = named.iter().find(|token| !token.kind.is_space())?.kind else {
            return None;
        };
        let (parameters, body) = match definer {
            Definer::Def => (delimited(stream), stream.argument()?),
            Definer::Document => (specified(&stream.argument()?), stream.argument()?),
            Definer::Operator => {
                let opening = [Kind::Command("operatorname"), Kind::Open].map(token);
                (Vec::new(), [&opening[..], &stream.argument()?, &[token(Kind::Close)]].concat())
            }
            Definer::Delimiters => {
                let inside = ['#', '3'].map(Kind::Sign).map(token).to_vec();
                let parameters = vec![Parameter::Star, Parameter::Optional(Vec::new()), Parameter::Required];
                (parameters, [stream.argument()?, inside, stream.argument()?].concat())
            }
            Definer::Let => {
                stream.take(Kind::Sign('='));
                let other = stream.peek_past_spaces().and_then(|_| stream.next())?.kind;
                let meaning = if let Kind::Command(other) = other { self.get(other).cloned() } else { None };
                self.set(name, meaning.unwrap_or(Meaning::Token(other)));
                return Some(());
            }
            Definer::Switch => {
                for truth in [true, false] {
                    self.set(
                        keep(format!("{}{truth}", name.strip_prefix("if")?)),
                        Meaning::Sets(name, truth),
                    );
                }
                self.set(name, Meaning::Switch(false));
                return Some(());
            }
            _ => (counted(stream), stream.argument()?),
        };
        if definer != Definer::Provide || self.get(name).is_none() {
            self.set_macro(name, parameters, body);
        }
        Some(())
    }
}

/// The kinds of command that define another.
#[derive(Clone, Copy, PartialEq)]
pub enum Definer {
    Command,
    Provide,
    Document,
    Def,
    Let,
    Operator,
    Delimiters,
    Environment,
    Switch,
}

impl Definer {
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "newcommand" | "renewcommand" | "DeclareRobustCommand" | "newrobustcmd" => Self::Command,
            "providecommand" => Self::Provide,
            "NewDocumentCommand" | "RenewDocumentCommand" | "DeclareDocumentCommand" => Self::Document,
            "def" | "edef" | "gdef" | "xdef" => Self::Def,
            "let" => Self::Let,
            "DeclareMathOperator" => Self::Operator,
            "DeclarePairedDelimiter" => Self::Delimiters,
            "newenvironment" | "renewenvironment" => Self::Environment,
            "newif" => Self::Switch,
            _ => return None,
        })
    }
}

/// The parameters of `[2][default]`.
fn counted<'t>(stream: &mut Stream<'t>) -> Vec<Parameter<'t>> {
    let count = stream.option().and_then(|count| spelled(&count).parse::<u8>().ok()).unwrap_or(0);
    let optional = stream.option().map(Parameter::Optional);
    optional.into_iter().chain(std::iter::repeat(Parameter::Required)).take(count.into()).collect()
}

/// The parameters of `(#1,#2)`.
fn delimited<'t>(stream: &mut Stream<'t>) -> Vec<Parameter<'t>> {
    let mut parameters = Vec::new();
    while let Some(kind) = stream.peek().filter(|kind| !matches!(kind, Kind::Open | Kind::Close)) {
        stream.next();
        match (kind, parameters.last_mut()) {
            (Kind::Sign('#'), _) => parameters.extend(stream.next().map(|_| Parameter::Required)),
            (_, Some(Parameter::Until(end))) => end.push(kind),
            (_, Some(last @ Parameter::Required)) => *last = Parameter::Until(vec![kind]),
            _ => parameters.push(Parameter::Mark(kind)),
        }
    }
    parameters
}

/// The parameters of `s o O{default} m`.
fn specified<'t>(signature: &[Token<'t>]) -> Vec<Parameter<'t>> {
    let (mut parameters, mut depth) = (Vec::new(), 0);
    for &token in signature {
        depth -= i32::from(token.kind == Kind::Close);
        match (token.kind, parameters.last_mut()) {
            (_, Some(Parameter::Optional(default))) if depth > 0 => default.push(token),
            (Kind::Sign('m'), _) => parameters.push(Parameter::Required),
            (Kind::Sign('s'), _) => parameters.push(Parameter::Star),
            (Kind::Sign('O'), _) => parameters.push(Parameter::Optional(Vec::new())),
            (Kind::Sign('o'), _) => {
                parameters.push(Parameter::Optional(vec![Token { kind: NO_VALUE, at: 0 }]))
            }
            _ => {}
        }
        depth += i32::from(token.kind == Kind::Open);
    }
    parameters
}

impl<'t> Macro<'t> {
    /// Its body with the arguments that `stream` has, unless they are missing or it is longer than `most`.
    pub fn applied(&self, at: usize, stream: &mut Stream<'t>, most: usize) -> Option<Vec<Token<'t>>> {
        let (here, mut arguments) = (|token: &Token<'t>| Token { at, ..*token }, Vec::new());
        for parameter in &self.parameters {
            arguments.push(match parameter {
                Parameter::Required => stream.argument()?,
                Parameter::Optional(default) => {
                    stream.option().unwrap_or_else(|| default.iter().map(here).collect())
                }
                Parameter::Star => {
                    Vec::from_iter(stream.take(Kind::Sign('*')).then_some(Token { kind: STARRED, at }))
                }
                Parameter::Until(end) => stream.until(end)?,
                Parameter::Mark(kind) if stream.take(*kind) => continue,
                Parameter::Mark(_) => return None,
            });
        }
        let (mut body, mut result) = (self.body.iter(), Vec::new());
        stream.spend(body.len() + arguments.len());
        while let Some(token) = body.next() {
            // `##` is the `#` of a definition inside this one.
            match if token.kind == Kind::Sign('#') { body.next()?.kind } else { token.kind } {
                Kind::Sign(digit @ '1'..='9') if token.kind == Kind::Sign('#') => {
                    result.extend(arguments.get(digit as usize - '1' as usize)?);
                }
                kind => result.push(Token { kind, at }),
            }
            if result.len() > most {
                return None;
            }
        }
        Some(result)
    }
}
