//! The rules for `e ⇒ z` that bind names or build data.

use super::evaluation::Goal;
use super::evaluator::by;
use super::failure::{Stuck, ValueKind};
use super::recorder::Conclusion::{self, Gives, LastCall, LastPremise};
use super::recorder::{Evaluator, Stopped};
use super::rule::Rule;
use crate::language::syntax::{Kind, Term};

impl<'a> Evaluator<'a> {
    #[inline(never)]
    pub(super) fn apply_by_substitution(
        &mut self,
        written: &'a Term<'a>,
        rule: &mut Rule,
    ) -> Result<Conclusion<'a>, Stopped> {
        let (store, terms, term) = (self.store, &self.store.terms, written.expanded());
        let goal = |term| Goal { env: None, term };
        let make = |kind| terms.make(kind, term.span);
        let unrolled = || terms.unrolled(term).unwrap_or(term);
        Ok(match term.kind {
            // Substitution leaves only the identifiers that nothing binds.
            Kind::Id(x) => self.stuck(Stuck::Free(x))?,

            // ─────────── Fun      ───── Canon
            // λx.e ⇒ λx.e          z ⇒ z
            Kind::Fun(_) => Gives(store.form(written)),
            _ if term.canonical => Gives(store.form(by(rule, Rule::Canon, written))),

            // e₁ ⇒ λx.e   e₂ ⇒ z′   e[x := z′] ⇒ z
            // ──────────────────────────────────── App
            //              e₁ e₂ ⇒ z
            Kind::App(e1, e2) => {
                let function = self.premise(goal(e1))?;
                let Some(Kind::Fun(lambda)) = function.form() else {
                    return self.mismatch(e1, ValueKind::Function, function);
                };
                let argument = self.premise(goal(e2))?;
                self.charge(argument)?;
                LastCall(goal(terms.substitute(lambda.body, lambda.parameter, store.term_of(argument, e2))))
            }

            // ────────────────────────────── Rec
            // μf.λx.e ⇒ (λx.e)[f := μf.λx.e]
            Kind::Rec(..) => Gives(store.form(unrolled())),

            // e₁ ⇒ z₁   e₂[x := z₁] ⇒ z
            // ───────────────────────── Val
            //   val x = e₁ in e₂ ⇒ z
            Kind::Val(x, e1, e2) => {
                let z1 = self.premise(goal(e1))?;
                self.charge(z1)?;
                LastPremise(goal(terms.substitute(e2, x, store.term_of(z1, e1))))
            }

            // e′[v := (λw.e)[v := letrec v ≡ λw.e in v]] ⇒ z
            // ────────────────────────────────────────────── Letrec, and likewise Def
            //           letrec v ≡ λw.e in e′ ⇒ z
            Kind::Letrec(v, _, body) | Kind::Def(v, _, body) => {
                LastPremise(goal(terms.substitute(body, v, unrolled())))
            }

            //   e₁ ⇒ z₁   …   eₙ ⇒ zₙ
            // ───────────────────────── Tuple
            // (e₁, …, eₙ) ⇒ (z₁, …, zₙ)
            Kind::Tuple(components) => {
                let values = self.premises(goal(term), components)?;
                let forms = values.into_iter().zip(components).map(|(z, e)| store.term_of(z, e)).collect();
                Gives(store.form(make(Kind::Tuple(terms.list(forms)))))
            }

            // e ⇒ (z₀, …, zₙ₋₁)   k < n
            // ───────────────────────── Proj
            //         e.k ⇒ zₖ
            Kind::Proj(e, k) => {
                let tuple = self.premise(goal(e))?;
                let Some(Kind::Tuple(components)) = tuple.form() else {
                    return self.mismatch(e, ValueKind::Tuple, tuple);
                };
                let component = store.form(self.component(components, k)?);
                self.charge(component).map(|()| Gives(component))?
            }

            //    e ⇒ z
            // ─────────── Alt
            // @k e ⇒ @k z
            Kind::Alt(k, e) => {
                let z = self.premise(goal(e))?;
                Gives(store.form(make(Kind::Alt(k, store.term_of(z, e)))))
            }

            //   e ⇒ @k z   k < n   eₖ z ⇒ z′
            // ─────────────────────────────── Sumcase
            // sumcase e of (e₀, …, eₙ₋₁) ⇒ z′
            Kind::Sumcase(e, branches) => {
                let subject = self.premise(goal(e))?;
                let Some(Kind::Alt(k, z)) = subject.form() else {
                    return self.mismatch(e, ValueKind::Alternative, subject);
                };
                let branch = self.branch(branches, k)?;
                LastPremise(goal(make(Kind::App(branch, z))))
            }

            _ => unreachable!("`apply` has the rules that both semantics share"),
        })
    }
}
