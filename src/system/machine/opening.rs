//! Opens a binder: it chooses a name for it that nothing else in the premises uses.

use super::miss::{Choice, Halt, Miss, Options, Outcome};
use super::scope::{Constraint, Delayed, Pass, Scope};
use crate::stack;
use crate::system::grammar::Sorts;
use crate::system::rules::{Opening, Pattern, Symbol};
use crate::system::term::Term;
use crate::system::term::bindings;

/// What a bound name must keep apart from.
struct Surroundings<'s, 'a> {
    terms: Vec<&'a Term<'a>>,
    maps: Vec<&'a Term<'a>>,
    /// The names that the driver has chosen so far and that are yet to be used.
    choices: &'s [&'a Term<'a>],
    named: Vec<(&'a Term<'a>, Sorts)>,
}

impl<'a> Scope<'a> {
    /// Stops with a choice for each bound name, until `choices` has them all. If `is_open`, the goal has no outputs yet.
    pub fn open(&mut self, opening: &Opening<'a>, choices: &[&'a Term<'a>], is_open: bool) -> Outcome<'a> {
        let mut sites = Vec::new();
        for site in opening.sites.iter().filter(|site| !(site.is_output && is_open)) {
            let term = self.build(site.sealed, Pass::Constructors)?;
            sites.push((site.pattern, self.resolved(term)));
        }
        let Some(((pattern, term), later)) = sites.split_first_mut() else { return Ok(()) };
        let others = self.values_of(&opening.others);
        let terms = others.iter().copied().chain(later.iter().map(|(_, term)| *term)).collect();
        let mut around =
            Surroundings { terms, maps: self.values_of(&opening.domains), choices, named: Vec::new() };
        *term = self.apart(pattern, term, &mut around)?;
        for (pattern, term) in sites {
            self.fit(pattern, term, Pass::Shapes { splits_maps: false })?;
        }
        // An unknown may come to hold the name later.
        for (name, names) in around.named {
            for &other in &others {
                // An environment has only closures, and those do not use what their own environments bind.
                let grammar = self.terms().grammar;
                let is_environment = |part: &Term| {
                    grammar.maps.iter().any(|map| part.sorts.contains(map.sort) && grammar.is_recursive(map))
                };
                other
                    .arbitrary_parts()
                    .filter(|part| !is_environment(part))
                    .try_for_each(|part| self.require_absent(name, names, part))?;
                let constraint = Constraint::Apart { names, is_concluded: false };
                let delayed = Delayed { constraint, terms: vec![name, other], line: self.line };
                self.delayed.extend(self.may_gain(other, names).then_some(delayed));
            }
        }
        Ok(())
    }

    /// The values that `symbols` have so far.
    fn values_of(&self, symbols: &[Symbol]) -> Vec<&'a Term<'a>> {
        let values = |symbol: &Symbol| match *symbol {
            Symbol::Variable(variable) => Vec::from_iter(self.values[self.base + variable]),
            Symbol::Family(family) => {
                self.members.range((family, i64::MIN)..=(family, i64::MAX)).map(|(_, &it)| it).collect()
            }
        };
        symbols.iter().flat_map(values).map(|value| self.resolved(value)).collect()
    }

    /// `term`, with the chosen names for the binders that `pattern` takes off it.
    fn apart(
        &mut self,
        pattern: &'a Pattern<'a>,
        mut term: &'a Term<'a>,
        around: &mut Surroundings<'_, 'a>,
    ) -> Outcome<'a, &'a Term<'a>> {
        let (Pattern::Node(constructor, operands, _), binders) = (*pattern, &self.universe.binders) else {
            return Ok(term);
        };
        if term.constructor() != Some(constructor) {
            return Ok(term);
        }
        for place in binders.places(constructor) {
            let (names, is_named) =
                (binders.sorts_bound(constructor, place), self.name_of(&operands[place]).is_some());
            for name in binders.names_in(term.operands[place]).into_iter().filter(|_| !is_named) {
                let is_taken = |name| {
                    around.terms.iter().any(|term| binders.occurs(name, names, term))
                        || around
                            .maps
                            .iter()
                            .any(|map| bindings(self.terms(), map).any(|(key, _)| key == name))
                };
                let Some(&chosen) = around.choices.split_off_first() else {
                    let is_used = |name| is_taken(name) || binders.is_in_use(name, names, term);
                    let usual = if is_taken(name) { binders.primed(name, is_used) } else { name };
                    return Err(Miss::Choice(Choice {
                        unknown: self.terms().hole(0),
                        options: Options::Bound(usual),
                    }));
                };
                if is_taken(chosen) {
                    return Err(Miss::Clash);
                }
                if chosen != name {
                    if self.may_gain(term, names) {
                        return Err(Miss::Halt(Halt::Capture));
                    }
                    let binder = binders.replaced(term.operands[place], name, chosen);
                    term = binders.renamed(term, &[(place, binder)]).ok_or(Miss::Clash)?;
                }
                around.named.push((chosen, names));
            }
        }
        let inner =
            operands.iter().zip(term.operands).map(|(pattern, term)| self.apart(pattern, term, around));
        let inner = stack::grow(|| inner.collect::<Outcome<Vec<_>>>())?;
        Ok(self.terms().rebuilt(term, &inner))
    }

    /// Whether `name` keeps out of `term` so far, and is sure to. It fails if it does not.
    pub(super) fn is_apart(
        &self,
        name: &'a Term<'a>,
        names: Sorts,
        term: &'a Term<'a>,
        is_concluded: bool,
    ) -> Outcome<'a, bool> {
        match self.universe.binders.occurs(name, names, self.resolved(term)) {
            // Once the rule is done, this is another variable of that name, and the binder should have been renamed.
            true => Err(if is_concluded { Miss::Halt(Halt::Capture) } else { Miss::Escapes(name) }),
            false => Ok(!self.may_gain(term, names)),
        }
    }
}
