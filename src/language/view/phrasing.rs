//! Values and environments as phrases, in a course's notation. `terms` has the terms.

use std::cell::{Cell, RefCell};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::derivation::{
    self, Break, Class, Extension, Gap, Map, Naming, Part, Phrase, Phrases, Precedence, Sign, Sort,
};
use crate::language::semantics::{Bound, Env, Identity, Rule, Value};
use crate::language::syntax::{Name, lexer};
use crate::limits::Limit;
use crate::options::{Format, Options, Style};
use crate::{letters, stack};

pub struct Phrasing<'a> {
    pub phrases: &'a Phrases<'a>,
    pub options: &'a Options,
    pub(super) term_sort: &'a Sort<'a>,
    pub(super) value_sort: &'a Sort<'a>,
    pub(super) env_sort: &'a Sort<'a>,
    empty: &'a Phrase<'a>,
    /// A shared term or value is phrased once, or a small program could take exponential time. Terms go by their shapes.
    pub(super) terms: RefCell<Vec<Option<&'a Phrase<'a>>>>,
    /// What is left of [`Limits::room`](crate::limits::Limits::room) for terms, which take far more as phrases.
    pub(super) room: Cell<usize>,
    values: RefCell<FxHashMap<Identity<'a>, &'a Phrase<'a>>>,
    envs: RefCell<FxHashMap<&'a Env<'a>, &'a Phrase<'a>>>,
    /// The environments that have been mentioned, and are yet to be defined.
    undefined: RefCell<Vec<(&'a Env<'a>, &'a Map<'a>)>>,
}

impl<'a> Phrasing<'a> {
    /// Its sorts have letters that cannot be mistaken for any of the program's `names`.
    pub fn new(phrases: &'a Phrases<'a>, options: &'a Options, names: &[Name<'a>]) -> Self {
        let is_index = |c: char| matches!(c, '0'..='9' | '₀'..='₉' | '_');
        let indexed = names.iter().map(|name| name.as_str()).filter(|name| name.ends_with(is_index));
        let mut taken: FxHashSet<String> =
            indexed.map(|name| name.trim_end_matches(is_index).to_owned()).collect();
        let mut sort = |choices: &[&str], class| {
            let longer = (2..).map(|times| choices[0].repeat(times));
            let is_free =
                |letter: &String| !taken.contains(letter) && !taken.contains(&letters::ascii_letters(letter));
            let free = choices
                .iter()
                .map(|&choice| choice.to_owned())
                .chain(longer)
                .find(is_free)
                .unwrap_or_default();
            taken.extend([letters::ascii_letters(&free), free.clone()]);
            phrases.sort(&free, class)
        };
        let env_sort = sort(&[options.notation.environment(), "ρ", "η", "Γ"], Class::Map);
        let (term_sort, value_sort) =
            (sort(&["e", "t", "M", "N"], Class::Term), sort(&["v", "w", "V", "W"], Class::Value));
        // In ASCII every sign for the empty environment is `{}`, which `check` reads.
        let is_ascii = options.ascii && options.format.is_plain();
        let chosen = options
            .notation
            .empty
            .as_deref()
            .map(Sign::of)
            .filter(|sign| !(is_ascii && matches!(sign, Sign::Symbol(_))));
        let empty = phrases.words(&[Part::Sign(chosen.unwrap_or(Sign::Symbol("∅")))]);
        let (terms, values, envs, undefined) = Default::default();
        // JSON is not laid out, so its phrases may take the room of a layout too.
        let shares = if options.format == Format::Json { 2 } else { 1 };
        let room = Cell::new(options.limits.room().saturating_mul(shares));
        Self {
            phrases,
            options,
            term_sort,
            value_sort,
            env_sort,
            empty,
            terms,
            room,
            values,
            envs,
            undefined,
        }
    }

    /// Fails if the room for terms is used up, and so some have been phrased as `…`.
    pub fn check(&self) -> Result<(), Limit> {
        if self.room.get() == 0 { Err(Limit::Room) } else { Ok(()) }
    }

    pub fn value(&self, value: &'a Value<'a>) -> &'a Phrase<'a> {
        let (parts, precedence, naming) = match value {
            Value::Int(integer) => return self.phrases.integer(self.value_sort, integer),
            Value::Form(term) => return self.term(term),
            _ if let Some(known) = self.values.borrow().get(&Identity(value)) => return known,
            Value::Bool(truth) => (vec![self.boolean(*truth)], Precedence::ATOM, Naming::Usual),
            Value::Closure(lambda, env) => {
                let (env, naming) =
                    (self.env(env), Naming::Function { body: self.term(lambda.body), is_closed: false });
                let parts = [
                    &[Part::symbol("⟨")][..],
                    &self.lambda(*lambda),
                    &Part::COMMA,
                    &[Part::sub(env), Part::symbol("⟩")],
                ];
                (parts.concat(), Precedence::ATOM, naming)
            }
            Value::Tuple(components) => {
                let components = components.iter().map(|component| stack::grow(|| self.value(component)));
                (tuple(components), Precedence::ATOM, Naming::Usual)
            }
            Value::Alt(tag, payload) => (
                self.alternative(*tag, stack::grow(|| self.value(payload))),
                Precedence::LOOSEST,
                Naming::Usual,
            ),
        };
        let phrase = self.phrases.phrase(self.value_sort, precedence, &parts, naming);
        self.values.borrow_mut().insert(Identity(value), phrase);
        phrase
    }

    /// Its name. What it holds is phrased by [`Phrasing::define_environments`].
    pub fn env(&self, env: &'a Env<'a>) -> &'a Phrase<'a> {
        let Some(number) = env.number else { return self.empty };
        self.envs.borrow_mut().entry(env).or_insert_with(|| {
            let (phrase, map) = self.phrases.map(self.env_sort, number);
            self.undefined.borrow_mut().push((env, map));
            phrase
        })
    }

    /// Gives an extension to each environment that has been mentioned, and to those that they mention.
    pub(super) fn define_environments(&self) {
        let next = || self.undefined.borrow_mut().pop();
        while let Some((env, map)) = next() {
            self.define(env, map);
        }
    }

    /// `σ₁[n ↦ 1]`, or `[n ↦ 1]` for an extension of the empty environment.
    pub(super) fn extension(&self, env: &'a Env<'a>) -> &'a Phrase<'a> {
        match self.env(env).naming {
            Naming::Map(map) => self.define(env, map).written,
            _ => self.empty,
        }
    }

    fn define(&self, env: &'a Env<'a>, map: &'a Map<'a>) -> &'a Extension<'a> {
        map.extension.get_or_init(|| {
            let (base, added) = env.definition();
            let (parent, bindings) = (self.env(base), self.bindings(&added));
            let written = self.written(base.number.map(|_| parent), &bindings);
            let is_shown = self.options.style == Style::Article && base.number.is_some();
            let in_full =
                is_shown.then(|| visible(env)).flatten().map(|all| self.written(None, &self.bindings(&all)));
            Extension { parent, bindings, written, in_full }
        })
    }

    fn bindings(&self, bound: &[Bound<'a>]) -> Vec<(&'a Phrase<'a>, Option<&'a Phrase<'a>>)> {
        bound.iter().map(|&(name, value)| (self.name(name), value.map(|value| self.value(value)))).collect()
    }

    fn written(
        &self,
        parent: Option<&'a Phrase<'a>>,
        bindings: &[(&'a Phrase<'a>, Option<&'a Phrase<'a>>)],
    ) -> &'a Phrase<'a> {
        let mut parts: Vec<_> = parent.map(Part::sub).into_iter().chain([Part::symbol("[")]).collect();
        for (nth, &(name, value)) in bindings.iter().enumerate() {
            parts.extend(Part::COMMA.into_iter().filter(|_| nth > 0).chain([Part::sub(name)]));
            parts.extend(
                Part::infix(Gap::Relation, "↦")
                    .into_iter()
                    .chain([value.map_or(Part::symbol("?"), Part::sub)]),
            );
        }
        parts.push(Part::symbol("]"));
        self.phrases.words(&parts)
    }

    pub(super) fn name(&self, name: Name<'a>) -> &'a Phrase<'a> {
        self.phrases.words(&[Part::Sign(Sign::Name(name.as_str()))])
    }

    /// `@k` and its contents.
    pub(super) fn alternative(&self, tag: usize, payload: &'a Phrase<'a>) -> Vec<Part<'a>> {
        vec![Part::symbol("@"), self.index(tag), Part::SPACE, Part::operand(payload)]
    }

    pub fn index(&self, index: usize) -> Part<'a> {
        Part::Sign(Sign::Digits(self.phrases.keep(&index.to_string())))
    }

    /// The course's word for `standard`. What a program must read back keeps to the words that it knows.
    pub(super) fn keyword(&self, standard: &'a str) -> Part<'a> {
        let is_read_back = matches!(self.options.format, Format::Outline | Format::Json);
        let chosen = self.options.notation.keywords.get(standard).map(String::as_str);
        let chosen = chosen.filter(|word| !is_read_back || lexer::keyword(word) == lexer::keyword(standard));
        Part::Sign(Sign::Keyword(chosen.unwrap_or(standard)))
    }

    pub fn boolean(&self, truth: bool) -> Part<'a> {
        self.keyword(if truth { "true" } else { "false" })
    }

    /// The `⇒` between a goal and its value.
    pub(super) fn arrow(&self) -> [Part<'a>; 3] {
        match Sign::of(self.options.notation.arrow()) {
            Sign::Symbol(arrow) if letters::is_relation(arrow) => {
                [Part::gap(Gap::Arrow), Part::symbol(arrow), Part::Gap(Gap::Relation, Break::Poor)]
            }
            words => [Part::SPACE, Part::Sign(words), Part::SPACE],
        }
    }

    /// `rule`, by the course's name for it.
    pub fn rule(&self, rule: Rule) -> derivation::Rule<'a> {
        let name = self.options.notation.rules.get(rule.name()).map_or(rule.name(), String::as_str);
        derivation::Rule { key: rule.name(), name, is_decided_by_premise: rule != rule.undecided() }
    }
}

/// `(a, b)`. A trailing comma tells a tuple of one from a parenthesised term.
pub(super) fn tuple<'a>(items: impl ExactSizeIterator<Item = &'a Phrase<'a>>) -> Vec<Part<'a>> {
    let is_single = items.len() == 1;
    let mut parts = listed(items);
    if is_single {
        parts.insert(parts.len() - 1, Part::symbol(","));
    }
    parts
}

/// `items` in parentheses, parted by commas.
pub(super) fn listed<'a>(items: impl Iterator<Item = &'a Phrase<'a>>) -> Vec<Part<'a>> {
    let items =
        items.flat_map(|item| Part::COMMA.into_iter().chain([Part::sub(item)])).skip(Part::COMMA.len());
    [Part::symbol("(")].into_iter().chain(items).chain([Part::symbol(")")]).collect()
}

/// The bindings that are not shadowed, each in the place where its name was first bound.
fn visible<'a>(env: &'a Env<'a>) -> Option<Vec<Bound<'a>>> {
    /// Writing out longer ones would make the legend grow as the square of the program.
    const LONGEST: usize = 40;
    let all: Vec<_> = env.entries().take(LONGEST + 1).collect();
    let mut visible: Vec<Bound> = Vec::new();
    for &(name, value) in all.iter().rev() {
        match visible.iter_mut().find(|(known, _)| *known == name) {
            Some(shadowed) => shadowed.1 = value,
            None => visible.push((name, value)),
        }
    }
    (all.len() <= LONGEST).then_some(visible)
}
