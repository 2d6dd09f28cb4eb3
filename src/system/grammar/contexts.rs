//! Finds the sorts that are evaluation contexts, and makes their hole an operand.
//!
//! `F ::= [·] + e` is read as `F ::= H + e` with `H ::= [·]`, so that it builds the same terms as `e + e` does.

use super::metavariable::{self, Metavariable};
use super::model::{Grammar, Meaning, Operation};
use super::notations::USUAL;
use super::sets::{SortId, Sorts};
use super::word::{Kind, Word};
use super::words;
use crate::error::Error;
use crate::system::file::{Sections, Text};

/// An alternative of a sort, as its file has it.
pub type Declared<'a> = (SortId, Text<'a>, Vec<Word<'a>>);

/// The spellings of the hole. A sort that has several means the first of them, and the others are its terms' own.
const HOLES: [&[&str]; 7] = [
    &["[", "·", "]"],
    &["[", "⋅", "]"],
    &["[", "∙", "]"],
    &["[", "•", "]"],
    &["[", ".", "]"],
    &["□"],
    &["[", "]"],
];
/// So many of them are nothing else. `□` may be a modality, and `[]` a list.
const SURE: usize = 5;

impl<'a> Grammar<'a> {
    /// For each of `all`, the words of the alternatives that it stands for.
    pub(super) fn find_contexts(
        &mut self,
        all: &[Declared<'a>],
        files: &[Sections<'a>],
    ) -> Result<Vec<Vec<Vec<Word<'a>>>>, Error> {
        let mut declared = Vec::from_iter(all.iter().map(|(sort, _, words)| (*sort, words.clone())));
        for line in files.iter().flat_map(|file| &file.judgments) {
            declared.push((SortId::JUDGMENT, words::read(*line, self)?));
        }
        let plugged = self.plugged(all, &declared, files);
        // Strikes out each sort with an alternative that has no hole, and then those that nothing plugs or uses.
        let mut contexts: Sorts = self.named_sorts().collect();
        let is_hole =
            |sort, words: &[Word], contexts: Sorts| holes(words, spelling(sort, all, plugged), contexts);
        while let Some((sort, ..)) = all
            .iter()
            .find(|(sort, _, words)| contexts.contains(*sort) && is_hole(*sort, words, contexts) == 0)
        {
            contexts = contexts - Sorts::of(*sort);
        }
        let mut used = plugged;
        for _ in contexts.iter() {
            let words = all.iter().filter(|(sort, ..)| used.contains(*sort)).flat_map(|(.., words)| words);
            used |= words.filter_map(Word::metavariable).map(|it| it.sort).collect::<Sorts>() & contexts;
        }
        let mut sound = used;
        for (sort, text, words) in all.iter().filter(|(sort, ..)| used.contains(*sort)) {
            let flaw = match is_hole(*sort, words, used) {
                0 => "this has no hole",
                1 => continue,
                _ if self.nested(words, used).is_some() => continue,
                _ => "this has more than one hole",
            };
            if spelling(*sort, all, plugged).is_some_and(|hole| HOLES[..SURE].contains(&hole)) {
                return Err(self.no_context(*sort, text.span(), flaw));
            }
            self.contexts.flaws.push((*sort, text.span(), flaw));
            sound = sound - Sorts::of(*sort);
        }
        self.contexts.sorts = sound;
        let plain = all.iter().map(|(sort, _, words)| {
            match spelling(*sort, all, plugged).filter(|_| sound.contains(*sort)) {
                Some(hole) => self.with_operand(words, hole),
                None => Ok(words.clone()),
            }
        });
        let plain = plain.collect::<Result<Vec<_>, _>>()?;
        let unfolded = |((sort, ..), words): (&Declared, &Vec<Word<'a>>)| match self.nested(words, sound) {
            Some((frame, inner)) if sound.contains(*sort) => {
                // `E[F]` and `F[E]` make the same contexts.
                let (frame, inner) = if frame.sort == *sort { (inner, frame) } else { (frame, inner) };
                let put = |word: &Word<'a>| match word.metavariable() {
                    Some(it) if self.contexts.sorts.contains(it.sort) => {
                        Word { kind: Kind::Metavariable(inner), ..*word }
                    }
                    _ => *word,
                };
                let frames = all.iter().zip(&plain).filter(|((sort, ..), _)| *sort == frame.sort);
                frames.map(|(_, words)| words.iter().map(put).collect()).collect()
            }
            _ => vec![words.clone()],
        };
        Ok(all.iter().zip(&plain).map(unfolded).collect())
    }

    /// The error for a `sort` that is meant for a context, and has this `flaw` at `span`.
    pub fn no_context(&self, sort: SortId, span: crate::source::Span, flaw: &str) -> Error {
        Error::syntax(format!("`{}` is plugged, but it is no context", self.sort_name(sort).unwrap_or_default()))
            .at(span, flaw)
            .help("each production of a context has one hole, `[·]`, or one context in it, as in `E ::= [·] | E e | v E`")
    }

    /// The sorts that stand just before a `[` in a rule, unless the files give that a meaning of their own.
    fn plugged(
        &self,
        all: &[Declared<'a>],
        declared: &[(SortId, Vec<Word<'a>>)],
        files: &[Sections<'a>],
    ) -> Sorts {
        let (mut sorts, mut plainly) = (Sorts::EMPTY, Sorts::EMPTY);
        for line in files.iter().flat_map(Sections::stated) {
            for (at, _) in line.text.match_indices('[') {
                let before = &line.text[..at];
                let Some(it) =
                    self.metavariable(&before[before.trim_end_matches(metavariable::continues_word).len()..])
                else {
                    continue;
                };
                let inside = line.part(&line.text[at + 1..]);
                let own =
                    String::from_iter(inside.outside_brackets().map(|(_, c)| c).take_while(|&c| c != ']'));
                sorts.insert(it.sort);
                plainly |= Sorts::from_iter(
                    Some(it.sort).filter(|_| ![":=", "/", "↦", "|->"].iter().any(|sign| own.contains(sign))),
                );
            }
        }
        let has_hole =
            |sort, among: &[&[&str]]| spelling(sort, all, sorts).is_some_and(|hole| among.contains(&hole));
        let indexed =
            declared.iter().filter(|(sort, _)| !has_hole(*sort, &HOLES[..SURE])).flat_map(|(_, words)| {
                let is_frame = self
                    .nested(
                        words,
                        sorts | self.named_sorts().filter(|&sort| has_hole(sort, &HOLES)).collect(),
                    )
                    .is_some();
                let pairs =
                    words.windows(2).filter(move |pair| !is_frame && pair[1].is("[") && !pair[1].is_spaced);
                pairs.filter_map(|pair| pair[0].metavariable().map(|it| it.sort))
            });
        let indexed: Sorts = indexed.collect();
        let is_map = |sort| all.iter().any(|(other, text, _)| *other == sort && text.text.starts_with('<'));
        let is_meant = |&sort: &SortId| {
            has_hole(sort, &HOLES[..SURE]) || (plainly.contains(sort) && indexed.is_empty() && !is_map(sort))
        };
        (sorts - indexed).iter().filter(is_meant).collect()
    }

    /// The two sides of `F[E]`, if both are `contexts` and of different sorts.
    fn nested(&self, words: &[Word<'a>], contexts: Sorts) -> Option<(Metavariable<'a>, Metavariable<'a>)> {
        let [outer, open, inner, close] = words else { return None };
        let (outer, inner) = outer.metavariable().zip(inner.metavariable())?;
        let are_contexts =
            contexts.contains(outer.sort) && contexts.contains(inner.sort) && outer.sort != inner.sort;
        (are_contexts && open.is("[") && close.is("]")).then_some((outer, inner))
    }

    /// `words`, with a metavariable in the place of the `hole`.
    fn with_operand(&mut self, words: &[Word<'a>], hole: &[&str]) -> Result<Vec<Word<'a>>, Error> {
        let Some(at) = places(words, hole).next() else { return Ok(words.to_vec()) };
        let draft = self.draft(&words[at..at + hole.len()])?;
        let sort = match self.contexts.hole {
            Some((sort, _)) => sort,
            None => {
                let sort = self.inner_sort(words[at].span)?;
                let production = self.alternative(sort, draft, Meaning::Hole, 0)?;
                self.contexts.hole = Some((sort, self[production].constructor));
                self.contexts.sorts.insert(sort);
                sort
            }
        };
        let operand = Word { kind: Kind::Metavariable(self.metavariable_of(sort)), ..words[at] };
        Ok([&words[..at], &[operand], &words[at + hole.len()..]].concat())
    }

    /// Whether one context of `sort` inside another is always a third, as with `E ::= [·] | E e`, and not with frames.
    pub fn composes(&self, sort: SortId) -> bool {
        let (mut seen, mut waiting) = (Sorts::of(sort), vec![sort]);
        while let Some(outer) = waiting.pop() {
            let inner =
                self[outer].productions.iter().filter_map(|&id| Some(self[id].operands[self.hole_in(id)?]));
            waiting.extend((inner.collect::<Sorts>() - seen).iter().inspect(|&inner| seen.insert(inner)));
        }
        self.contexts.hole.is_some_and(|(hole, _)| {
            self[sort].included.contains(hole)
                && seen.iter().all(|it| it == sort || (self[it].is_inner && it != hole))
        })
    }

    /// `E[e]`, for each sort that the whole may be of and each that may stand in the hole.
    pub(super) fn add_plugs(&mut self, named: &[SortId]) -> Result<(), Error> {
        let contexts = self.contexts.sorts;
        for &context in named.iter().filter(|&&sort| contexts.contains(sort)) {
            let frames = self.productions_of(self[context].holds & contexts);
            let fillers =
                frames.filter_map(|id| Some(self.operand_sorts(self[id].constructor, self.hole_in(id)?)));
            let fillers = fillers.collect::<Sorts>() & named.iter().copied().collect();
            for &whole in named {
                // A context that is only a hole may stand for any term.
                if !self.overlap(whole, context) && self[context].heads.iter().count() > 1 {
                    continue;
                }
                for filler in (fillers | Sorts::of(whole)).iter() {
                    if contexts.contains(filler) == contexts.contains(whole) {
                        self.notation(whole, "_~[~_~]", Operation::Plug, &[context, filler], USUAL - 1)?;
                    }
                }
            }
        }
        Ok(())
    }
}

/// How `sort` spells its hole, if it has one. Only one that is `plugged` can have those that may be something else.
fn spelling(sort: SortId, all: &[Declared], plugged: Sorts) -> Option<&'static [&'static str]> {
    let has = |hole: &&[&str]| {
        all.iter().any(|(other, _, words)| *other == sort && places(words, hole).next().is_some())
    };
    let is_used = all.iter().any(|(other, _, words)| {
        plugged.contains(*other)
            && words.iter().any(|word| word.metavariable().is_some_and(|it| it.sort == sort))
    });
    // `F` may take `□` from the `E` that uses it, but the `e` of `E e` keeps its `[]`.
    let known = if plugged.contains(sort) { HOLES.len() } else { SURE + usize::from(is_used) };
    HOLES[..known].iter().copied().find(has)
}

fn places<'w>(words: &'w [Word], hole: &'w [&str]) -> impl Iterator<Item = usize> + 'w {
    let is_it = move |(_, run): &(usize, &[Word])| run.iter().zip(hole).all(|(word, sign)| word.is(sign));
    words.windows(hole.len()).enumerate().filter(is_it).map(|(at, _)| at)
}

/// How many holes a term with these `words` has.
fn holes(words: &[Word], hole: Option<&[&str]>, contexts: Sorts) -> usize {
    let inner = words.iter().filter_map(Word::metavariable).filter(|it| contexts.contains(it.sort));
    inner.count() + hole.map_or(0, |hole| places(words, hole).count())
}
