//! The names that a `define` section gives to terms, for use in goals.

use std::cell::Cell;

use super::file::Text;
use super::grammar::{SortId, metavariable};
use super::machine::{Pass, Scope, Universe};
use super::parser::Parser;
use super::rules::{PatternArenas, Question};
use super::term::Term;
use crate::derivation::SlotKind;
use crate::error::Error;
use crate::respell::{self, Dress};

pub struct Definition<'a> {
    pub name: &'a str,
    pub term: &'a Term<'a>,
    /// Whether the goal or another definition in use has its name. Only then is the term shown by it.
    pub is_used: Cell<bool>,
    /// The earlier names that it has.
    pub uses: Vec<&'a str>,
}

impl<'a> Definition<'a> {
    /// Reads `W = while 0 < x do x := x - 1`. From then on `parser` reads the name as the term.
    pub fn read(
        line: Text<'a>,
        parser: &Parser<'a>,
        arenas: &'a PatternArenas<'a>,
        universe: &'a Universe<'a>,
    ) -> Result<Self, Error> {
        let (terms, grammar) = (universe.terms, universe.terms.grammar);
        let sides =
            line.text.split_once('=').map(|(name, body)| (line.part(name).trim(), line.part(body).trim()));
        let is_name = |name: &Text| metavariable::word(name.text, |_| false) == Some(name.text);
        let (name, body) =
            sides.filter(|(name, body)| is_name(name) && !body.text.is_empty()).ok_or_else(|| {
                Error::syntax("a definition is a name, `=` and a term")
                    .at(line.span(), "")
                    .help("write it as in `id = λx. x`")
            })?;
        if !parser
            .tokens(&[name])
            .is_ok_and(|tokens| matches!(tokens[..], [only] if only.leaf.is_some_and(Term::is_name)))
        {
            return Err(Error::syntax(format!(
                "`{}` cannot be defined, since the grammar uses it",
                name.text
            ))
            .at(name.span(), ""));
        }
        // A text may be read in several sorts, and the subject's is then the one that is meant.
        let slots =
            grammar.judgments().flat_map(|form| &form.slots).filter(|(_, kind)| *kind == SlotKind::Subject);
        let sorts: Vec<SortId> = slots.map(|(slot, _)| slot.sort).chain(grammar.named_sorts()).collect();
        let (written, tokens) = respell::in_some_dress(body.text, &Dress::ALL, |dress| {
            let tokens = parser.typed_tokens(&[body], dress)?;
            let read = sorts.iter().find_map(|&sort| parser.read_quietly(&tokens, &[sort]));
            Ok((
                read.map_or_else(
                    || parser.read(&tokens, &sorts, "the system's grammar cannot read this term"),
                    Ok,
                )?,
                tokens,
            ))
        })?;
        let uses = tokens.iter().map(|token| token.text).collect();
        let Question { line, variables, .. } =
            Question::of(written, body.span(), tokens.into(), arenas, terms)?;
        let mut scope = Scope::new(universe, arenas.variables.alloc(variables), line, 0);
        let term = scope.build(line.pattern, Pass::Using).ok().filter(|term| term.is_ground);
        let term =
            term.ok_or_else(|| Error::syntax("a part of this definition has no value").at(body.span(), ""))?;
        parser.define(name.text, term);
        Ok(Self { name: name.text, term, is_used: Cell::new(false), uses })
    }

    /// Marks those of `all` that these `words` of a goal use. Of two with one name, the later counts.
    pub fn mark_used(all: &[Self], words: impl Iterator<Item = &'a str>) {
        let mut wanted: rustc_hash::FxHashSet<_> = words.collect();
        for definition in all.iter().rev() {
            if wanted.remove(definition.name) {
                definition.is_used.set(true);
                wanted.extend(&definition.uses);
            }
        }
    }
}
