//! Phrases as tokens, with a label for each that has been named.

use rustc_hash::{FxHashMap, FxHashSet};

use super::blanks::BlankKind;
use super::plain::Plain;
use super::token::{Blank, BlankName, Label, LabelKind, Line, Sink, Token, TokenArena};
use crate::derivation::{
    Break, Class, FormPart, Gap, Judgment, Learned, Naming, Part, Phrase, PhraseId, Precedence, Sign,
    SlotKind,
};
use crate::options::Options;
use crate::stack;

/// A label, and what it stands for.
pub type Named<'a> = (Label<'a>, &'a Phrase<'a>);

#[derive(Clone)]
pub struct Printer<'a> {
    pub arena: &'a TokenArena<'a>,
    pub options: &'a Options,
    /// Whether outputs are marked, for a slide to fill them in.
    pub marks_outputs: bool,
    /// The width of the blanks of each [`BlankKind`].
    pub rooms: [f32; BlankKind::COUNT],
    /// The notes that stand in the legend, each with its number there.
    pub long_notes: FxHashMap<&'a str, u32>,
    labels: Labels<'a>,
}

#[derive(Clone, Default)]
struct Labels<'a> {
    named: Vec<Named<'a>>,
    by_phrase: FxHashMap<PhraseId, Label<'a>>,
    /// How many there are of each [`LabelKind`].
    counts: [u32; 4],
}

impl<'a> Printer<'a> {
    pub fn new(arena: &'a TokenArena<'a>, options: &'a Options) -> Self {
        Self {
            arena,
            options,
            marks_outputs: false,
            rooms: Default::default(),
            long_notes: FxHashMap::default(),
            labels: Labels::default(),
        }
    }

    /// From now on `phrase` prints as a label, if it has a sort.
    pub fn name(&mut self, phrase: &'a Phrase<'a>) {
        let (kind, letter) = match (phrase.given_name(), phrase.sort) {
            (Some(name), _) => (LabelKind::Defined, name),
            (None, Some(sort)) if sort.class == Class::Value => (LabelKind::Value, sort.letter),
            (None, Some(sort)) if sort.is_context() => (LabelKind::Map, sort.letter),
            (None, Some(sort)) => (LabelKind::Term, sort.letter),
            (None, None) => return,
        };
        let Labels { named, by_phrase, counts } = &mut self.labels;
        by_phrase.entry(phrase.id).or_insert_with(|| {
            counts[kind as usize] += 1;
            let label = Label { kind, letter, number: counts[kind as usize] };
            named.push((label, phrase));
            label
        });
    }

    /// Numbers the maps that have been named among those that came `numbered`, each sort in the order of their making.
    pub fn renumber_maps(&mut self, numbered: &[&'a Phrase<'a>]) {
        let Labels { named, by_phrase, .. } = &mut self.labels;
        let mut maps = Vec::from_iter(
            named.iter().filter(|(label, _)| label.kind == LabelKind::Map).map(|(_, map)| *map),
        );
        let sorts = FxHashSet::from_iter(maps.iter().map(|map| map.sort));
        maps.extend(numbered.iter().filter(|map| sorts.contains(&map.sort)));
        maps.sort_by_key(|map| map.id.0);
        let mut counts = FxHashMap::default();
        for (map, sort) in maps.into_iter().filter_map(|map| Some((map, map.sort?))) {
            let number = *counts.entry(sort.letter).and_modify(|count| *count += 1).or_insert(1);
            by_phrase.insert(map.id, Label { kind: LabelKind::Map, letter: sort.letter, number });
        }
        named.iter_mut().for_each(|(label, phrase)| *label = by_phrase[&phrase.id]);
    }

    pub fn label(&self, phrase: &Phrase<'a>) -> Option<Label<'a>> {
        let (sort, named) = (phrase.sort?, self.labels.by_phrase.get(&phrase.id).copied());
        match phrase.naming {
            Naming::Map(map) => {
                named.or(Some(Label { kind: LabelKind::Map, letter: sort.letter, number: map.number }))
            }
            _ => named,
        }
    }

    /// A blank with the room that all of its kind have.
    pub fn blank(&self, answer: Line<'a>, filled: bool, name: BlankName, kind: BlankKind) -> Token<'a> {
        self.arena.blank(Blank { answer, filled, name, room: self.rooms[kind as usize] })
    }

    /// How many phrases have been named.
    pub fn labels(&self) -> u32 {
        self.labels.named.len() as u32
    }

    /// How many terms, values and maps have been named.
    pub fn abbreviations(&self) -> u32 {
        self.labels.counts[LabelKind::Term as usize]
            + self.labels.counts[LabelKind::Value as usize]
            + self.labels.counts[LabelKind::Map as usize]
    }

    /// What has been named, in the order of the legend.
    pub fn named(&self) -> Vec<Named<'a>> {
        let mut named = self.labels.named.clone();
        named.sort_by_key(|(label, _)| label.kind);
        named
    }

    /// `phrase`, or its label if it has one.
    pub fn phrase(&self, phrase: &'a Phrase<'a>, out: &mut impl Sink<'a>) {
        self.parts(&[Part::sub(phrase)], out);
    }

    /// `phrase` as plain text, cut short to fit in a message.
    pub fn brief(&self, phrase: &'a Phrase<'a>) -> String {
        Plain::of(self.options).brief(|out| self.phrase(phrase, out))
    }

    /// `phrase` itself, whether or not it has a label.
    pub fn meaning(&self, phrase: &'a Phrase<'a>, out: &mut impl Sink<'a>) {
        self.within(phrase.parts, phrase.precedence, 0, out);
    }

    pub fn parts(&self, parts: &[Part<'a>], out: &mut impl Sink<'a>) {
        self.within(parts, Precedence::ATOM, 0, out);
    }

    /// `judgment`, with `slot` to print what is in each slot.
    pub fn judgment<S: Sink<'a>>(
        &self,
        judgment: &Judgment<'a>,
        out: &mut S,
        mut slot: impl FnMut(usize, &mut S),
    ) {
        const ASKED: Learned = Learned { stand_in: Sign::Symbol("?"), moment: None };
        let (form, is_output) = (
            &judgment.form,
            |part: &FormPart| matches!(*part, FormPart::Slot(index) if judgment.form.slots[index].kind == SlotKind::Output),
        );
        // One output at the end needs no room kept for it.
        let is_last =
            form.parts.iter().position(is_output).is_some_and(|first| first + 1 == form.parts.len());
        for part in &form.parts {
            match *part {
                FormPart::Part(part) => self.parts(&[part], out),
                FormPart::Slot(index) if self.marks_outputs && is_output(part) => {
                    out.push(if is_last { Token::Outputs } else { Token::Learned(&ASKED) });
                    slot(index, out);
                    out.push_all(if is_last { &[] } else { &[Token::Known] });
                }
                FormPart::Slot(index) => slot(index, out),
            }
        }
    }

    /// What is in a slot of `judgment`. It lies deeper than the signs of the form.
    pub fn slot(&self, judgment: &Judgment<'a>, index: usize, out: &mut impl Sink<'a>) {
        self.parts(&[judgment.phrases[index].map_or(Part::symbol("?"), Part::sub)], out);
    }

    /// The `parts` of a phrase of that `precedence`, which lies `depth` phrases deep.
    fn within(&self, parts: &[Part<'a>], precedence: Precedence, depth: i32, out: &mut impl Sink<'a>) {
        for (nth, part) in parts.iter().enumerate() {
            let (phrase, bare) = match *part {
                _ if out.is_full() => return,
                Part::Sub(phrase, bare) => (phrase, bare),
                Part::Sign(sign) => {
                    out.push(Token::from(sign));
                    continue;
                }
                Part::Gap(gap, place) => {
                    out.push(Token::Gap(gap, depth + reluctance(gap, place)));
                    continue;
                }
            };
            let atom = self.atom(phrase);
            let is_bare = bare.allows(if atom.is_some() { Precedence::ATOM } else { phrase.precedence });
            // A chain such as `a + b + c`, or `val … in val …`, is one level for a reader.
            let goes_on = is_bare && (nth == 0 || nth + 1 == parts.len()) && phrase.precedence <= precedence;
            let learned = if let Naming::Learned(learned) = phrase.naming { Some(learned) } else { None };
            learned.into_iter().for_each(|learned| out.push(Token::Learned(learned)));
            if !is_bare {
                out.push(Token::Symbol("("));
            }
            match atom {
                Some(token) => out.push(token),
                None if let [Part::Sign(sign)] = *phrase.parts => out.push(Token::from(sign)),
                None => out.push_phrase(phrase.id, |out| {
                    stack::grow(|| {
                        self.within(phrase.parts, phrase.precedence, depth + i32::from(!goes_on), out)
                    })
                }),
            }
            if !is_bare {
                out.push(Token::Symbol(")"));
            }
            learned.into_iter().for_each(|_| out.push(Token::Known));
        }
    }

    /// The one token that stands for `phrase`, if it has a name.
    fn atom(&self, phrase: &Phrase<'a>) -> Option<Token<'a>> {
        /// A label is never broken, so a longer given name prints as any other name does.
        const LONGEST_LABEL: usize = 12;
        let name = phrase.given_name();
        let label = self.label(phrase).filter(|_| name.is_none_or(|name| name.len() <= LONGEST_LABEL));
        label.map(Token::Label).or(name.map(Token::Name))
    }
}

/// How bad a break is at a gap, in levels of phrases.
fn reluctance(gap: Gap, place: Break) -> i32 {
    match (place, gap) {
        (Break::Good, _) => -1,
        (Break::Poor, Gap::Word) => 4,
        (Break::Poor, _) => 6,
        (Break::Usual, Gap::Relation) => 3,
        (Break::Usual, Gap::Dot) => 1,
        (Break::Usual, _) => 0,
    }
}
