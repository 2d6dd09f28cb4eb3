//! Finds a production that looks like a binder, and has no `binding` line.

use std::ops::Range;

use super::builder::operand_words;
use super::metavariable::{Index, Metavariable};
use super::model::{Alternative, Grammar, Meaning};
use super::sets::{Constructors, ProductionId, SortId, Sorts};
use super::word::{Kind, Word};
use crate::system::file::Doubt;

impl Grammar<'_> {
    /// One for each production with a name of `names` beside a term that could use it.
    pub fn unbound(&self, names: Sorts) -> Vec<Doubt> {
        let (mut settled, mut doubts) = (self.binding_nothing, Vec::new());
        for (alternative, words) in self.sorts.iter().flat_map(|sort| &sort.written) {
            let Alternative::Production(id) = *alternative else { continue };
            let constructor = self[id].constructor;
            if self[constructor].scopes.is_empty()
                && !settled.contains(constructor)
                && let Some(doubt) = self.doubt(id, words, names)
            {
                settled |= Constructors::of(constructor);
                doubts.push(doubt);
            }
        }
        doubts
    }

    fn doubt(&self, id: ProductionId, words: &[Word], names: Sorts) -> Option<Doubt> {
        let operands = &self[id].operands;
        let is_binder =
            |&nth: &usize| self.is_only_names(operands[nth]) && self[operands[nth]].holds.meets(&names);
        let binders = Vec::from_iter((0..operands.len()).filter(is_binder));
        let bound = binders.iter().map(|&nth| self[operands[nth]].holds).collect::<Sorts>() & names;
        let is_body =
            |&nth: &usize| !self.is_only_names(operands[nth]) && self[operands[nth]].holds.meets(&bound);
        let body = (0..operands.len()).rfind(is_body)?;
        let places = operand_words(words);
        let words = told_apart(words, &places);
        let named = |nth: usize| {
            Some(words[places.get(nth)?.clone()].iter().find_map(Word::metavariable)?.to_string())
        };
        let binders: Vec<_> = binders.into_iter().map(named).collect::<Option<_>>()?;
        let (production, binders, body) = (self.spelled(&words), binders.join(", "), named(body)?);
        let doubt = format!(
            "`{production}` has no `binding` line, so substitution and `FV` take its `{binders}` to bind nothing; \
             under `binding`, add a line such as `{production}   binds {binders} in {body}` or `{production}   binds nothing`"
        );
        Some((words.first()?.span.to(words.last()?.span), doubt))
    }

    /// Whether each term of `sort` is a name, or a sequence of names.
    pub(super) fn is_only_names(&self, sort: SortId) -> bool {
        let is_append = |&&id: &&ProductionId| self[self[id].constructor].meaning == Meaning::Append;
        let item = self[sort].productions.iter().find(is_append).map_or(sort, |&id| self[id].operands[1]);
        self.name_sorts.contains(item) && !self.integer_sorts.contains(item) && self[item].heads.is_empty()
    }

    fn spelled(&self, words: &[Word]) -> String {
        let word = |(nth, word): (usize, &Word)| {
            let text = match word.kind {
                Kind::Terminal(text) if word.is_quoted => format!("\"{text}\""),
                Kind::Terminal(text) => text.to_owned(),
                Kind::Metavariable(metavariable) => metavariable.to_string(),
                Kind::Dots => "…".to_owned(),
            };
            if word.is_spaced && nth > 0 { format!(" {text}") } else { text }
        };
        words.iter().enumerate().map(word).collect()
    }
}

/// `words`, with an index on each metavariable that stands in several of the `operands`.
fn told_apart<'a>(words: &[Word<'a>], operands: &[Range<usize>]) -> Vec<Word<'a>> {
    let mut told = words.to_vec();
    for (nth, operand) in operands.iter().enumerate() {
        for at in operand.clone() {
            let Some(metavariable) = words[at].metavariable() else { continue };
            let has_it = |other: &&Range<usize>| {
                words[(*other).clone()].iter().any(|word| word.kind == words[at].kind)
            };
            if operands.iter().filter(has_it).count() > 1 {
                let index = Index::Number(operands[..=nth].iter().filter(has_it).count() as i64);
                told[at].kind = Kind::Metavariable(Metavariable { index, ..metavariable });
            }
        }
    }
    told
}
