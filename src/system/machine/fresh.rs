//! Fresh names: ℓ₁, ℓ₂, … for the metavariable ℓ, 0, 1, … for one of integers, and `loc 0`, `loc 1`, … for one
//! whose sort wraps those.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::system::grammar::{ConstructorId, Constructors, FormId, Id};
use crate::system::rules::{Action, Instruction, Rule};
use crate::system::term::{Head, Term, Terms};
use crate::{letters, stack};

/// Places in a series of names, as runs in order. A store of a thousand locations has one run.
type Places = Rc<[Range<u32>]>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Series<'a> {
    /// By the letter that they start with.
    Names(&'a str),
    /// With what each is wrapped in, since a `0` elsewhere is no `loc 0`.
    Integers(Option<ConstructorId>),
}

pub struct NameSupply<'a> {
    terms: &'a Terms<'a>,
    /// For each form, whether deriving it can make a fresh name.
    is_used: Vec<bool>,
    /// What the rules wrap a fresh name in.
    wrappers: Constructors,
    /// The names of each series that a term holds. With these, a store that grows is not read again for each new name.
    held: RefCell<FxHashMap<(&'a Term<'a>, Series<'a>), Places>>,
}

impl<'a> NameSupply<'a> {
    pub fn new(terms: &'a Terms<'a>, rules: &[Rule]) -> Self {
        let mut is_used = vec![false; terms.grammar.forms.len()];
        let uses = |Instruction { action, line }: &Instruction, is_used: &[bool]| {
            matches!(action, Action::Fresh) || line.form.is_some_and(|form| is_used[form.index()])
        };
        while let Some(rule) = rules
            .iter()
            .find(|rule| !is_used[rule.form().index()] && rule.program.iter().any(|it| uses(it, &is_used)))
        {
            is_used[rule.form().index()] = true;
        }
        let fresh =
            rules.iter().flat_map(|rule| &rule.program).filter(|it| matches!(it.action, Action::Fresh));
        let wrappers = fresh.filter_map(|it| {
            Some(terms.grammar.wrapper(it.line.written.operands[0].metavariable()?.sort)?.constructor)
        });
        Self { terms, is_used, wrappers: wrappers.collect(), held: RefCell::default() }
    }

    pub fn is_used_by(&self, form: FormId) -> bool {
        self.is_used[form.index()]
    }

    /// The names that are `taken`, and one more, as a term. So they are compared and summed up as any other is.
    pub fn with(&self, taken: Option<&'a Term<'a>>, name: &'a Term<'a>) -> &'a Term<'a> {
        self.terms.node(
            ConstructorId::NAMES,
            &[taken.unwrap_or_else(|| self.terms.node(ConstructorId::NIL, &[])), name],
        )
    }

    /// The names that are taken from the start for a goal with these `inputs`. A bare integer is not, as most are no location.
    pub fn taken_by(&self, inputs: impl Iterator<Item = &'a Term<'a>>) -> &'a Term<'a> {
        let is_name = |part: &&'a Term<'a>| {
            part.is_name() || part.constructor().is_some_and(|it| self.wrappers.contains(it))
        };
        let names = inputs.flat_map(|input| input.parts(|_| true)).filter(is_name);

        names.fold(self.terms.node(ConstructorId::NIL, &[]), |taken, name| self.with(Some(taken), name))
    }

    /// The first name for `metavariable` that is in none of `seen`.
    pub fn first_absent(&self, metavariable: &Term<'a>, seen: &[&'a Term<'a>]) -> &'a Term<'a> {
        let (terms, grammar) = (self.terms, self.terms.grammar);
        let (sort, letter) = metavariable.metavariable().map(|it| (it.sort, it.name)).unwrap_or_default();
        let wrapper =
            grammar.wrapper(sort).map(|production| (production.constructor, production.operands[0]));
        let series = match wrapper {
            Some((constructor, inner)) if grammar.integer_sorts.contains(inner) => {
                Series::Integers(Some(constructor))
            }
            Some((_, inner)) => Series::Names(grammar.sort_name(inner).unwrap_or(letter)),
            None if grammar.integer_sorts.contains(sort) => Series::Integers(None),
            None => Series::Names(letter),
        };
        let held = self.union(seen.iter().map(|term| self.held(term, series).0));
        let place = held.first().filter(|run| run.start == 0).map_or(0, |run| run.end);

        let name = match series {
            Series::Names(letter) => terms.name(&letters::indexed(letter, place + 1)),
            Series::Integers(_) => terms.integer(place.into()),
        };
        wrapper.map_or(name, |(constructor, _)| terms.node(constructor, &[name]))
    }

    pub fn is_among(&self, name: &'a Term<'a>, seen: &[&'a Term<'a>]) -> bool {
        seen.iter()
            .flat_map(|term| term.parts(|_| true))
            .inspect(|_| self.terms.spend(4))
            .any(|part| part == name)
    }

    /// The names in `term`, and whether that is final. It is not while a placeholder in it has no value.
    fn held(&self, term: &'a Term<'a>, series: Series<'a>) -> (Places, bool) {
        let known = |term: &'a Term<'a>| self.held.borrow().get(&(term, series)).cloned();
        let (parts, mut is_final): (Vec<_>, _) = match term.head {
            _ if let Some(known) = known(term) => return (known, true),
            _ if let Some(place) = place(term, series) => {
                return (Places::from_iter(std::iter::once(place..place + 1)), true);
            }
            Head::Node(_) => (term.operands.to_vec(), true),
            // A cycle has no first part to recur on, so it is walked as far as the terms that are known.
            Head::Placeholder(_) if term.followed() != term => {
                let walked = term.parts(|part| known(part).is_none()).inspect(|_| self.terms.spend(4));
                (
                    walked
                        .filter(|part| {
                            part.operands.is_empty() || place(part, series).is_some() || known(part).is_some()
                        })
                        .collect(),
                    true,
                )
            }
            Head::Placeholder(_) => return (Places::default(), false),
            _ => return (Places::default(), true),
        };
        let held = self.union(parts.into_iter().map(|part| {
            let (held, is_part_final) = stack::grow(|| self.held(part, series));
            is_final &= is_part_final;
            held
        }));
        if is_final {
            self.held.borrow_mut().insert((term, series), Rc::clone(&held));
        }
        (held, is_final)
    }

    fn union(&self, all: impl Iterator<Item = Places>) -> Places {
        let mut runs = Vec::new();
        all.for_each(|places| runs.extend_from_slice(&places));
        self.terms.spend(4 + runs.len());
        runs.sort_unstable_by_key(|run| run.start);
        runs.dedup_by(|next, last| {
            let touches = next.start <= last.end;
            last.end = if touches { last.end.max(next.end) } else { last.end };
            touches
        });
        runs.into()
    }
}

/// Whether `term` is a name of the same kind as `other`: a word, an integer, or one of those in the same wrapping.
pub fn is_like<'a>(term: &Term<'a>, other: &Term<'a>) -> bool {
    match (term.operands, other.operands) {
        ([inner], [other_inner]) => term.head == other.head && is_like(inner, other_inner),
        _ => (term.is_name() && other.is_name()) || (term.integer().is_some() && other.integer().is_some()),
    }
}

/// Where `term` stands in `series`, counting from 0. `l1` is `ℓ₁`, since ASCII prints them alike.
fn place(term: &Term, series: Series) -> Option<u32> {
    let number = match (term.head, series) {
        (Head::Node(wrapper), Series::Integers(Some(wanted))) if wrapper == wanted => {
            return place(term.operands[0], Series::Integers(None));
        }
        (Head::Integer(integer), Series::Integers(None)) => u32::try_from(integer).ok()?.checked_add(1)?,
        (Head::Name(name), Series::Names(letter)) => {
            let number = |spelled: fn(&str) -> String| {
                spelled(name)
                    .strip_prefix(&spelled(letter))
                    .filter(|index| !index.starts_with('0'))?
                    .parse()
                    .ok()
            };
            number(letters::ascii_letters).or_else(|| number(letters::spelled_out))?
        }
        _ => return None,
    };
    number.checked_sub(1)
}
