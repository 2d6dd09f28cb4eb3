//! The tests that macros commonly make: whether an argument is empty, starred or given, and whether a switch is set.

use super::expansion::Expander;
use super::macros::{Meaning, NO_VALUE, STARRED};
use super::tokens::{Kind, Token};

/// These have a `\fi`, and only TeX could tell their outcome.
const UNDECIDED: [&str; 9] =
    ["ifnum", "ifdim", "ifcase", "ifodd", "ifcat", "ifcsname", "ifvmode", "ifhmode", "ifinner"];

impl<'t> Expander<'t> {
    /// Carries out the command `name` if it is a conditional, and otherwise gives it back.
    pub fn conditional(&mut self, name: &'t str) -> Option<Kind<'t>> {
        let truth = match name {
            "iftrue" | "ifmmode" => true,
            "iffalse" => false,
            "ifx" | "if" => self.comparand() == self.comparand(),
            "ifdefined" => self.comparand().is_some(),
            "fi" => return None,
            "else" => false,
            _ if UNDECIDED.contains(&name) => return Some(Kind::Unexpanded(name)),
            _ => return self.choice(name),
        };
        self.branch(truth)
    }

    /// Unless `truth` holds, passes over all that stands before the `\else` or the `\fi`.
    pub fn branch(&mut self, truth: bool) -> Option<Kind<'t>> {
        let mut depth = usize::from(!truth);
        while depth > 0 {
            let Kind::Command(name) = self.stream.next()?.kind else { continue };
            match name {
                "fi" => depth -= 1,
                "else" if depth == 1 => break,
                "iftrue" | "iffalse" | "ifmmode" | "ifx" | "if" | "ifdefined" => depth += 1,
                _ => {
                    let is_switch = matches!(self.macros.get(name), Some(Meaning::Switch(_)));
                    depth += usize::from(is_switch || UNDECIDED.contains(&name));
                }
            }
        }
        None
    }

    /// What the next token means, or `None` if it is a command that the files do not define.
    fn comparand(&mut self) -> Option<Vec<Kind<'t>>> {
        while self.stream.take(Kind::Command("detokenize")) {
            let inside = self.stream.argument()?;
            self.stream.push(&inside);
        }
        match self.stream.next()?.kind {
            Kind::Command("empty" | "@empty") => Some(Vec::new()),
            Kind::Command(name) if name != "relax" => match self.macros.get(name)? {
                Meaning::Macro(defined) => {
                    self.stream.spend(defined.body.len());
                    Some(kinds(&defined.body))
                }
                _ => Some(vec![Kind::Command(name)]),
            },
            kind => Some(vec![kind]),
        }
    }

    /// The same for the commands whose two branches are arguments.
    fn choice(&mut self, name: &'t str) -> Option<Kind<'t>> {
        let stream = &mut self.stream;
        let truth = match name {
            "@ifstar" | "@ifnextchar" => None,
            "ifblank" | "ifstrempty" => Some(kinds(&stream.argument()?).is_empty()),
            "ifstrequal" => Some(kinds(&stream.argument()?) == kinds(&stream.argument()?)),
            "IfNoValueTF" | "IfNoValueT" | "IfNoValueF" => Some(kinds(&stream.argument()?) == [NO_VALUE]),
            "IfValueTF" | "IfValueT" | "IfValueF" => Some(kinds(&stream.argument()?) != [NO_VALUE]),
            "IfBooleanTF" | "IfBooleanT" | "IfBooleanF" => Some(kinds(&stream.argument()?) == [STARRED]),
            "ifthenelse" => match &kinds(&stream.argument()?)[..] {
                [Kind::Command("isempty"), operand @ ..] => Some(operand == [Kind::Open, Kind::Close]),
                [Kind::Command("equal"), both @ ..] => Some(both[..both.len() / 2] == both[both.len() / 2..]),
                _ => return Some(Kind::Unexpanded(name)),
            },
            _ => return Some(Kind::Command(name)),
        };
        let awaited = if name == "@ifnextchar" { Some(stream.next()?.kind) } else { None };
        let (has_yes, has_no) = (!name.ends_with('F') || name.ends_with("TF"), !name.ends_with('T'));
        let [yes, no] =
            [has_yes, has_no].map(|has| has.then(|| stream.argument()).flatten().unwrap_or_default());
        let truth = truth.unwrap_or_else(|| match awaited {
            Some(_) => stream.peek_past_spaces() == awaited,
            None => stream.take(Kind::Sign('*')),
        });
        stream.push(if truth { &yes } else { &no });
        None
    }
}

fn kinds<'t>(tokens: &[Token<'t>]) -> Vec<Kind<'t>> {
    tokens.iter().map(|token| token.kind).filter(|kind| !kind.is_space()).collect()
}
