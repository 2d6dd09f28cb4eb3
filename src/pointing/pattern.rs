//! Holds a typed judgment, with `?` for any part, against the judgments of a derivation.
//!
//! No grammar is known after the seam, and none is needed: a judgment's own phrases say how the text must read.

use rustc_hash::FxHashMap;

use crate::derivation::{FormPart, Judgment, Part, Phrase, PhraseId, Sign, SlotKind};
use crate::letters;
use crate::notation::plain::Plain;
use crate::notation::{Printer, Token};
use crate::respell::{Dress, Speller};
use crate::stack;

/// What is typed for a sign, besides the sign itself and the form that `--ascii` prints.
const ALSO_TYPED: [(&str, &[&str]); 11] = [
    ("λ", &["lambda"]),
    ("↦", &["->", "→"]),
    ("⇒", &["⇓", "==>"]),
    ("⇓", &["⇒", "==>"]),
    ("→", &["⟶", "-->"]),
    ("⟶", &["→", "->"]),
    ("∅", &["[]"]),
    ("∧", &["/\\"]),
    ("∨", &["\\/"]),
    ("¬", &["~"]),
    ("⊸", &["-o"]),
];

pub struct Pattern<'p, 'a> {
    /// The text in each dress that makes a difference.
    readers: Vec<Reader<'p, 'a>>,
}

struct Reader<'p, 'a> {
    text: String,
    printer: &'p Printer<'a>,
    /// Where a part that starts at an offset may end. So a shared phrase is tried once, however long it prints.
    ends: FxHashMap<(Part<'a>, usize), Vec<usize>>,
    /// All that each numbered map binds, unless the text is too short to list it.
    bindings: FxHashMap<PhraseId, Option<Vec<[Part<'a>; 2]>>>,
}

impl<'p, 'a> Pattern<'p, 'a> {
    pub fn new(typed: &str, printer: &'p Printer<'a>) -> Self {
        let respelled = Dress::ALL.map(|dress| Speller { terminals: &[], dress }.passage(typed, 0).text);
        let mut texts = Vec::from_iter([typed].into_iter().chain(respelled.iter().map(|text| text.trim())));
        texts.dedup();
        let reader = |text: &str| Reader {
            text: text.to_owned(),
            printer,
            ends: FxHashMap::default(),
            bindings: FxHashMap::default(),
        };
        Self { readers: texts.into_iter().map(reader).collect() }
    }

    /// Whether it reads as `judgment`, or as the term that this is about.
    pub fn matches(&mut self, judgment: &Judgment<'a>) -> bool {
        // `⊢ A` has an empty context that it does not show.
        let is_shown = |part: &FormPart| matches!(part, FormPart::Slot(0));
        let unshown =
            judgment.phrases.first().copied().flatten().filter(|_| !judgment.form.parts.iter().any(is_shown));
        let parts = unshown
            .filter(|it| is_empty(it))
            .map(|_| &FormPart::Slot(0))
            .into_iter()
            .chain(&judgment.form.parts);
        let whole = Vec::from_iter(parts.map(|part| match *part {
            FormPart::Part(part) => part,
            FormPart::Slot(index) => shown(judgment.phrases[index]),
        }));
        let subject = judgment.slots().find(|(slot, _)| slot.kind == SlotKind::Subject);
        let subject = subject.and_then(|(_, phrase)| phrase).map(Part::sub);
        self.readers.iter_mut().any(|reader| {
            [&whole, subject.as_slice()]
                .into_iter()
                .any(|parts| reader.parts(parts, 0).contains(&reader.text.len()))
        })
    }
}

/// Each method gives the offsets at which its argument may end, if it starts `at` one.
impl<'a> Reader<'_, 'a> {
    fn parts(&mut self, parts: &[Part<'a>], at: usize) -> Vec<usize> {
        // `items` are the ends of a `?` for all since the last bracket or comma, as for the function in `⟨λx.x, ∅⟩`.
        let (mut ends, mut items, mut starts_item) = (vec![at], Vec::new(), true);
        for &part in parts.iter().filter(|part| !matches!(part, Part::Gap(..))) {
            let is_bracket = matches!(part, Part::Sign(Sign::Symbol(sign)) if letters::is_bracket(sign));
            let ends_item = is_bracket || part == Part::symbol(",");
            if ends_item {
                ends.extend(&items);
            } else if starts_item {
                items.extend(ends.iter().filter_map(|&at| self.literal("?", at)));
            }
            items.retain(|_| !is_bracket);
            ends = ends.into_iter().flat_map(|at| self.part(part, at)).collect();
            ends.sort_unstable();
            ends.dedup();
            starts_item = ends_item;
        }
        ends
    }

    fn part(&mut self, part: Part<'a>, at: usize) -> Vec<usize> {
        if let Some(known) = self.ends.get(&(part, at)) {
            return known.clone();
        }
        let mut ends = Vec::new();
        match part {
            Part::Gap(..) => ends.push(at),
            Part::Sign(Sign::Numeral(numeral)) if numeral.length() > self.text.len() => {}
            Part::Sign(Sign::Name(_)) if let Some(end) = self.literal("?", at) => ends.push(end),
            Part::Sign(sign) => ends = self.token(sign.into(), at),
            Part::Sub(phrase, bare) => {
                ends.extend(self.literal("?", at));
                ends.extend(self.name(phrase, at));
                if is_empty(phrase) {
                    ends.extend(self.token(Token::Symbol("∅"), at).into_iter().chain([at]));
                }
                if bare.allows(phrase.precedence) {
                    ends.extend(stack::grow(|| self.meaning(phrase, at)));
                }
                if let Some(inside) = self.literal("(", at) {
                    let inner = stack::grow(|| self.part(Part::sub(phrase), inside));
                    ends.extend(inner.into_iter().filter_map(|end| self.literal(")", end)));
                }
            }
        }
        self.ends.insert((part, at), ends.clone());
        ends
    }

    /// The name that `phrase` has in any layout.
    fn name(&self, phrase: &Phrase<'a>, at: usize) -> Vec<usize> {
        let name = phrase.given_name().map(Token::Name).or(self.printer.label(phrase).map(Token::Label));
        name.map_or_else(Vec::new, |name| self.token(name, at))
    }

    /// A numbered map reads as its line of the legend, or with all its bindings.
    fn meaning(&mut self, phrase: &'a Phrase<'a>, at: usize) -> Vec<usize> {
        let Some(extension) = phrase.extension() else { return self.parts(phrase.parts, at) };
        let mut ends = self.parts(extension.written.parts, at);
        if let Some(bindings) = self.literal("[", at).and_then(|_| self.bindings(phrase)) {
            let listed = bindings
                .into_iter()
                .flat_map(|[key, value]| [Part::symbol(","), key, Part::symbol("↦"), value]);
            let parts = [Part::symbol("[")].into_iter().chain(listed.skip(1)).chain([Part::symbol("]")]);
            ends.extend(self.parts(&Vec::from_iter(parts), at));
        }
        ends
    }

    fn bindings(&mut self, map: &'a Phrase<'a>) -> Option<Vec<[Part<'a>; 2]>> {
        let Some(extension) = map.extension() else { return is_empty(map).then(Vec::new) };
        if let Some(known) = self.bindings.get(&map.id) {
            return known.clone();
        }
        let mut all = stack::grow(|| self.bindings(extension.parent));
        for &(key, value) in &extension.bindings {
            let (Some(list), binding) = (&mut all, [Some(key), value].map(shown)) else { break };
            match list.iter_mut().find(|[other, _]| *other == binding[0]) {
                Some(old) => *old = binding,
                None => list.push(binding),
            }
            all = all.filter(|list| list.len() < self.text.len());
        }
        self.bindings.insert(map.id, all.clone());
        all
    }

    fn token(&self, token: Token, at: usize) -> Vec<usize> {
        let [own, ascii] = [false, true].map(|ascii| Plain { ascii }.line(&[token]));
        let others = [letters::spelled_out(&own), letters::plain_index(&own)];
        let also =
            ALSO_TYPED.iter().filter(|(sign, _)| *sign == own).flat_map(|(_, also)| also.iter().copied());
        let spellings = [&own, &ascii].into_iter().chain(&others).map(String::as_str).chain(also);
        // `f x` is not `fx`, and `1` is not the start of `12`.
        let is_whole = |&end: &usize| {
            matches!(token, Token::Symbol(_))
                || !(self.text[..end].ends_with(letters::continues_name)
                    && self.text[end..].starts_with(letters::continues_name))
        };
        let spellings = spellings.filter(|spelling| !spelling.is_empty());
        spellings.filter_map(|spelling| self.literal(spelling, at)).filter(is_whole).collect()
    }

    fn literal(&self, words: &str, at: usize) -> Option<usize> {
        let rest = words
            .split_whitespace()
            .try_fold(&self.text[at..], |rest, word| rest.trim_start().strip_prefix(word))?;
        Some(self.text.len() - rest.len())
    }
}

/// What was never found is printed as `?`.
fn shown<'a>(phrase: Option<&'a Phrase<'a>>) -> Part<'a> {
    phrase.map_or(Part::symbol("?"), Part::sub)
}

/// Whether it is an empty context, which a goal may leave out.
fn is_empty(phrase: &Phrase) -> bool {
    phrase.extension().is_none()
        && phrase.sort.is_none_or(|sort| sort.is_context())
        && matches!(phrase.parts, [] | [Part::Sign(Sign::Symbol(_))])
}
