//! Terms, maps and judgments as phrases, in the file's own notation.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::forms::Forms;
use super::learning::Lessons;
use super::names::Names;
use super::proofread::Proofreader;
use super::signs::Signs;
use crate::derivation::{
    Bare, Extension, Form, Gap, Learned, Naming, Part, Phrase, Phrases, Precedence, Sign,
};
use crate::options::Options;
use crate::stack;
use crate::system::grammar::{ConstructorId, FormId, Id, MapId, Meaning, SortId, Way};
use crate::system::loaded::Loaded;
use crate::system::machine::bindings;
use crate::system::term::{Head, Term, Terms};
use crate::system::writing::{Piece, Writer};

/// A map is written out wherever it stands if it has one value of so many parts, or a few of hardly any.
const SMALL_VALUE: u32 = 9;

/// How a large map is shown.
#[derive(Clone, Copy, PartialEq)]
enum Maps {
    /// By a name, which the legend defines.
    Named,
    /// The same, and a small one too.
    AllNamed,
    /// In full, unless it is a part of a cycle.
    InFull,
    /// By its newest binding alone.
    Newest,
}

pub struct Phrasing<'l, 'a> {
    pub loaded: &'l Loaded<'a>,
    pub terms: &'a Terms<'a>,
    pub phrases: &'a Phrases<'a>,
    pub options: &'a Options,
    pub writer: Writer<'a>,
    pub names: Names<'a>,
    maps: Maps,
    known: RefCell<FxHashMap<&'a Term<'a>, &'a Phrase<'a>>>,
    forms: Forms<'a>,
    signs: Signs<'a>,
    /// The maps that have names, and how many of each sort.
    pub named: RefCell<Vec<&'a Phrase<'a>>>,
    counts: Vec<Cell<u32>>,
    /// How many steps have been made, in all derivations together.
    pub steps: Cell<usize>,
    proofreader: Proofreader<'a>,
    pub lessons: RefCell<Lessons<'a>>,
}

impl<'l, 'a> Phrasing<'l, 'a> {
    pub fn new(loaded: &'l Loaded<'a>, phrases: &'a Phrases<'a>, options: &'a Options) -> Self {
        let maps = if options.names { Maps::Named } else { Maps::InFull };
        let (terms, (known, named, proofreader, lessons)) = (loaded.terms, Default::default());
        let (mut writer, names) = (
            Writer::after(terms, &loaded.ways()),
            Names::new(terms, phrases, options.ascii && options.format.is_plain()),
        );
        let defined = loaded.definitions.iter().filter(|it| it.is_used.get() && !it.term.operands.is_empty());
        writer.named = defined.map(|definition| (definition.term, definition.name)).collect();
        let counts = vec![Cell::new(0); terms.grammar.maps.len()];
        Self {
            loaded,
            terms,
            phrases,
            options,
            writer,
            names,
            maps,
            known,
            forms: Forms::new(terms),
            signs: Signs::new(terms.grammar, phrases, options),
            named,
            counts,
            steps: Cell::new(0),
            proofreader,
            lessons,
        }
    }

    pub fn in_full(self) -> Self {
        Self { maps: Maps::InFull, ..self }
    }

    pub fn all_named(self) -> Self {
        Self { maps: if self.options.names { Maps::AllNamed } else { self.maps }, ..self }
    }

    pub fn briefly(self) -> Self {
        Self { maps: Maps::Newest, ..self }
    }

    /// Makes sure that `term` will be written so that it reads back.
    pub fn proofread(&self, term: &'a Term<'a>) {
        self.proofreader.check(term, &self.writer, self.loaded);
    }

    /// Forgets the names of maps and unknowns, for a derivation that has its own.
    pub fn start_afresh(&self) {
        self.names.forget();
        self.counts.iter().for_each(|count| count.set(0));
        self.named.take();
        self.known.take();
    }

    pub fn term(&self, term: &'a Term<'a>) -> &'a Phrase<'a> {
        let lesson = self.lessons.borrow().get(term).copied();
        let term = if lesson.is_some() { term } else { term.followed() };
        if let Some(known) = self.known.borrow().get(term) {
            return known;
        }
        let sign = |sign| self.phrases.words(&[Part::Sign(sign)]);
        let phrase = match (term.head, self.terms.meaning(term)) {
            (Head::Integer(integer), _) => {
                let sort = self.terms.grammar.named_sorts().find(|&sort| term.sorts.contains(sort));
                self.phrases.integer(self.names.sort(sort.unwrap_or(SortId::INTEGER)), integer)
            }
            // One that `fresh` made is spelled as a metavariable is.
            (Head::Name(name), _) if !name.is_ascii() && self.terms.grammar.metavariable(name).is_some() => {
                sign(Sign::Meta(name))
            }
            (Head::Name(name), _) => sign(Sign::Name(name)),
            (Head::Unknown(_) | Head::Generic(_), _) => sign(Sign::Meta(self.names.letter(term))),
            (Head::Meta(meta) | Head::Arbitrary(meta), _) => {
                sign(Sign::Meta(self.phrases.keep(&meta.to_string())))
            }
            (Head::Placeholder(placeholder), _)
                if let Some(((unknown, moment), value)) = lesson.zip(placeholder.value.get()) =>
            {
                let stand_in = Sign::Meta(self.names.letter(unknown));
                self.phrases
                    .learned(Learned { stand_in, moment: Some(moment) }, stack::grow(|| self.term(value)))
            }
            (Head::Hole(_) | Head::Placeholder(_), _) => sign(Sign::Symbol("?")),
            (_, Some(Meaning::Empty(map) | Meaning::Written(map, Way::Nothing))) => {
                match self.writer.is_nothing(term) {
                    true => sign(Sign::Symbol("∅")),
                    false => self.term(self.terms.node(self.writer.ways[map.index()].empty, &[])),
                }
            }
            (_, Some(Meaning::Bind(map))) => stack::grow(|| self.map(map, term)),
            (_, Some(Meaning::Member(map))) => stack::grow(|| self.collection(map, term)),
            (Head::Node(ConstructorId::REDEX), _) => self.phrases.words(&[
                Part::symbol("["),
                Part::sub(self.term(term.operands[0])),
                Part::symbol("]"),
            ]),
            (_, Some(Meaning::Written(map, Way::Update | Way::Comma)))
                if matches!(self.terms.meaning(term.operands[0]), Some(Meaning::Empty(_))) =>
            {
                self.term(self.terms.node(self.writer.ways[map.index()].whole, &term.operands[1..]))
            }
            _ => stack::grow(|| self.node(term)),
        };
        let phrase = match self.writer.named.get(term).zip(self.names.sort_of(term)) {
            Some((name, sort)) => self.phrases.phrase(
                self.names.sort(sort),
                phrase.precedence,
                phrase.parts,
                Naming::Given(name),
            ),
            None => phrase,
        };
        self.known.borrow_mut().entry(term).or_insert(phrase)
    }

    /// The terms of `define` that the goal uses, each under its name.
    pub fn definitions(&self) -> Vec<&'a Phrase<'a>> {
        let used =
            self.loaded.definitions.iter().filter(|it| self.writer.named.get(it.term) == Some(&it.name));
        used.map(|definition| self.term(definition.term)).collect()
    }

    fn node(&self, term: &'a Term<'a>) -> &'a Phrase<'a> {
        let mut parts = self.parts(&self.writer.written(term).pieces);
        let Some(outermost) = term.constructor().map(|id| &self.terms.grammar[id]) else {
            return self.phrases.words(&parts);
        };
        if let Meaning::Form(_) = outermost.meaning {
            let last_sign = parts.iter().rposition(|part| *part == Part::gap(Gap::Relation));
            last_sign.into_iter().for_each(|nth| parts[nth] = Part::gap(Gap::Arrow));
        }
        let Some(sort) = self.names.sort_of(term).filter(|_| outermost.meaning == Meaning::Own) else {
            return self.phrases.words(&parts);
        };
        let precedence = match outermost.rank {
            _ if !self.writer.is_open(term) => Precedence::ATOM,
            Some(rank) => Precedence((rank.level + 1).min(usize::from(u8::MAX - 1)) as u8),
            None => Precedence::LOOSEST,
        };
        let naming = match outermost.scopes[..] {
            [(_, body)] => {
                Naming::Function { body: self.term(term.operands[body]), is_closed: self.is_closed(term) }
            }
            _ => Naming::Usual,
        };
        self.phrases.phrase(self.names.sort(sort), precedence, &parts, naming)
    }

    fn is_closed(&self, term: &'a Term<'a>) -> bool {
        self.terms
            .grammar
            .sorts_of_names
            .iter()
            .all(|names| self.loaded.universe.binders.free(term, names).is_empty())
    }

    pub fn parts(&self, pieces: &[Piece<'a>]) -> Vec<Part<'a>> {
        let signs = self.signs.among(pieces);
        let operand = |nth: usize, term: &'a Term<'a>, is_grouped: bool| {
            let phrase = self.term(term);
            // Bare bindings would run into a bracket that follows them, as in `Γ(x)`.
            let sign = |nth: usize| {
                if let Some(&Piece::Terminal(sign)) = pieces.get(nth) {
                    self.terms.grammar[sign].text
                } else {
                    ""
                }
            };
            // After `x : τ ∈`, they would run into that binding.
            let is_applied =
                matches!(sign(nth + 1), "(" | "[") || matches!(sign(nth.wrapping_sub(2)), "∈" | "∉");
            let is_bare_map = matches!(self.terms.meaning(term), Some(Meaning::Bind(_)))
                && matches!(phrase.parts.last(), Some(Part::Sub(..)));
            match is_grouped || (is_applied && is_bare_map) || self.runs_on(term, phrase, pieces, nth) {
                true if phrase.precedence == Precedence::ATOM => Part::Sub(phrase, Bare::Never),
                true => Part::operand(phrase),
                false => Part::sub(phrase),
            }
        };
        let part = |(nth, piece): (usize, &Piece<'a>)| match *piece {
            Piece::Operand(term, is_grouped) => Some(operand(nth, term, is_grouped)),
            _ => signs[nth],
        };
        let mut parts = Vec::with_capacity(pieces.len());
        parts.extend(pieces.iter().enumerate().filter_map(part));
        parts
    }

    fn map(&self, id: MapId, term: &'a Term<'a>) -> &'a Phrase<'a> {
        let (terms, map, ways) = (self.terms, self.terms.grammar[id], self.writer.ways[id.index()]);
        let is_name =
            |term| self.known.borrow().get(term).is_some_and(|known| matches!(known.naming, Naming::Map(_)));
        let is_small =
            self.writer.named.contains_key(term) || (self.maps != Maps::AllNamed && self.is_small(term));
        let is_named = !is_small
            && (matches!(self.maps, Maps::Named | Maps::AllNamed)
                || self.maps == Maps::InFull
                    && bindings(terms, term).any(|(_, value)| self.may_be_cyclic(value)));
        let (mut rest, mut added) = (term, Vec::new());
        while let &[parent, key, value] = rest.operands {
            added.push((key, value));
            rest = parent;
            if (is_named && is_name(rest))
                || self.writer.named.contains_key(rest)
                || (!is_small && self.maps == Maps::Newest)
            {
                break;
            }
        }
        added.reverse();
        let is_cut = !is_small && self.maps == Maps::Newest;
        let dots = is_cut.then(|| terms.node(ConstructorId::DOTS, &[]));
        let value = |value: &'a Term<'a>| {
            if is_cut && (value.size > SMALL_VALUE || !value.is_rigid) {
                dots.unwrap_or(value)
            } else {
                value
            }
        };
        let rows = added.iter().map(|&(key, bound)| terms.node(map.row, &[key, value(bound)]));
        let rows =
            terms.sequence(map.append, dots.filter(|_| !rest.operands.is_empty()).into_iter().chain(rows));
        let written =
            if is_cut { terms.node(ways.whole, &[rows]) } else { terms.node(ways.extension, &[rest, rows]) };
        if !is_named {
            let written = self.term(written);
            if !(is_small && self.maps == Maps::Named) {
                return written;
            }
            // With its sort, a layout may yet name it.
            let is_bare = matches!(written.parts.last(), Some(Part::Sub(..)));
            let precedence = if is_bare { Precedence::LOOSEST } else { Precedence::ATOM };
            return self.phrases.phrase(self.names.sort(map.sort), precedence, written.parts, Naming::Usual);
        }
        self.counts[id.index()].update(|count| count + 1);
        let (phrase, named) = self.phrases.map(self.names.sort(map.sort), self.counts[id.index()].get());
        self.known.borrow_mut().insert(term, phrase);
        self.named.borrow_mut().push(phrase);
        let is_filled = |value: &&'a Term<'a>| !matches!(value.followed().head, Head::Placeholder(_));
        added.iter().for_each(|(_, value)| self.proofread(value.followed()));
        let bindings = added.iter().map(|&(key, value)| {
            (self.term(key), Some(value).filter(is_filled).map(|value| self.term(value)))
        });
        let extension = Extension {
            parent: self.term(rest),
            bindings: bindings.collect(),
            written: self.term(written),
            in_full: None,
        };
        named.extension.get_or_init(|| extension);
        phrase
    }

    /// The form of `judgment` as it is written now.
    pub fn form(&self, id: FormId, judgment: &'a Term<'a>) -> Rc<Form<'a>> {
        self.forms.written(id, judgment, &self.writer, &self.signs)
    }

    /// The form of the judgment with these `slots`, with the parentheses that it needs to read back.
    pub fn proofread_form(
        &self,
        id: FormId,
        slots: impl Iterator<Item = Option<&'a Term<'a>>>,
    ) -> Rc<Form<'a>> {
        self.forms.shared(id, slots, |judgment| {
            self.proofread(judgment);
            self.form(id, judgment)
        })
    }

    pub fn judgment(&self, form: FormId, slots: &[&'a Term<'a>]) -> &'a Term<'a> {
        self.terms.node(self.terms.grammar[form].constructor, slots)
    }

    fn may_be_cyclic(&self, value: &'a Term<'a>) -> bool {
        matches!(value.head, Head::Placeholder(_)) && !self.lessons.borrow().contains_key(value)
    }

    fn is_small(&self, map: &'a Term<'a>) -> bool {
        let is_map =
            |part: &Term| matches!(self.terms.meaning(part), Some(Meaning::Bind(_) | Meaning::Empty(_)));
        let fits = |value: &'a Term<'a>, most| {
            value.size <= most && !self.may_be_cyclic(value) && !value.parts(|_| true).any(is_map)
        };
        match &Vec::from_iter(bindings(self.terms, map).take(4))[..] {
            [(_, value)] => fits(value, SMALL_VALUE),
            all => all.len() <= 3 && all.iter().all(|(_, value)| fits(value, 3)),
        }
    }
}
