//! Type schemes: `gen` puts quantifiers on a type, and `inst` takes them off.

use super::miss::Outcome;
use super::scope::Scope;
use crate::system::grammar::{ProductionId, Sorts};
use crate::system::term::{Head, Term};

impl<'a> Scope<'a> {
    /// `body` under a quantifier for each unknown and each free variable that `context` lacks.
    pub(super) fn generalised(
        &mut self,
        quantifier: ProductionId,
        context: &'a Term<'a>,
        body: &'a Term<'a>,
    ) -> Outcome<'a, Option<&'a Term<'a>>> {
        let (terms, production) = (self.terms(), &self.terms().grammar[quantifier]);
        let fixed: rustc_hash::FxHashSet<_> = self.unknowns(context).collect();
        let loose = self
            .unknowns(body)
            .filter(|unknown| !fixed.contains(unknown) && terms.grammar.name_sorts.covers(&unknown.sorts));
        let (binders, sort) = (&self.universe.binders, production.operands[0]);
        let (context, written) = (self.resolved(context), self.resolved(body));
        let is_loose = |name: &&'a Term<'a>| !binders.is_free(name, sort, context);
        let mut names: Vec<_> = binders.free(written, sort).iter().copied().filter(is_loose).collect();
        let may_use = |part: &Term| matches!(part.head, Head::Arbitrary(it) if terms.grammar.may_use(it.sort, Sorts::of(sort)));
        if written.arbitrary_parts().any(may_use) {
            return Ok(None);
        }
        names.iter().try_for_each(|name| self.require_absent(name, Sorts::of(sort), context))?;
        for unknown in loose.collect::<Vec<_>>() {
            names.push(terms.generic());
            self.unify(unknown, names[names.len() - 1])?;
        }
        let body = self.resolved(body);
        in_order_of_use(&mut names, body);
        Ok(Some(
            names.into_iter().rfold(body, |body, name| terms.node(production.constructor, &[name, body])),
        ))
    }

    /// `scheme` without its quantifiers, and with a new unknown for each of their variables.
    pub(super) fn instance(
        &mut self,
        quantifier: ProductionId,
        scheme: &'a Term<'a>,
    ) -> Option<&'a Term<'a>> {
        let (grammar, production) = (self.terms().grammar, &self.terms().grammar[quantifier]);
        let (names, mut body) = (production.operands[0], self.resolved(scheme));
        let having = grammar[production.sort]
            .included
            .iter()
            .filter(|&sort| grammar[sort].included.contains(names) && sort != names);
        let sort = having.min_by_key(|&sort| grammar[sort].included.iter().count()).unwrap_or(names);
        while let (true, &[name, inner]) = (body.constructor() == Some(production.constructor), body.operands)
        {
            body =
                self.universe.binders.substitute(inner, name, names, self.new_unknown(grammar[sort].within));
        }
        let may_be_quantified = (body.place().is_some() || body.is_arbitrary())
            && body.sorts.iter().all(|sort| grammar[sort].heads.contains(production.constructor));
        (!may_be_quantified || body.sorts.contains(sort)).then_some(body)
    }
}

/// Puts the `names` that quantify `body` in the order in which it first uses them.
pub fn in_order_of_use<'a>(names: &mut [&'a Term<'a>], body: &'a Term<'a>) {
    if names.len() > 1 {
        let places: rustc_hash::FxHashMap<_, _> = body.parts(|_| true).zip(0_usize..).collect();
        names.sort_by_key(|name| places.get(name).copied());
    }
}
