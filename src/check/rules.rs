//! The rules once more, as a marker applies them: to one step, taking its premises at their word.
//!
//! This shares nothing with the evaluator but the syntax, so that each is a witness for the other.

use dashu_int::IBig;
use dashu_int::ops::BitTest;

use super::claim::Claim;
use super::model::{EnvId, Value, ValueId};
use super::outline::Goal;
use super::trial::Trial;
use crate::language::semantics::Rule;
use crate::language::syntax::{Kind, Lambda, Name, Operator, Term};
use crate::language::view::premise_role;
use crate::options::Semantics;

const DYNAMIC_SCOPE: &str = "That is dynamic scope: it extends the caller's environment, not the closure's";
const FORGETS_ITSELF: &str =
    "The closure forgets its own binding: its environment must bind the function's name to it";

const NOT_YET_BOUND: &str = "A recursive name is bound from the start, even in its own definition";

impl<'a> Trial<'_, 'a> {
    /// The value that the rule for `term` gives. It asks for each premise on the way.
    pub fn apply(&mut self, term: &'a Term<'a>) -> ValueId {
        self.needs(match term.kind {
            Kind::Tuple(components) => components.len(),
            Kind::Num(_) | Kind::Bool(_) | Kind::Id(_) | Kind::Fun(_) | Kind::Rec(..) => 0,
            Kind::Neg(_) | Kind::Not(_) | Kind::Proj(..) | Kind::Alt(..) | Kind::Def(..) => 1,
            Kind::Letrec(..) if self.semantics == Semantics::Subst => 1,
            Kind::Sumcase(..) if self.semantics == Semantics::Env => 3,
            Kind::App(..) => 3,
            _ => 2,
        });
        match term.kind {
            Kind::Num(_) | Kind::Bool(_) => self.model.form(term),
            Kind::Neg(e) => self.integer(e).map_or(ValueId::UNKNOWN, |n| self.model.value(Value::Int(-n))),
            Kind::Not(e) => self.truth(e).map_or(ValueId::UNKNOWN, |b| self.model.value(Value::Bool(!b))),
            Kind::Binary(operator, e1, e2) => {
                let (n1, n2) = (self.integer(e1), self.integer(e2));
                self.operate(operator, n1, n2)
            }
            Kind::If0(e1, e2, e3) => {
                let condition = self.part(e1);
                let is_zero =
                    (condition != ValueId::UNKNOWN).then(|| self.model[condition] == Value::Int(IBig::ZERO));
                self.condition = (is_zero != Some(true)).then_some(Claim::NotZero(condition));
                self.branch(is_zero, (Rule::If0True, e2), (Rule::If0False, e3))
            }
            Kind::If(e1, e2, e3) => {
                let truth = self.truth(e1);
                self.branch(truth, (Rule::IfTrue, e2), (Rule::IfFalse, e3))
            }
            Kind::And(e1, e2) => self.connective(e1, e2, false, [Rule::AndFalse, Rule::AndTrue]),
            Kind::Or(e1, e2) => self.connective(e1, e2, true, [Rule::OrFalse, Rule::OrTrue]),
            _ if self.semantics == Semantics::Env => self.apply_in(self.goal.env, term),
            _ => self.apply_by_substitution(term),
        }
    }

    pub fn apply_in(&mut self, env: EnvId, term: &'a Term<'a>) -> ValueId {
        match term.kind {
            Kind::Id(x) => {
                self.condition = Some(Claim::InDomain(Some(term), env));
                let found = self.model.look_up(env, x);
                found.map_or_else(
                    || self.stuck(&format!("`{x}` is not bound in {}", self.env_text(env))),
                    |(value, _)| value,
                )
            }
            Kind::Fun(lambda) => self.model.value(Value::Closure(lambda, env)),
            Kind::App(e1, e2) => {
                let (function, argument) = (self.part(e1), self.part(e2));
                self.call(function, argument)
            }
            Kind::Rec(f, lambda) => self.tie(env, f, lambda).1,
            Kind::Val(x, e1, e2) => {
                let v1 = self.part(e1);
                let inner = self.model.extend(env, x, v1);
                self.under(inner, e2, None)
            }
            Kind::Def(f, lambda, e2) => {
                let inner = self.tie(env, f, lambda).0;
                self.under(inner, e2, Some(f))
            }
            Kind::Letrec(x, e1, e2) => {
                let first = self.premises.first().filter(|first| self.same_terms(first.goal.term, Some(e1)));
                let inner = match e1.kind {
                    Kind::Fun(lambda) => self.tie(env, x, lambda).0,
                    _ => self.model.extend(env, x, first.map_or(ValueId::UNKNOWN, |first| first.value)),
                };
                self.under(inner, e1, Some(x));
                self.under(inner, e2, Some(x))
            }
            Kind::Tuple(components) => {
                let values = components.iter().map(|component| self.part(component)).collect();
                self.model.value(Value::Tuple(values))
            }
            Kind::Proj(e, k) => {
                let tuple = self.part(e);
                let Value::Tuple(components) = self.model[tuple].clone() else {
                    return self.no_choice("a tuple", tuple);
                };
                self.choose(&components, k).unwrap_or(ValueId::UNKNOWN)
            }
            Kind::Alt(k, e) => {
                let payload = self.part(e);
                self.model.value(Value::Alt(k, payload))
            }
            Kind::Sumcase(e, branches) => {
                let subject = self.part(e);
                let Value::Alt(k, payload) = self.model[subject] else {
                    return self.no_choice("an alternative", subject);
                };
                let Some(branch) = self.choose(branches, k) else { return ValueId::UNKNOWN };
                let function = self.part(branch);
                self.call(function, payload)
            }
            _ => ValueId::UNKNOWN,
        }
    }

    fn apply_by_substitution(&mut self, term: &'a Term<'a>) -> ValueId {
        let terms = self.model.terms;
        let make = |kind| terms.make(kind, term.span);
        match term.kind {
            Kind::Id(x) => self.stuck(&format!("`{x}` is a free identifier")),
            Kind::Fun(_) => self.model.form(term),
            _ if term.canonical && self.premises.is_empty() => {
                self.rule = Rule::Canon;
                self.model.form(term)
            }
            Kind::App(e1, e2) => {
                let (function, argument) = (self.part(e1), self.part(e2));
                let Some(Kind::Fun(lambda)) = self.canonical(function, term).map(|z| z.kind) else {
                    return self.give_up("a function", function);
                };
                self.substituted(lambda.body, lambda.parameter, argument)
            }
            Kind::Val(x, e1, e2) => {
                let z1 = self.part(e1);
                self.substituted(e2, x, z1)
            }
            Kind::Letrec(_, bound, _) if !matches!(bound.kind, Kind::Fun(_)) => {
                self.premises = &[];
                self.stuck("under substitution, `letrec` must define a λ")
            }
            Kind::Rec(..) => self.model.form(terms.unrolled(term).unwrap_or(term)),
            Kind::Letrec(v, _, body) | Kind::Def(v, _, body) => {
                self.part(terms.substitute(body, v, terms.unrolled(term).unwrap_or(term)))
            }
            Kind::Tuple(components) => {
                let values: Vec<_> = components.iter().map(|component| self.part(component)).collect();
                let forms: Option<Vec<_>> =
                    values.into_iter().map(|value| self.canonical(value, term)).collect();
                forms.map_or(ValueId::UNKNOWN, |forms| self.model.form(make(Kind::Tuple(terms.list(forms)))))
            }
            Kind::Proj(e, k) => {
                let tuple = self.part(e);
                let Some(Kind::Tuple(components)) = self.canonical(tuple, term).map(|z| z.kind) else {
                    return self.no_choice("a tuple", tuple);
                };
                self.choose(components, k).map_or(ValueId::UNKNOWN, |z| self.model.form(z))
            }
            Kind::Alt(k, e) => {
                let payload = self.part(e);
                self.canonical(payload, term)
                    .map_or(ValueId::UNKNOWN, |z| self.model.form(make(Kind::Alt(k, z))))
            }
            Kind::Sumcase(e, branches) => {
                let subject = self.part(e);
                let Some(Kind::Alt(k, z)) = self.canonical(subject, term).map(|z| z.kind) else {
                    return self.no_choice("an alternative", subject);
                };
                self.choose(branches, k)
                    .map_or(ValueId::UNKNOWN, |branch| self.part(make(Kind::App(branch, z))))
            }
            _ => ValueId::UNKNOWN,
        }
    }

    /// The mistake behind a wrong value, if it is a well-known one.
    pub fn diagnosis(&self, term: &'a Term<'a>) -> Option<&'static str> {
        match (term.kind, &self.model[self.step.value], self.semantics) {
            (Kind::Rec(f, written), &Value::Closure(lambda, env), _) if written == lambda => {
                (!self.binds_to_itself(env, f, lambda)).then_some(FORGETS_ITSELF)
            }
            (Kind::Fun(written), &Value::Closure(lambda, _), _) if written == lambda => {
                Some("A closure keeps the environment in which it is made")
            }
            (_, Value::Term(Term { kind: Kind::Id(name), .. }), _) => Some(match name.as_str() {
                "True" | "False" => "The booleans are `true` and `false`",
                _ => "A name is not a value, unless the legend defines it",
            }),
            (Kind::Fun(_) | Kind::Rec(..), Value::Term(_), Semantics::Env) => {
                Some("A function's value is a closure, which pairs it with an environment")
            }
            (_, Value::Term(found), _) if !found.canonical => Some("What is written is a term, not a value"),
            _ => None,
        }
    }

    fn tie(&mut self, env: EnvId, name: Name<'a>, lambda: Lambda<'a>) -> (EnvId, ValueId) {
        let called = self
            .quoter
            .printer
            .arena
            .keep(&format!("{}′", self.quoter.printer.options.notation.environment()));
        self.model.tie(called, env, name, lambda)
    }

    fn binds_to_itself(&self, env: EnvId, name: Name<'a>, lambda: Lambda<'a>) -> bool {
        let bound = self.model.look_up(env, name).map(|(value, _)| &self.model[value]);
        matches!(bound, Some(&Value::Closure(own, inner)) if own == lambda && self.model.same_envs(inner, env))
    }

    /// The premise for `term` under `env`, which binds `recursive` to a value that may need it.
    fn under(&mut self, env: EnvId, term: &'a Term<'a>, recursive: Option<Name<'a>>) -> ValueId {
        self.premise(Goal { env, term: Some(term) }, |trial, found| {
            let name = recursive?;
            let Some((value, _)) = trial.model.look_up(found, name) else { return Some(NOT_YET_BOUND) };
            let Value::Closure(lambda, _) = trial.model[value] else { return None };
            (!trial.binds_to_itself(found, name, lambda)).then_some(FORGETS_ITSELF)
        })
    }

    fn call(&mut self, function: ValueId, argument: ValueId) -> ValueId {
        let Value::Closure(lambda, captured) = self.model[function] else {
            return self.give_up("a closure", function);
        };
        let env = self.model.extend(captured, lambda.parameter, argument);
        self.premise(Goal { env, term: Some(lambda.body) }, |trial, found| {
            let dynamic = trial.model.extend(trial.goal.env, lambda.parameter, argument);
            trial.model.same_envs(found, dynamic).then_some(DYNAMIC_SCOPE)
        })
    }

    fn substituted(&mut self, body: &'a Term<'a>, name: Name<'a>, value: ValueId) -> ValueId {
        let term = self.canonical(value, body).map(|z| self.model.terms.substitute(body, name, z));
        self.premise(Goal { env: EnvId::EMPTY, term }, |_, _| None)
    }

    /// The canonical form that `value` is, unless it is blank.
    fn canonical(&self, value: ValueId, place: &'a Term<'a>) -> Option<&'a Term<'a>> {
        match self.model[value] {
            Value::Int(ref integer) => Some(self.model.terms.number(integer.clone(), place.span)),
            Value::Bool(truth) => Some(self.model.terms.make(Kind::Bool(truth), place.span)),
            Value::Term(term) => Some(term),
            _ => None,
        }
    }

    fn branch(
        &mut self,
        first: Option<bool>,
        yes: (Rule, &'a Term<'a>),
        no: (Rule, &'a Term<'a>),
    ) -> ValueId {
        let Some((rule, taken)) = first.map(|first| if first { yes } else { no }) else {
            return self.give_up("", ValueId::UNKNOWN);
        };
        self.rule = rule;
        let is_about = |index: usize, term| self.same_terms(self.premises[index].goal.term, Some(term));
        if self.premises.len() == 2 && is_about(0, yes.1) && is_about(1, no.1) {
            let role = premise_role(rule, 1, self.semantics);
            self.fault(&format!("this evaluates both branches, but only {role} is evaluated"), None);
            let kept = usize::from(rule == no.0);
            self.premises = &self.premises[kept..=kept];
        }
        self.part(taken)
    }

    /// `&&` or `||`. The right operand is not evaluated if the left is `decisive`.
    fn connective(
        &mut self,
        left: &'a Term<'a>,
        right: &'a Term<'a>,
        decisive: bool,
        rules: [Rule; 2],
    ) -> ValueId {
        let is_decided = self.premises.first().is_some_and(|first| {
            // A lone premise about the right operand means that the left one's is missing.
            let is_about = |operand| self.same_terms(first.goal.term, Some(operand));
            self.model[first.value] == Value::Bool(decisive) && (is_about(left) || !is_about(right))
        });
        self.needs(if is_decided && self.premises.len() == 1 { 1 } else { 2 });
        let Some(first) = self.truth(left) else { return self.give_up("", ValueId::UNKNOWN) };
        self.rule = rules[usize::from(first)];
        let result = if first == decisive { Some(first) } else { self.truth(right) };
        result.map_or(ValueId::UNKNOWN, |truth| self.model.value(Value::Bool(truth)))
    }

    fn choose<T: Copy>(&mut self, items: &[T], index: usize) -> Option<T> {
        let [less, more] = [index, items.len()].map(|number| self.model.value(Value::Int(number.into())));
        self.condition = Some(Claim::Less(less, more));
        if index >= items.len() {
            self.premises = &[];
            self.stuck(&format!("{index} < {} does not hold", items.len()));
        }
        items.get(index).copied()
    }

    fn no_choice(&mut self, sort: &str, value: ValueId) -> ValueId {
        self.condition = Some(Claim::Less(ValueId::UNKNOWN, ValueId::UNKNOWN));
        self.give_up(sort, value)
    }

    /// The remaining premises depend on `value`, which is blank or not of its `sort`.
    fn give_up(&mut self, sort: &str, value: ValueId) -> ValueId {
        self.premises = &[];
        self.not_a(sort, value)
    }

    fn integer(&mut self, operand: &'a Term<'a>) -> Option<IBig> {
        let value = self.part(operand);
        if let Value::Int(integer) = &self.model[value] {
            return Some(integer.clone());
        }
        self.not_a("an integer", value);
        None
    }

    fn truth(&mut self, operand: &'a Term<'a>) -> Option<bool> {
        let value = self.part(operand);
        if let Value::Bool(truth) = self.model[value] {
            return Some(truth);
        }
        self.not_a("a boolean", value);
        None
    }

    pub fn operate(&mut self, operator: Operator, left: Option<IBig>, right: Option<IBig>) -> ValueId {
        if matches!(operator, Operator::Div | Operator::Mod) {
            self.condition = Some(Claim::NotZero(
                right.clone().map_or(ValueId::UNKNOWN, |n| self.model.value(Value::Int(n))),
            ));
        }
        let (Some(m), Some(n)) = (left, right) else { return ValueId::UNKNOWN };
        self.model.terms.spend((m.bit_len() + n.bit_len()) / 64);
        self.model.value(match operator {
            Operator::Div | Operator::Mod if n.is_zero() => return self.stuck("the divisor is zero"),
            Operator::Add => Value::Int(m + n),
            Operator::Sub => Value::Int(m - n),
            Operator::Mul => Value::Int(m * n),
            Operator::Div => Value::Int(m / n),
            Operator::Mod => Value::Int(m % n),
            Operator::Eq => Value::Bool(m == n),
            Operator::Ne => Value::Bool(m != n),
            Operator::Lt => Value::Bool(m < n),
            Operator::Le => Value::Bool(m <= n),
            Operator::Gt => Value::Bool(m > n),
            Operator::Ge => Value::Bool(m >= n),
        })
    }
}
