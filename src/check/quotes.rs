//! Terms inside messages. A message holds a number for each, so that it can be spelled as text or be typeset.

use std::cell::{OnceCell, RefCell};

use rustc_hash::FxHashMap;

use super::rulebook::Rulebook;
use crate::derivation::{Gap, Part, Phrase, Phrases};
use crate::notation::{Printer, TokenArena};
use crate::system::Phrasing;
use crate::system::grammar::{ConstructorId, Id, MapId, Meaning};
use crate::system::machine::bindings;
use crate::system::term::Term;

/// Stands on either side of a quote's number. What a student typed has none by the time it is quoted.
const MARK: char = '\0';
/// So many parts of a term are shown, and so many bindings of a map.
const MOST_PARTS: usize = 120;
const MOST_BINDINGS: usize = 8;

pub struct Quotes<'q, 'a> {
    book: &'q Rulebook<'a>,
    phrases: &'a Phrases<'a>,
    pub printer: Printer<'a>,
    phrasing: OnceCell<Phrasing<'a, 'a>>,
    quoted: RefCell<Vec<&'a Phrase<'a>>>,
}

/// Writes one term out as the student would.
struct Writer<'w, 'a> {
    book: &'w Rulebook<'a>,
    names: &'w FxHashMap<&'a Term<'a>, &'a Term<'a>>,
    room: usize,
    /// The maps being written, and those that turned out to hold themselves, each with its name and then its body.
    open: Vec<&'a Term<'a>>,
    cycles: Vec<(&'a Term<'a>, &'a Term<'a>, Option<&'a Term<'a>>)>,
}

impl<'q, 'a> Quotes<'q, 'a> {
    pub fn new(book: &'q Rulebook<'a>, phrases: &'a Phrases<'a>, tokens: &'a TokenArena<'a>) -> Self {
        Self {
            book,
            phrases,
            printer: Printer::new(tokens, book.options),
            phrasing: OnceCell::new(),
            quoted: RefCell::default(),
        }
    }

    pub fn phrasing(&self) -> &Phrasing<'a, 'a> {
        self.phrasing.get_or_init(|| Phrasing::new(self.book.loaded, self.phrases, self.book.options))
    }

    /// `term`, with each map by the student's name for it. If it is itself one, what that stands for follows.
    pub fn term(&self, term: &'a Term<'a>, names: &FxHashMap<&'a Term<'a>, &'a Term<'a>>) -> String {
        self.book.terms.spend(MOST_PARTS);
        let mut writer =
            Writer { book: self.book, names, room: MOST_PARTS, open: Vec::new(), cycles: Vec::new() };
        let (term, phrase) =
            (term.followed(), |term| Part::sub(self.in_course_signs(self.phrasing().term(term))));
        let equation =
            |name, body| [&[phrase(name)][..], &Part::infix(Gap::Relation, "="), &[phrase(body)]].concat();
        let mut parts = match (names.get(term), self.book.terms.meaning(term)) {
            (Some(name), Some(Meaning::Bind(map))) => equation(name, writer.bindings(map, term)),
            _ => vec![phrase(writer.term(term))],
        };
        for (map, name, body) in writer.cycles {
            let equation = equation(name, body.unwrap_or(name));
            parts = if map == term {
                equation
            } else {
                [&parts[..], &Part::COMMA, &[Part::text("where"), Part::SPACE], &equation].concat()
            };
        }
        self.phrase(self.phrases.words(&parts))
    }

    /// `term` with its maps as `term` quotes them, for a phrase that holds several.
    pub fn written_out(
        &self,
        term: &'a Term<'a>,
        names: &FxHashMap<&'a Term<'a>, &'a Term<'a>>,
    ) -> &'a Term<'a> {
        self.book.terms.spend(MOST_PARTS);
        Writer { book: self.book, names, room: MOST_PARTS, open: Vec::new(), cycles: Vec::new() }.term(term)
    }

    pub fn phrase(&self, phrase: &'a Phrase<'a>) -> String {
        self.quoted.borrow_mut().push(phrase);
        format!("{MARK}{}{MARK}", self.quoted.borrow().len() - 1)
    }

    /// The built-in language's arrow is the course's to choose.
    pub fn in_course_sign(&self, part: Part<'a>) -> Part<'a> {
        match self.book.idiom.arrow {
            Some(arrow) if part == Part::symbol("⇒") => Part::Sign(crate::derivation::Sign::of(arrow)),
            _ => part,
        }
    }

    fn in_course_signs(&self, phrase: &'a Phrase<'a>) -> &'a Phrase<'a> {
        match phrase.parts.contains(&Part::symbol("⇒")) {
            true => self
                .phrases
                .words(&Vec::from_iter(phrase.parts.iter().map(|&part| self.in_course_sign(part)))),
            false => phrase,
        }
    }

    /// The words of `message`, each stretch with the quote that follows it.
    fn pieces<'m>(&self, message: &'m str) -> impl Iterator<Item = (&'m str, Option<&'a Phrase<'a>>)> {
        let mut parts = message.split(MARK);
        std::iter::from_fn(move || {
            let words = parts.next()?;
            Some((
                words,
                parts
                    .next()
                    .and_then(|number| self.quoted.borrow().get(number.parse::<usize>().ok()?).copied()),
            ))
        })
    }

    pub fn spelled(&self, message: &str) -> String {
        let brief = |phrase| self.printer.brief(phrase);
        self.pieces(message)
            .map(|(words, quote)| words.to_owned() + &quote.map(brief).unwrap_or_default())
            .collect()
    }

    pub fn typeset(&self, message: &str) -> &'a Phrase<'a> {
        let mut parts = Vec::new();
        for (words, quote) in self.pieces(message) {
            for (nth, word) in words.replace('`', "").split(' ').enumerate() {
                parts.extend((nth > 0).then_some(Part::Gap(Gap::Word, crate::derivation::Break::Good)));
                parts.extend((!word.is_empty()).then(|| Part::text(self.phrases.keep(word))));
            }
            parts.extend(quote.map(Part::sub));
        }
        self.phrases.words(&parts)
    }
}

impl<'a> Writer<'_, 'a> {
    fn term(&mut self, term: &'a Term<'a>) -> &'a Term<'a> {
        let (terms, term) = (self.book.terms, term.followed());
        let term = self.book.as_written(term);
        self.room = self.room.saturating_sub(1);
        match terms.meaning(term) {
            _ if let Some(name) = self.names.get(term) => name,
            _ if term.operands.is_empty() => term,
            // Only an item of a sequence can be left out.
            Some(Meaning::Append) if self.room == 0 => {
                terms.rebuilt(term, &[terms.node(ConstructorId::NIL, &[]), self.dots()])
            }
            Some(Meaning::Own) if self.room == 0 => self.dots(),
            Some(Meaning::Bind(map)) => self.map(map, term),
            _ => terms.rebuilt(term, &Vec::from_iter(term.operands.iter().map(|part| self.term(part)))),
        }
    }

    fn dots(&self) -> &'a Term<'a> {
        self.book.terms.node(ConstructorId::DOTS, &[])
    }

    fn map(&mut self, id: MapId, map: &'a Term<'a>) -> &'a Term<'a> {
        if self.open.contains(&map) && self.cycles.iter().all(|(cycle, ..)| *cycle != map) {
            let letter = self
                .book
                .idiom
                .environment
                .or(self.book.grammar.sort_name(self.book.grammar[id].sort))
                .unwrap_or("σ");
            let primed = |primes| self.book.terms.name(&format!("{letter}{}", "′".repeat(primes)));
            let name = (self.cycles.len() + 1..)
                .map(primed)
                .find(|name| self.names.values().all(|taken| taken != name));
            self.cycles.push((map, name.unwrap_or(map), None));
        }
        if let Some((_, name, _)) = self.cycles.iter().find(|(cycle, ..)| *cycle == map) {
            return name;
        }
        self.open.push(map);
        let body = if self.room == 0 { self.dots() } else { self.bindings(id, map) };
        self.open.pop();
        self.cycles.iter_mut().find(|(cycle, ..)| *cycle == map).map_or(body, |(_, name, defined)| {
            *defined = Some(body);
            name
        })
    }

    /// `map` as what it adds to the nearest one that has a name.
    fn bindings(&mut self, id: MapId, map: &'a Term<'a>) -> &'a Term<'a> {
        let (terms, kind) = (self.book.terms, self.book.grammar[id]);
        let (mut rest, mut rows) = (map, Vec::new());
        for (key, value) in bindings(terms, map).take(MOST_BINDINGS) {
            rows.push(terms.node(kind.row, &[self.term(key), self.term(value)]));
            rest = rest.operands[0];
            if self.names.contains_key(rest) {
                break;
            }
        }
        let parent = self.names.get(rest).copied().unwrap_or(if rest.operands.is_empty() {
            rest
        } else {
            self.dots()
        });
        terms.node(
            self.book.ways[id.index()].extension,
            &[parent, terms.sequence(kind.append, rows.into_iter().rev())],
        )
    }
}
