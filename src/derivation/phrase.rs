//! Phrases: the terms, values, types and environments that judgments are about.

use std::cell::{Cell, OnceCell, RefCell};
use std::hash::Hash;

use dashu_int::IBig;
use dashu_int::ops::{BitTest, UnsignedAbs};
use rustc_hash::FxHashMap;
use typed_arena::Arena;

use crate::arena::Chunked;
use crate::letters;

/// Signs and sub-phrases in the order in which they are written. Parentheses are not among them.
pub struct Phrase<'a> {
    pub id: PhraseId,
    /// `None` for words that only hold other phrases together, which are never named.
    pub sort: Option<&'a Sort<'a>>,
    pub precedence: Precedence,
    pub parts: &'a [Part<'a>],
    pub naming: Naming<'a>,
}

/// Counts from 0 within its [`Phrases`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PhraseId(pub u32);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Sort<'a> {
    /// What the names of its phrases start with, as `e` does in e₁.
    pub letter: &'a str,
    pub class: Class,
}

/// The kinds of sort, which are named on different occasions.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Class {
    /// Named if it is long.
    Term,
    /// Named also if it recurs.
    Value,
    /// An environment, a context or a store.
    Map,
    /// A set, a multiset or a list, such as the assumptions of a sequent.
    Collection,
}

/// How tightly a phrase holds together. More is tighter.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Precedence(pub u8);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Part<'a> {
    Sign(Sign<'a>),
    /// White space, where a line may break.
    Gap(Gap, Break),
    Sub(&'a Phrase<'a>, Bare),
}

/// Any of these may hold text from a user's file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sign<'a> {
    /// An operator, relation or bracket, by its Unicode spelling.
    Symbol(&'a str),
    Keyword(&'a str),
    /// An identifier of the program.
    Name(&'a str),
    /// A variable of the rules themselves, such as `e₁` or `σ′`.
    Meta(&'a str),
    Digits(&'a str),
    /// The digits of an integer, without its sign.
    Numeral(&'a Numeral<'a>),
    /// Upright words.
    Text(&'a str),
}

/// Why there is white space, which decides how wide it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Gap {
    Word,
    /// Beside a binary operator.
    Operator,
    /// Beside a relation.
    Relation,
    /// Before a judgment's arrow: the first choice for a break.
    Arrow,
    /// After a comma.
    Comma,
    /// After a binder's dot. It has no width.
    Dot,
    /// Before a remark on the same line.
    Wide,
}

/// How good a place a gap is to end a line, among those of its own phrase.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Break {
    /// Before a clause such as `else …`.
    Good,
    Usual,
    /// After an operator or a keyword, which belongs with what follows it.
    Poor,
}

/// Which sub-phrases may stand in a place with no parentheses. A phrase's name counts as an atom.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Bare {
    /// Those that hold together at least so tightly.
    From(Precedence),
    /// Atoms, and those that go on with a chain of just this precedence.
    Chain(Precedence),
    Never,
}

/// What a layout should know when it chooses what to name.
#[derive(Clone, Copy)]
pub enum Naming<'a> {
    Usual,
    /// A reader would sooner see a number than look it up.
    Number(&'a Numeral<'a>),
    /// Its body is worth a name if it recurs. So is the whole, if it is closed and is copied about.
    Function {
        body: &'a Phrase<'a>,
        is_closed: bool,
    },
    /// The author gave it this name. Its parts are what that stands for.
    Given(&'a str),
    /// It is always shown by its sort's letter and a number, so it has no parts.
    Map(&'a Map<'a>),
    /// A slide shows it only once it is known. Its one part is what it then is.
    Learned(&'a Learned<'a>),
}

/// What a slide shows in the place of a phrase until it is known.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Learned<'a> {
    pub stand_in: Sign<'a>,
    /// When it is known, on the scale of [`Narration::moments`](super::Narration). `None` is with its step's outputs.
    pub moment: Option<u32>,
}

/// An environment that has a number. What it holds is given later, as that may refer back to it.
pub struct Map<'a> {
    pub number: u32,
    pub extension: OnceCell<Extension<'a>>,
}

/// A map as what it adds to another.
pub struct Extension<'a> {
    pub parent: &'a Phrase<'a>,
    /// Each key, and its value unless that was never found.
    pub bindings: Vec<(&'a Phrase<'a>, Option<&'a Phrase<'a>>)>,
    /// Such as `σ₁[n ↦ 1]`.
    pub written: &'a Phrase<'a>,
    /// With every binding that it has, if that is to be shown too.
    pub in_full: Option<&'a Phrase<'a>>,
}

/// Converting a long integer is slow, so it is done at most once, and only if it is shown.
#[derive(Debug)]
pub struct Numeral<'a> {
    integer: &'a IBig,
    digits: OnceCell<String>,
}

/// Owns the phrases of a run. Equal phrases of a sort are made once, so that one name can stand for all.
#[derive(Default)]
pub struct Phrases<'a> {
    phrases: Chunked<'a, Phrase<'a>>,
    parts: Chunked<'a, Part<'a>>,
    texts: Arena<u8>,
    sorts: Arena<Sort<'a>>,
    maps: Arena<Map<'a>>,
    numerals: Arena<Numeral<'a>>,
    learned: Arena<Learned<'a>>,
    count: Cell<u32>,
    shared: RefCell<FxHashMap<&'a Sort<'a>, ByParts<'a>>>,
    integers: RefCell<FxHashMap<(&'a IBig, Class), &'a Phrase<'a>>>,
}

type ByParts<'a> = FxHashMap<&'a [Part<'a>], &'a Phrase<'a>>;

impl Sort<'_> {
    /// Whether its phrases are carried along from judgment to judgment, as contexts are.
    pub fn is_context(&self) -> bool {
        matches!(self.class, Class::Map | Class::Collection)
    }
}

impl<'a> Phrases<'a> {
    pub fn sort(&'a self, letter: &str, class: Class) -> &'a Sort<'a> {
        self.sorts.alloc(Sort { letter: self.keep(letter), class })
    }

    pub fn keep(&'a self, text: &str) -> &'a str {
        self.texts.alloc_str(text)
    }

    /// The phrase of `sort` with these parts.
    pub fn phrase(
        &'a self,
        sort: &'a Sort<'a>,
        precedence: Precedence,
        parts: &[Part<'a>],
        naming: Naming<'a>,
    ) -> &'a Phrase<'a> {
        let make = || self.make(Some(sort), precedence, parts, naming);
        if matches!(naming, Naming::Given(_) | Naming::Map(_)) {
            return make();
        }
        let mut shared = self.shared.borrow_mut();
        let shared = shared.entry(sort).or_default();
        shared.get(parts).copied().unwrap_or_else(|| {
            let phrase = make();
            shared.insert(phrase.parts, phrase);
            phrase
        })
    }

    /// Parts that belong to no sort, such as a side condition or a caption.
    pub fn words(&'a self, parts: &[Part<'a>]) -> &'a Phrase<'a> {
        self.make(None, Precedence::ATOM, parts, Naming::Usual)
    }

    pub fn learned(&'a self, learned: Learned<'a>, phrase: &'a Phrase<'a>) -> &'a Phrase<'a> {
        self.make(None, phrase.precedence, &[Part::sub(phrase)], Naming::Learned(self.learned.alloc(learned)))
    }

    /// A negative integer is no atom.
    pub fn integer(&'a self, sort: &'a Sort<'a>, integer: &'a IBig) -> &'a Phrase<'a> {
        self.integers.borrow_mut().entry((integer, sort.class)).or_insert_with(|| {
            let numeral = &*self.numerals.alloc(Numeral { integer, digits: OnceCell::new() });
            let (parts, naming) =
                ([Part::symbol("−"), Part::Sign(Sign::Numeral(numeral))], Naming::Number(numeral));
            match *integer < IBig::ZERO {
                true => self.make(Some(sort), Precedence::LOOSEST, &parts, naming),
                false => self.make(Some(sort), Precedence::ATOM, &parts[1..], naming),
            }
        })
    }

    /// A map of `sort` with that number, which is yet to be given its extension.
    pub fn map(&'a self, sort: &'a Sort<'a>, number: u32) -> (&'a Phrase<'a>, &'a Map<'a>) {
        let map = &*self.maps.alloc(Map { number, extension: OnceCell::new() });
        (self.phrase(sort, Precedence::ATOM, &[], Naming::Map(map)), map)
    }

    /// A phrase that is equal to no other. For a sort, the caller must itself see to it that equal phrases are made once.
    pub fn make(
        &'a self,
        sort: Option<&'a Sort<'a>>,
        precedence: Precedence,
        parts: &[Part<'a>],
        naming: Naming<'a>,
    ) -> &'a Phrase<'a> {
        let id = PhraseId(self.count.replace(self.count.get() + 1));
        self.phrases.alloc(Phrase {
            id,
            sort,
            precedence,
            parts: self.parts.alloc_extend(parts.iter().copied()),
            naming,
        })
    }
}

impl<'a> Phrase<'a> {
    pub fn subs(&self) -> impl Iterator<Item = &'a Phrase<'a>> + use<'a> {
        self.parts.iter().filter_map(|part| if let Part::Sub(sub, _) = part { Some(*sub) } else { None })
    }

    /// Whether it or any phrase within it is `wanted`. What a map's name stands for is not looked at.
    pub fn mentions(&'a self, is_wanted: impl Fn(&Phrase<'a>) -> bool) -> bool {
        let (mut waiting, mut seen) = (vec![self], rustc_hash::FxHashSet::default());
        std::iter::from_fn(|| {
            waiting.pop().inspect(|phrase| waiting.extend(phrase.subs().filter(|sub| seen.insert(sub.id))))
        })
        .any(is_wanted)
    }

    pub fn given_name(&self) -> Option<&'a str> {
        if let Naming::Given(name) = self.naming { Some(name) } else { None }
    }

    /// What it adds to another map, if it is a numbered one.
    pub fn extension(&self) -> Option<&'a Extension<'a>> {
        if let Naming::Map(map) = self.naming { map.extension.get() } else { None }
    }
}

impl Precedence {
    /// Of a phrase that reaches as far right as it can.
    pub const LOOSEST: Self = Self(0);
    pub const ATOM: Self = Self(u8::MAX);
}

impl<'a> Part<'a> {
    pub const SPACE: Self = Self::gap(Gap::Word);
    /// The space after a keyword, which belongs with what follows it.
    pub const TIE: Self = Self::Gap(Gap::Word, Break::Poor);
    pub const COMMA: [Self; 2] = [Self::symbol(","), Self::gap(Gap::Comma)];

    pub const fn symbol(symbol: &'a str) -> Self {
        Self::Sign(Sign::Symbol(symbol))
    }

    pub const fn text(words: &'a str) -> Self {
        Self::Sign(Sign::Text(words))
    }

    pub const fn gap(gap: Gap) -> Self {
        Self::Gap(gap, Break::Usual)
    }

    /// `phrase` where it never needs parentheses.
    pub fn sub(phrase: &'a Phrase<'a>) -> Self {
        Self::Sub(phrase, Bare::From(Precedence::LOOSEST))
    }

    /// `phrase` where only an atom needs none.
    pub fn operand(phrase: &'a Phrase<'a>) -> Self {
        Self::Sub(phrase, Bare::From(Precedence::ATOM))
    }

    /// `symbol` with a gap on either side.
    pub const fn infix(gap: Gap, symbol: &'a str) -> [Self; 3] {
        [Self::gap(gap), Self::symbol(symbol), Self::Gap(gap, Break::Poor)]
    }
}

impl<'a> Sign<'a> {
    /// The sign that a course means by `text`: a symbol, a letter, or else plain words.
    pub fn of(text: &'a str) -> Self {
        let mut chars = text.chars();
        match (chars.next(), chars.next()) {
            (Some(c), None) if letters::greek_name(c).is_some() => Self::Meta(text),
            (Some(c), None) if !c.is_ascii() && letters::sign(c).is_some() => Self::Symbol(text),
            _ => Self::Text(text),
        }
    }
}

impl Bare {
    pub fn allows(self, precedence: Precedence) -> bool {
        match self {
            Self::From(least) => precedence >= least,
            Self::Chain(chain) => precedence == chain || precedence == Precedence::ATOM,
            Self::Never => false,
        }
    }
}

impl Numeral<'_> {
    pub fn digits(&self) -> &str {
        self.digits.get_or_init(|| self.integer.unsigned_abs().to_string())
    }

    /// About how many digits it has, found without converting it.
    pub fn length(&self) -> usize {
        self.integer.bit_len() * 3 / 10
    }
}

crate::address::equal_by_address!(Phrase, Numeral);
