//! Picks the rules that could apply to a goal by how its subject starts, as Prolog indexes on the first argument.
//!
//! Most goals then have one rule, and leave nothing to come back to.

use rustc_hash::FxHashMap;
use typed_arena::Arena;

use crate::system::grammar::{ConstructorId, FormId, Grammar};
use crate::system::machine::Goal;
use crate::system::rules::{Kind, Pattern, Rule};
use crate::system::term::Term;

pub struct RuleIndex<'a> {
    grammar: &'a Grammar<'a>,
    rules: &'a [Rule<'a>],
    lists: &'a Arena<&'a Rule<'a>>,
    known: FxHashMap<(FormId, Option<Start>), &'a [&'a Rule<'a>]>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Start {
    Node(ConstructorId),
    Name,
    Integer,
    Arbitrary,
}

impl<'a> RuleIndex<'a> {
    pub fn new(grammar: &'a Grammar<'a>, rules: &'a [Rule<'a>], lists: &'a Arena<&'a Rule<'a>>) -> Self {
        Self { grammar, rules, lists, known: FxHashMap::default() }
    }

    /// In the order of the file, after what the user has given.
    pub fn candidates(&mut self, goal: &Goal<'a>) -> &'a [&'a Rule<'a>] {
        let grammar = self.grammar;
        let subject = grammar[goal.form]
            .subject()
            .filter(|&slot| !goal.slots[slot].is_open() && !goal.slots[slot].is_arbitrary());
        let may_match = |rule: &Rule<'a>, slot: usize| match (rule.conclusion.slots()[slot], goal.slots[slot])
        {
            (Pattern::Term(written), term) => start(written) == start(term),
            (Pattern::Node(constructor, ..), term) => Start::Node(constructor) == start(term),
            (Pattern::Variable(variable), term) => {
                let sorts = rule.variables.single[variable].sorts;
                match term.constructor() {
                    Some(constructor) => sorts.iter().all(|sort| grammar[sort].heads.contains(constructor)),
                    None => term.sorts.covers(&sorts),
                }
            }
            _ => true,
        };
        let may_apply =
            |rule: &&Rule<'a>| rule.form() == goal.form && subject.is_none_or(|slot| may_match(rule, slot));
        self.known.entry((goal.form, subject.map(|slot| start(goal.slots[slot])))).or_insert_with(|| {
            let all = self.lists.alloc_extend(self.rules.iter().filter(may_apply));
            all.sort_by_key(|rule| !matches!(rule.kind, Kind::Given));
            all
        })
    }
}

fn start(term: &Term) -> Start {
    match term.constructor() {
        Some(constructor) => Start::Node(constructor),
        None if term.is_arbitrary() => Start::Arbitrary,
        None if term.is_name() => Start::Name,
        None => Start::Integer,
    }
}
