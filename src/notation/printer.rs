//! Values, environments and judgments as tokens, in a course's notation. `terms` has the terms.

use dashu_int::IBig;
use rustc_hash::{FxHashMap, FxHashSet};

use super::inventory::{Inventory, Thing};
use super::letters;
use super::plain;
use super::texts::Texts;
use super::token::{Gap, Label, Line, Sink, Sort, Token, Tokens};
use crate::options::{Options, Semantics, Style};
use crate::semantics::{Condition, Entry, Env, Goal, Identity, Rule, Value};
use crate::stack;
use crate::syntax::{Kind, Name, Term};

/// A line of the legend: `label = body`.
#[derive(Clone, Copy)]
pub struct Definition<'a> {
    pub label: Label<'a>,
    pub body: Line<'a>,
    /// An environment with all of its bindings, where the style shows that too.
    pub in_full: Option<Line<'a>>,
}

#[derive(Clone)]
pub struct Printer<'a> {
    pub texts: &'a Texts<'a>,
    pub options: &'a Options,
    pub(super) environment_letter: &'a str,
    term_letter: &'a str,
    value_letter: &'a str,
    labels: FxHashMap<Thing<'a>, Label<'a>>,
    /// The labels given so far: of defined names, terms and values.
    counts: [u32; 3],
}

impl<'a> Printer<'a> {
    /// A printer whose labels cannot be mistaken for any of the program's `names`.
    pub fn new(texts: &'a Texts<'a>, options: &'a Options, names: &[Name<'a>]) -> Self {
        let is_index = |c: char| matches!(c, '0'..='9' | '₀'..='₉' | '_');
        let indexed = names.iter().map(|name| name.as_str()).filter(|name| name.ends_with(is_index));
        let mut taken: FxHashSet<String> =
            indexed.map(|name| name.trim_end_matches(is_index).to_owned()).collect();
        let mut letter = |choices: &[&str]| {
            let longer = (2..).map(|times| choices[0].repeat(times));
            let is_free =
                |letter: &String| !taken.contains(letter) && !taken.contains(&plain::ascii_letters(letter));
            let free = choices
                .iter()
                .map(|&choice| choice.to_owned())
                .chain(longer)
                .find(is_free)
                .unwrap_or_default();
            taken.extend([plain::ascii_letters(&free), free.clone()]);
            texts.keep(&free)
        };
        let environment_letter = letter(&[options.notation.environment(), "ρ", "η", "Γ"]);
        let (term_letter, value_letter) = (letter(&["e", "t", "M", "N"]), letter(&["v", "w", "V", "W"]));
        Self {
            texts,
            options,
            environment_letter,
            term_letter,
            value_letter,
            labels: FxHashMap::default(),
            counts: [0; 3],
        }
    }

    pub fn tokens(&self) -> Tokens<'a> {
        Tokens::for_output(self.texts, self.options.limits.output)
    }

    /// From now on `thing` prints as a label.
    pub fn name(&mut self, thing: Thing<'a>) {
        let (sort, letter) = match thing {
            Thing::Term(&Term { kind: Kind::Defined(name, _), .. }) => (Sort::Defined, name.as_str()),
            Thing::Term(_) => (Sort::Term, self.term_letter),
            Thing::Int(_) | Thing::Value(_) => (Sort::Value, self.value_letter),
        };
        let count = &mut self.counts[sort as usize];
        self.labels.entry(thing).or_insert_with(|| {
            *count += 1;
            Label { sort, letter, number: *count }
        });
    }

    pub fn label(&self, thing: Thing<'a>) -> Option<Label<'a>> {
        self.labels.get(&thing).copied()
    }

    /// How many terms and values have been named.
    pub fn abbreviations(&self) -> u32 {
        self.counts[Sort::Term as usize] + self.counts[Sort::Value as usize]
    }

    /// The definition of every label that `inventory` shows.
    pub fn legend(&self, inventory: &Inventory<'a>, out: &mut Tokens<'a>) -> Vec<Definition<'a>> {
        let mut legend: Vec<_> = self.labels.iter().map(|(&thing, &label)| (label, thing)).collect();
        legend.sort_by_key(|(label, _)| (label.sort, label.number));
        let mut legend: Vec<_> = (legend.into_iter())
            .map(|(label, thing)| Definition {
                label,
                body: out.line(|out| self.meaning(thing, out)),
                in_full: None,
            })
            .collect();
        legend.extend(inventory.environments.iter().filter_map(|env| {
            Some(Definition {
                label: self.environment_label(env)?,
                body: out.line(|out| self.extension(env, out)),
                in_full: self.in_full(env, out),
            })
        }));
        legend
    }

    /// `thing` itself, whether or not it has a label.
    pub fn meaning(&self, thing: Thing<'a>, out: &mut impl Sink<'a>) {
        match thing {
            Thing::Term(&Term { kind: Kind::Defined(_, meaning), .. }) => self.term(meaning, out),
            Thing::Term(term) => self.construct(term, out),
            Thing::Int(integer) => self.integer(integer, out),
            Thing::Value(Identity(value)) => self.compound(value, out),
        }
    }

    pub(super) fn integer(&self, integer: &'a IBig, out: &mut impl Sink<'a>) {
        if *integer < IBig::ZERO {
            out.push(Token::Symbol("−"));
        }
        out.push(Token::Digits(self.texts.digits(integer)));
    }

    pub fn index(&self, index: usize) -> Token<'a> {
        Token::Digits(self.texts.keep(&index.to_string()))
    }

    /// `None` is a value that was never found.
    pub fn value(&self, value: Option<&'a Value<'a>>, out: &mut impl Sink<'a>) {
        let Some(thing) = value.map(Thing::value) else { return out.push(Token::Symbol("?")) };
        match (thing, self.label(thing)) {
            _ if out.is_full() => {}
            (Thing::Term(term), _) => self.term(term, out),
            (_, Some(label)) => out.push(Token::Label(label)),
            (_, None) => stack::grow(|| self.meaning(thing, out)),
        }
    }

    fn compound(&self, value: &'a Value<'a>, out: &mut impl Sink<'a>) {
        match value {
            Value::Bool(truth) => out.push(self.boolean(*truth)),
            Value::Closure(lambda, env) => {
                out.push(Token::Symbol("⟨"));
                self.lambda(*lambda, out);
                out.push_all(&[Token::Symbol(","), Token::Gap(Gap::Comma)]);
                self.environment(env, out);
                out.push(Token::Symbol("⟩"));
            }
            Value::Tuple(components) => {
                self.tuple(components, out, |value, out| self.value(Some(value), out))
            }
            Value::Alt(tag, payload) => {
                out.push_all(&[Token::Symbol("@"), self.index(*tag), Token::Gap(Gap::Word)]);
                let is_compound = self.label(Thing::value(payload)).is_none()
                    && (matches!(payload, Value::Alt(..))
                        || matches!(payload, Value::Int(n) if *n < IBig::ZERO));
                super::terms::parenthesised(is_compound, out, |out| self.value(Some(payload), out));
            }
            Value::Int(_) | Value::Form(_) => self.value(Some(value), out),
        }
    }

    pub fn environment_label(&self, env: &'a Env<'a>) -> Option<Label<'a>> {
        env.number.map(|number| Label { sort: Sort::Environment, letter: self.environment_letter, number })
    }

    pub fn environment(&self, env: &'a Env<'a>, out: &mut impl Sink<'a>) {
        out.push(self.environment_label(env).map_or_else(|| self.empty(), Token::Label));
    }

    pub fn empty(&self) -> Token<'a> {
        self.options.notation.empty.as_deref().map_or(Token::Symbol("∅"), letters::token_for)
    }

    /// `σ₁[n ↦ 1]`, or `[n ↦ 1]` for an extension of the empty environment.
    pub fn extension(&self, env: &'a Env<'a>, out: &mut impl Sink<'a>) {
        let (parent, bindings) = env.definition();
        if let Some(label) = self.environment_label(parent) {
            out.push(Token::Label(label));
        }
        self.bindings(&bindings, out);
    }

    /// `[f ↦ v, n ↦ 1]` for `σ₁[n ↦ 1]`, as the article gives it. A binding keeps its place when it is shadowed.
    fn in_full(&self, env: &'a Env<'a>, out: &mut Tokens<'a>) -> Option<Line<'a>> {
        /// Writing out longer ones would make the legend grow as the square of the program.
        const LONGEST: usize = 40;
        if self.options.style != Style::Article || env.definition().0.number.is_none() {
            return None;
        }
        let all: Vec<_> = env.entries().take(LONGEST + 1).collect();
        let mut visible: Vec<Entry> = Vec::new();
        for &(name, value) in all.iter().rev() {
            match visible.iter_mut().find(|(known, _)| *known == name) {
                Some(shadowed) => shadowed.1 = value,
                None => visible.push((name, value)),
            }
        }
        (all.len() <= LONGEST).then(|| out.line(|out| self.bindings(&visible, out)))
    }

    fn bindings(&self, bindings: &[Entry<'a>], out: &mut impl Sink<'a>) {
        out.push(Token::Symbol("["));
        for (index, &(name, value)) in bindings.iter().enumerate() {
            if index > 0 {
                out.push_all(&[Token::Symbol(","), Token::Gap(Gap::Comma)]);
            }
            out.push(Token::Name(name.as_str()));
            out.infix(Gap::Relation, "↦");
            self.value(value, out);
        }
        out.push(Token::Symbol("]"));
    }

    /// `σ ⊢ e`
    pub fn goal(&self, goal: Goal<'a>, out: &mut impl Sink<'a>) {
        if let Some(env) = goal.env {
            self.environment(env, out);
            out.infix(Gap::Relation, "⊢");
        }
        self.term(goal.term, out);
    }

    /// The `⇒` between a goal and its value.
    pub fn arrow(&self, out: &mut impl Sink<'a>) {
        match letters::token_for(self.options.notation.arrow()) {
            arrow @ Token::Symbol(symbol) if letters::is_relation(symbol) => {
                out.push_all(&[Token::Gap(Gap::Arrow), arrow, Token::Gap(Gap::Relation), Token::Value]);
            }
            words => out.push_all(&[Token::Gap(Gap::Word), words, Token::Gap(Gap::Word), Token::Value]),
        }
    }

    pub fn condition(&self, condition: Condition<'a>, out: &mut impl Sink<'a>) {
        match condition {
            Condition::InDomain(identifier, env) => {
                self.term(identifier, out);
                out.infix(Gap::Relation, "∈");
                out.push_all(&[Token::Meta("Domain"), Token::Symbol("(")]);
                self.environment(env, out);
                out.push(Token::Symbol(")"));
            }
            Condition::NotZero(value) => {
                match value {
                    Value::Form(term) => self.operand(term, out),
                    _ => self.value(Some(value), out),
                }
                out.infix(Gap::Relation, "≠");
                out.push(Token::Digits("0"));
            }
            Condition::Defines(env) => {
                self.environment(env, out);
                out.infix(Gap::Relation, "=");
                self.extension(env, out);
            }
            Condition::InRange(index, bound) => {
                out.push(self.index(index));
                out.infix(Gap::Relation, "<");
                out.push(self.index(bound));
            }
        }
    }

    pub fn rule_name(&self, rule: Rule) -> &'a str {
        self.options.notation.rules.get(rule.name()).map_or(rule.name(), String::as_str)
    }

    /// The sign of a `letrec`: the eager-language notes write `≡`.
    pub(super) fn letrec_sign(&self) -> &'static str {
        if self.options.semantics == Semantics::Subst { "≡" } else { "=" }
    }
}
