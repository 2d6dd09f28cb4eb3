//! The rules for `σ ⊢ e ⇒ v` that bind names or build data.

use super::evaluation::Goal;
use super::failure::{Stuck, ValueKind};
use super::recorder::Conclusion::{self, Gives, LastCall, LastPremise};
use super::recorder::{Evaluated, Evaluator, Stopped};
use super::value::{Env, Value};
use crate::language::syntax::{Kind, Lambda, Name, Term};

impl<'a> Evaluator<'a> {
    #[inline(never)]
    pub(super) fn apply_in(
        &mut self,
        env: &'a Env<'a>,
        term: &'a Term<'a>,
    ) -> Result<Conclusion<'a>, Stopped> {
        let under = |env, term| Goal { env: Some(env), term };
        Ok(match term.kind {
            // x ∈ Domain(σ)
            // ───────────── Id
            // σ ⊢ x ⇒ σ(x)
            Kind::Id(x) => Gives(self.look_up(env, x)?),

            // ──────────────────── Fun
            // σ ⊢ λx.e ⇒ ⟨λx.e, σ⟩
            Kind::Fun(lambda) => Gives(self.store.closure(lambda, env)),

            // σ ⊢ e₁ ⇒ ⟨λx.e, σ′⟩   σ ⊢ e₂ ⇒ v′   σ′[x ↦ v′] ⊢ e ⇒ v
            // ────────────────────────────────────────────────────── App
            //                     σ ⊢ e₁ e₂ ⇒ v
            Kind::App(e1, e2) => {
                let (lambda, captured) = self.function(under(env, e1))?;
                let argument = self.premise(under(env, e2))?;
                let inner = self.bind(captured, lambda.parameter, argument)?;
                LastCall(under(inner, lambda.body))
            }

            //  σ′ = σ[f ↦ ⟨λx.e, σ′⟩]
            // ──────────────────────── Rec
            // σ ⊢ μf.λx.e ⇒ ⟨λx.e, σ′⟩
            Kind::Rec(f, lambda) => Gives(self.store.tie(env, f, lambda).1),

            // σ ⊢ e₁ ⇒ v₁   σ[x ↦ v₁] ⊢ e₂ ⇒ v
            // ──────────────────────────────── Val
            //     σ ⊢ val x = e₁ in e₂ ⇒ v
            Kind::Val(x, e1, e2) => {
                let v1 = self.premise(under(env, e1))?;
                let inner = self.bind(env, x, v1)?;
                LastPremise(under(inner, e2))
            }

            // σ′ = σ[f ↦ ⟨λx.e₁, σ′⟩]   σ′ ⊢ e₂ ⇒ v
            // ───────────────────────────────────── Def
            //      σ ⊢ def f(x) = e₁ in e₂ ⇒ v
            Kind::Def(f, lambda, e2) => LastPremise(under(self.store.tie(env, f, lambda).0, e2)),

            // σ′ ⊢ e₁ ⇒ v₁   σ′ = σ[x ↦ v₁]   σ′ ⊢ e₂ ⇒ v
            // ─────────────────────────────────────────── Letrec
            //         σ ⊢ letrec x = e₁ in e₂ ⇒ v
            Kind::Letrec(x, e1, e2) => {
                let inner = self.store.placeholder(env, x, &e1.kind);
                self.store.fill(inner, self.premise(under(inner, e1))?);
                LastPremise(under(inner, e2))
            }

            // σ ⊢ e₁ ⇒ v₁   …   σ ⊢ eₙ ⇒ vₙ
            // ───────────────────────────── Tuple
            // σ ⊢ (e₁, …, eₙ) ⇒ (v₁, …, vₙ)
            Kind::Tuple(components) => Gives(self.store.tuple(self.premises(under(env, term), components)?)),

            // σ ⊢ e ⇒ (v₀, …, vₙ₋₁)   k < n
            // ───────────────────────────── Proj
            //         σ ⊢ e.k ⇒ vₖ
            Kind::Proj(e, k) => match self.premise(under(env, e))? {
                Value::Tuple(components) => Gives(self.component(components, k)?),
                other => self.mismatch(e, ValueKind::Tuple, other)?,
            },

            //    σ ⊢ e ⇒ v
            // ─────────────── Alt
            // σ ⊢ @k e ⇒ @k v
            Kind::Alt(k, e) => Gives(self.store.alternative(k, self.premise(under(env, e))?)),

            // σ ⊢ e ⇒ @k v′   k < n   σ ⊢ eₖ ⇒ ⟨λx.e′, σ′⟩   σ′[x ↦ v′] ⊢ e′ ⇒ v
            // ────────────────────────────────────────────────────────────────── Sumcase
            //                σ ⊢ sumcase e of (e₀, …, eₙ₋₁) ⇒ v
            Kind::Sumcase(e, branches) => match self.premise(under(env, e))? {
                Value::Alt(k, payload) => {
                    let branch = self.branch(branches, *k)?;
                    let (lambda, captured) = self.function(under(env, branch))?;
                    let inner = self.bind(captured, lambda.parameter, payload)?;
                    LastCall(under(inner, lambda.body))
                }
                other => self.mismatch(e, ValueKind::Alternative, other)?,
            },

            _ => unreachable!("`apply` has the rules that both semantics share"),
        })
    }

    #[inline(never)]
    fn look_up(&mut self, env: &'a Env<'a>, name: Name<'a>) -> Evaluated<'a> {
        /// How many bindings passed over count as one unit of work.
        const BINDINGS_PER_UNIT: usize = 16;
        match env.entries().enumerate().find(|(_, (bound, _))| *bound == name) {
            Some((passed, (_, Some(value)))) => {
                self.budget.spend(passed / BINDINGS_PER_UNIT);
                Ok(value)
            }
            Some(_) => self.stuck(Stuck::Unready(name)),
            None => self.stuck(Stuck::Free(name)),
        }
    }

    fn bind(
        &mut self,
        env: &'a Env<'a>,
        name: Name<'a>,
        value: &'a Value<'a>,
    ) -> Result<&'a Env<'a>, Stopped> {
        self.charge(value).map(|()| self.store.extend(env, name, value))
    }

    /// A premise whose value must be a closure.
    fn function(&mut self, goal: Goal<'a>) -> Result<(&'a Lambda<'a>, &'a Env<'a>), Stopped> {
        match self.premise(goal)? {
            Value::Closure(lambda, captured) => Ok((lambda, captured)),
            other => self.mismatch(goal.term, ValueKind::Function, other),
        }
    }

    #[inline(never)]
    pub(super) fn component<T: Copy>(&mut self, components: &[T], index: usize) -> Result<T, Stopped> {
        let arity = components.len();
        components
            .get(index)
            .map_or_else(|| self.stuck(Stuck::NoComponent { index, arity }), |found| Ok(*found))
    }

    #[inline(never)]
    pub(super) fn branch(&mut self, branches: &[&'a Term<'a>], tag: usize) -> Result<&'a Term<'a>, Stopped> {
        let why = Stuck::NoBranch { tag, branches: branches.len() };
        branches.get(tag).map_or_else(|| self.stuck(why), |found| Ok(*found))
    }
}
